"""An airport's runways, routes and rules. Everything has a default. See docs/airport.md."""

from collections.abc import Mapping
from itertools import chain, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from sequencing.model.airport_section import Section
from sequencing.model.clock import UtcTime
from sequencing.model.departure_rules import DepartureRules, PlainGaps, WakeClass
from sequencing.model.descent import Descent
from sequencing.model.flight import Code, DistanceNm, Name, SpeedKt
from sequencing.model.live_rules import LiveRules
from sequencing.model.wind import Wind

WakeScheme = Literal["icao", "recat-eu", "faa-cwt"]
MinimumNm = Annotated[float, Field(ge=0, le=30)]
RatePerHour = Annotated[float, Field(ge=1, le=120)]
UNIMPEDED_S = (60, 7200)
# From the fix to the threshold with no delay. Distances give way to it: see fit.py.
UnimpededS = Annotated[int, Field(ge=UNIMPEDED_S[0], le=UNIMPEDED_S[1])]
MOST_RUNWAYS = 16
MOST_PROFILE_POINTS = 12
MOST_CORNERS = 40
Corner = tuple[Annotated[float, Field(ge=-90, le=90)], Annotated[float, Field(ge=-180, le=180)]]
# Steeper, and separation could dip between the points at which tracks are compared.
_STEEPEST_KT_PER_NM = 15


