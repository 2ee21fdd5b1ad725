"""A plan, as it is shown and stored. See docs/output.md."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, PrivateAttr, model_validator

from sequencing.model.airport import DEFAULT_AIRPORT, Airport, codes_of
from sequencing.model.clock import UtcTime, to_seconds
from sequencing.model.shown import Plotted, SearchLog
from sequencing.model.wind import Wind

# A plain number in the plan of an OR-Library file, which has no clock.
Time = UtcTime | int

_LAP_S = 240  # Of a holding pattern. Less than one is lost by vectors.
_LEAST_VECTOR_S = 20  # Less, and a crew trims its speed to cross the fix on time.


class Record(BaseModel):
    # Unknown fields are ignored, so that a later release may add some.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Landing(Record):
    """What one flight is to do."""

    callsign: str
    type: str | None = None
    wake: str | None = None
    fix: str | None = None
    runway: str
    entry_time: Time | None = None
    hold_s: int = 0
    fix_time: Time | None = None
    speed_change_time: Time | None = None  # None for a flight already as slow as it can be told.
    speed_change_nm: float | None = None
    speed_kt: float | None = None  # The ground speed that it slows to.
    landing_time: Time
    delay_s: int = 0
    gap_s: int | None = None
    airport: str | None = None
    fcfs_delay_s: int | None = None
    # With the airport's rules and the wind, these four fix the trajectory.
    distance_nm: float | None = None
    entry_speed_kt: float | None = None
    approach_speed_kt: float | None = None
    altitude_ft: float | None = None  # At the fix. This and `ias_kt` are None with ground speeds.
    ias_kt: float | None = None  # The indicated speed that it slows to.
    absorb: Literal["speed", "vectors", "hold"] | None = None  # How it loses `hold_s`.
    stretch_nm: float | None = None  # The length of its vectors.


def absorbed(hold_s: int, ground_kt: float) -> dict[str, Any]:
    """The fields of a landing that say how the time before the fix is lost."""
    if _LEAST_VECTOR_S <= hold_s < _LAP_S:
        return {"absorb": "vectors", "stretch_nm": round(ground_kt * hold_s / 3600, 1)}
    return {"absorb": "hold" if hold_s >= _LAP_S else "speed", "stretch_nm": 0.0}


class Takeoff(Record):
    """What one departure is to do. It waits at the gate until its start-up time."""

    callsign: str
    type: str | None = None
    wake: str | None = None
    sid: str | None = None
    runway: str
    ready_time: UtcTime | None = None
    start_up_time: UtcTime | None = None
    takeoff_time: UtcTime
    delay_s: int = 0
    gap_s: int | None = None  # Behind the landing or take-off before it on its runway.
    ctot: UtcTime | None = None
    airport: str | None = None
    fcfs_delay_s: int | None = None


Movement = Landing | Takeoff


def runway_time(movement: Movement) -> Time:
    return movement.landing_time if isinstance(movement, Landing) else movement.takeoff_time


def by_kind(movements: Sequence[Movement]) -> tuple[list[Landing], list[Takeoff]]:
    landings = [one for one in movements if isinstance(one, Landing)]
    return landings, [one for one in movements if isinstance(one, Takeoff)]


class Conflict(Record):
    """One broken rule."""

    rule: str
    callsigns: tuple[str, ...]
    message: str


class Summary(Record):
    """A plan's totals, beside those of its baselines. See docs/output.md."""

    flights: int
    conflicts: int
    cost: float
    fcfs_cost: float
    mean_delay_s: float
    max_delay_s: int
    solve_s: float
    fcfs_mean_delay_s: float
    fcfs_max_delay_s: int
    # FCFS's order and runways at the best times, gains allowed. None in a plan saved without them.
    timed_fcfs_cost: float | None = None
    timed_fcfs_mean_delay_s: float | None = None
    timed_fcfs_max_delay_s: int | None = None
    # The costs above include departures, and the count and the delays do not.
    departures: int = 0
    departure_mean_delay_s: float | None = None
    departure_max_delay_s: int | None = None
    fcfs_departure_mean_delay_s: float | None = None
    fcfs_departure_max_delay_s: int | None = None
    timed_fcfs_departure_mean_delay_s: float | None = None
    timed_fcfs_departure_max_delay_s: int | None = None
    # None unless a proof was asked for. See docs/proof.md.
    lower_bound: float | None = None
    gap: float | None = None  # The share of the cost that lies above the bound.
    proven_optimal: bool | None = None


class Settings(Record):
    """The rules that a plan was made under."""

    airports: tuple[Airport, ...] = ()
    runways: int | None = None
    reassign: bool = False
    wind: Wind | None = None
    ground_speeds: bool = False  # Every airport flies its `profile`, as the first release did.


def airport_for(code: str | None, settings: Settings) -> Airport:
    """The airport's rules, with the wind and the speeds that these settings put in force."""
    changes: dict[str, Any] = {"wind": settings.wind} if settings.wind else {}
    changes |= {"descent": None} if settings.ground_speeds else {}
    airport = _own_rules(code, settings)
    return airport.model_copy(update=changes) if changes else airport


def _own_rules(code: str | None, settings: Settings) -> Airport:
    """The rules with this code, else those with no code. Flights with no airport take the first."""
    by_code = {own: one for one in settings.airports for own in codes_of(one) or (None,)}
    if code is None:
        return settings.airports[0] if settings.airports else DEFAULT_AIRPORT
    return by_code.get(code) or by_code.get(None) or DEFAULT_AIRPORT


class Plan(Plotted, Record):
    """Landings, and any take-offs, in order of time. It is safe only if `conflicts` is empty."""

    format_version: Literal[1] = 1
    summary: Summary
    flights: tuple[Landing, ...]
    departures: tuple[Takeoff, ...] = ()
    conflicts: tuple[Conflict, ...] = ()
    warnings: tuple[str, ...] = ()
    interrupted: bool = False
    settings: Settings = Settings()
    _search_log: SearchLog = PrivateAttr(default_factory=SearchLog)

    @model_validator(mode="after")
    def _keeps_its_ground_speeds(self) -> Self:
        """A plan of the first release has tracks, and says nothing of how time is absorbed."""
        is_old = all(one.absorb is None and one.distance_nm for one in self.flights)
        if self.flights and is_old and "ground_speeds" not in self.settings.model_fields_set:
            vars(self)["settings"] = self.settings.model_copy(update={"ground_speeds": True})
        return self


def movements_of(plan: Plan) -> list[Movement]:
    """The landings and take-offs together, in order of time."""
    if not plan.departures:
        return list(plan.flights)
    return sorted((*plan.flights, *plan.departures), key=lambda one: to_seconds(runway_time(one)))


def delay_figures(
    prefix: str, movements: Sequence[Movement], delays_s: Iterable[int | None]
) -> dict[str, Any]:
    """A summary's mean and longest delays. A gain of time counts as no delay."""
    lost_s: dict[str, list[int]] = {prefix: []}
    for movement, delay_s in zip(movements, delays_s, strict=True):
        own = prefix if isinstance(movement, Landing) else f"{prefix}departure_"
        lost_s.setdefault(own, []).append(max(0, delay_s or 0))
    figures: dict[str, Any] = {}
    for own, each_s in lost_s.items():
        figures[f"{own}mean_delay_s"] = round(sum(each_s) / max(1, len(each_s)), 2)
        figures[f"{own}max_delay_s"] = max(each_s, default=0)
    return figures


def listed_figures(movements: Sequence[Movement], conflicts: Sequence[Conflict]) -> dict[str, Any]:
    """The part of a summary that follows from the plan's own lists."""
    landings = sum(isinstance(one, Landing) for one in movements)
    return {
        "flights": landings,
        "departures": len(movements) - landings,
        "conflicts": len(conflicts),
        **delay_figures("", movements, (one.delay_s for one in movements)),
        **delay_figures("fcfs_", movements, (one.fcfs_delay_s for one in movements)),
    }


Bounds = Sequence[float | None]  # For each airport. None where its plan misses a latest time.


def proof_figures(summary: Summary, bounds: Bounds | None) -> dict[str, Any]:
    """A bound is one on plans that keep every rule, so it says nothing of any other."""
    if bounds is None:
        return {}
    if summary.conflicts or None in bounds:
        return {"proven_optimal": False}
    cost, least = summary.cost, round(sum(filter(None, bounds), 0.0), 3)
    gap = (cost - least) / cost if cost else 0.0
    return {"lower_bound": least, "gap": gap, "proven_optimal": gap == 0}


def proof_words(summary: Summary) -> str | None:
    return None if summary.gap is None or summary.lower_bound is None else gap_words(summary.gap)


def gap_words(gap: float) -> str:
    """Rounded up, so as never to claim more than was proved."""
    if not gap:
        return "proved optimal"
    scale = 100 if gap < 0.01 else 10
    return f"within {math.ceil(round(100 * gap * scale, 9)) / scale:g} % of the best possible"