class Place(Section):
    """Coordinates are needed only to follow flights by their positions."""

    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)

    @model_validator(mode="after")
    def _has_both_or_neither(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("latitude and longitude go together")
        return self


class Closure(Section):
    """No landing or take-off from `start` up to but excluding `end`."""

    start: UtcTime
    end: UtcTime

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        if self.end <= self.start:
            raise ValueError("end must be after start")
        return self


class Runway(Place):
    """Its place is its threshold."""

    heading_deg: float | None = Field(None, ge=0, le=360)  # True.
    occupancy_s: int = Field(50, ge=1, le=3600)
    minimum_nm: MinimumNm | None = None  # On final; separation.final_nm unless given.
    closures: tuple[Closure, ...] = ()
    length_m: float | None = Field(None, gt=0, le=20_000)  # From the threshold to the far end.
    rate_per_hour: RatePerHour | None = None  # Of landings; the mode's unless given.


class Dependency(Section):
    """Two runways whose arrivals must keep a stagger, whichever of the two leads."""

    runways: tuple[Code, Code]
    stagger_nm: MinimumNm = 2.0
    stagger_s: int = Field(0, ge=0, le=3600)
    wake: bool = False  # So close together that they are one runway for wake.
    assumed: Name | None = None  # Why, if it was worked out from the geometry. Commands say so.


class Mode(Section):
    """A way of using the runways."""

    arrivals: tuple[Code, ...] = Field(min_length=1, max_length=MOST_RUNWAYS)
    departures: tuple[Code, ...] = Field((), max_length=MOST_RUNWAYS)
    rate_per_hour: RatePerHour | None = None  # Of landings, on each arrival runway.
    rates_per_hour: Mapping[Code, RatePerHour] = {}  # For the runways whose rate differs.
    stagger_s: int = Field(0, ge=0, le=3600)  # Between landings on two of its runways.
    fixes: Mapping[Code, tuple[Code, ...]] = {}  # The runways of a fix's flights, if not all.

    @model_validator(mode="after")
    def _rules_its_own_arrivals(self) -> Self:
        if len(set(self.arrivals)) < len(self.arrivals):
            raise ValueError("arrivals names a runway twice")
        for runway in chain(self.rates_per_hour, *self.fixes.values()):
            if runway not in self.arrivals:
                raise ValueError(f"runway {runway} is not among its arrivals")
        return self


class RunwayChange(Section):
    """From `start` on: another mode, or a runway's spacing, or else its rate. None lifts a rate."""

    start: UtcTime
    mode: Name | None = None
    runway: Code | None = None
    minimum_nm: MinimumNm | None = None
    rate_per_hour: RatePerHour | None = None

    @model_validator(mode="after")
    def _changes_one_thing(self) -> Self:
        given = sum(one is not None for one in (self.mode, self.minimum_nm, self.rate_per_hour))
        if given > 1 or (self.mode is None) == (self.runway is None):
            raise ValueError("give a mode, or a runway with either minimum_nm or rate_per_hour")
        return self


class Route(Section):
    distance_nm: DistanceNm | None = None
    unimpeded_s: UnimpededS | None = None
    # Latitude and longitude of each corner after the fix. From the last it goes straight in.
    via: tuple[Corner, ...] | None = Field(None, max_length=MOST_CORNERS)


class Fix(Place):
    altitude_ft: float | None = Field(None, ge=0, le=51_000)
    bearing_deg: float | None = Field(
        None, ge=0, le=360
    )  # From the airport, if not by coordinates.
    distance_nm: DistanceNm | None = None
    unimpeded_s: UnimpededS | None = None
    entry_speed_kt: SpeedKt | None = None
    in_trail: bool = True  # False for a "fix" that is really a wide sector.
    routes: Mapping[Code, Route] = {}  # By runway.


class Separation(Section):
    wake: WakeScheme = "icao"
    wake_nm: Mapping[WakeClass, Mapping[WakeClass, MinimumNm]] = {}  # Leader, then follower.
    gap_s: PlainGaps = Field({})  # On one runway, in place of what the other rules give.
    radar_nm: float = Field(3.0, ge=1, le=30)
    final_nm: MinimumNm | None = None  # The radar minimum on final; radar_nm unless given.
    final_length_nm: float = Field(10.0, ge=0, le=30)
    buffer_s: int = Field(0, ge=0, le=600)  # Planned on top of every gap, against flying errors.
    time_based: bool = False  # A wake gap keeps its time in a headwind, rather than its distance.
    turn_round_s: int = Field(300, ge=60, le=3600)  # Between landings in opposite directions.


class Speeds(Section):
    """`profile` and `reduced_kt` are ground speeds. A file that sets either flies no `descent`."""

    # Pairs of (NM to go, kt). The type's approach speed is the point at 0 NM.
    profile: tuple[tuple[DistanceNm, SpeedKt], ...] = Field(
        ((4, 160), (10, 180), (20, 230), (40, 280), (60, 325), (80, 360), (130, 420)),
        min_length=1,
        max_length=MOST_PROFILE_POINTS,
    )
    reduced_kt: float = Field(250, ge=150, le=800)
    deceleration_kt_per_s: float = Field(1.0, ge=0.1, le=2)
    time_to_gain_s: int = Field(60, ge=0, le=3600)

    @field_validator("profile")
    @classmethod
    def _slows_towards_the_runway(cls, points: tuple[tuple[float, float], ...]) -> Any:
        ordered = tuple(sorted(points))
        for (near_nm, near_kt), (far_nm, far_kt) in pairwise(ordered):
            between = f"between {near_nm:g} and {far_nm:g} NM"
            if far_nm == near_nm or far_kt < near_kt:
                raise ValueError(f"speed must not rise towards the runway, as it does {between}")
            if far_kt - near_kt > _STEEPEST_KT_PER_NM * (far_nm - near_nm):
                raise ValueError(f"more than {_STEEPEST_KT_PER_NM} kt a mile is lost {between}")
        return ordered


_GROUND_SPEEDS = {key: Speeds.model_fields[key].default for key in ("profile", "reduced_kt")}


class Costs(Section):
    """The cost of one second, before the flight's weight."""

    gain: float = Field(0.5, ge=0, le=100)
    delay: float = Field(1.0, gt=0, le=100)
    hold: float = Field(2.0, gt=0, le=100)
    gate: float = Field(0.5, gt=0, le=100)  # Of a departure that waits to start up.

    @model_validator(mode="after")
    def _holding_costs_most(self) -> Self:
        if self.hold < self.delay:
            raise ValueError(f"hold ({self.hold:g}) must cost at least delay ({self.delay:g})")
        return self


class Airport(Place):
    """Runways, fixes and rules, with the keys of an airport file. See docs/airport.md."""

    format_version: Literal[1] = 1
    code: Code | None = None  # Which flights of a file with several airports these rules are for.
    iata: Code | None = None  # A second code that those flights may have.
    timezone: Name | None = None  # For `--timezone local`.
    distance_nm: DistanceNm = 100.0  # The default route.
    unimpeded_s: UnimpededS | None = None
    max_extra_delay_s: int = Field(180, ge=0, le=86_400)
    runways: Mapping[Code, Runway] = Field({}, max_length=MOST_RUNWAYS)
    dependent: tuple[Dependency, ...] = ()
    modes: Mapping[Name, Mode] = {}  # The first is the default.
    mode: Name | None = None  # The one in force, as by `--mode`.
    changes: tuple[RunwayChange, ...] = Field((), max_length=300)
    fixes: Mapping[Code, Fix] = {}
    separation: Separation = Separation()
    speeds: Speeds = Speeds()
    descent: Descent | None = Descent()
    wind: Wind | None = None  # Unless `--wind` or a live feed gives one.
    departures: DepartureRules = DepartureRules()
    costs: Costs = Costs()
    live: LiveRules = LiveRules()

    @property
    def flies_airspeeds(self) -> bool:
        is_usual = all(getattr(self.speeds, key) == kt for key, kt in _GROUND_SPEEDS.items())
        return self.descent is not None and is_usual

    @model_validator(mode="before")
    @classmethod
    def _keeps_its_ground_speeds(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or "descent" in given:
            return given
        speeds = given.get("speeds")
        keys = speeds if isinstance(speeds, Mapping) else getattr(speeds, "model_fields_set", ())
        return {**given, "descent": None} if any(key in keys for key in _GROUND_SPEEDS) else given

    @field_validator("runways", "fixes", "modes", mode="before")
    @classmethod
    def _names_each_once(cls, given: Any) -> Any:
        """Letter case is ignored, so one of two spellings would silently replace the other."""
        seen: dict[str, object] = {}
        for name in given if isinstance(given, Mapping) else ():
            if (first := seen.setdefault(str(name).strip().upper(), name)) != name:
                raise ValueError(f"{first} and {name} are the same: keep one")
        return given

    @model_validator(mode="after")
    def _names_its_own_runways(self) -> Self:
        named = [(f"fixes.{name}.routes", tuple(fix.routes)) for name, fix in self.fixes.items()]
        named += [("dependent", pair.runways) for pair in self.dependent]
        for name, mode in self.modes.items() if self.runways else ():
            named.append((f"modes.{name}", (*mode.arrivals, *mode.departures)))
        named += [("changes", (one.runway,)) for one in self.changes if one.runway]
        for wanted in filter(None, (self.mode, *(one.mode for one in self.changes))):
            if wanted not in self.modes:
                raise ValueError(f"there is no mode {wanted}: add [modes.{wanted}]")
        for where, runways in named:
            for runway in runways:
                if runway not in self.runways:
                    raise ValueError(f"{where} names runway {runway}: add [runways.{runway}]")
        pairs = [frozenset(pair.runways) for pair in self.dependent]
        if len(set(pairs)) < len(pairs) or any(len(pair) == 1 for pair in pairs):
            raise ValueError("dependent must name two different runways, and each pair once")
        return self


DEFAULT_AIRPORT = Airport()  # Shared, since making one copies all its defaults.

# Where the choice of runways came from, the strongest first.
ModeSource = Literal["option", "event", "atis", "landings", "take_offs", "wind", "default"]


def codes_of(airport: Airport) -> tuple[str, ...]:
    return tuple(filter(None, (airport.code, airport.iata)))


def mode_of(airport: Airport) -> Mode | None:
    """The mode in force."""
    return airport.modes[airport.mode] if airport.mode else None


def landing_rate(airport: Airport, name: str) -> float | None:
    """An hour: the runway's own, else that of the mode in force or the first to land on it."""
    runway = airport.runways.get(name)
    if runway and runway.rate_per_hour:
        return runway.rate_per_hour
    for mode in (mode_of(airport), *airport.modes.values()):
        if mode and name in mode.arrivals:
            return mode.rates_per_hour.get(name, mode.rate_per_hour)
    return None
