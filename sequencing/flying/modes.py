"""Which runways an airport lands and takes off on. See docs/runways.md."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, combinations, count, islice
from typing import NamedTuple

from sequencing.errors import InputError, printable, some_of
from sequencing.flying.periods import closed_during, periods_of, shut_spans
from sequencing.flying.strips import heading_deg, one_direction, relation
from sequencing.flying.winds import headwind_kt, surface_wind
from sequencing.model.airport import (
    DEFAULT_AIRPORT,
    MOST_RUNWAYS,
    Airport,
    Mode,
    ModeSource,
    Runway,
    landing_rate,
    mode_of,
)
from sequencing.model.notice import Notice
from sequencing.model.runway_names import runway_key, spelt_as_in

# The surface wind's component, in kt, against a true heading.
Headwind = Callable[[float], float]

WHY = {
    "atis": "as the ATIS says",
    "landings": "where flights are landing",
    "take_offs": "the way that flights are taking off",
    "wind": "for the wind",
    "default": "by default",
}
_TAILWIND_KT = 5  # A preferred runway stays in use with up to this much.
_CROSSWIND_KT = 20


class InUse(NamedTuple):
    airport: Airport  # With the mode in force, if it has modes.
    arrivals: list[str]  # For the flights that name no runway.
    source: ModeSource


def with_mode(airport: Airport, wanted: str, by_name: bool = True) -> Airport:
    """Put a mode in force: one of the airport's by its name, or else runways to land on."""
    names = {name.casefold(): name for name in airport.modes if by_name}
    if name := names.get(wanted.strip().casefold()):
        return airport.model_copy(update={"mode": name})
    parts = filter(None, map(str.strip, wanted.upper().split(",")))
    arrivals = tuple(dict.fromkeys(spelt_as_in(airport.runways, part) for part in parts))
    is_known = [
        one in airport.runways if airport.runways else any(map(str.isdigit, one))
        for one in arrivals
    ]
    if not (0 < len(arrivals) <= MOST_RUNWAYS and all(is_known)):
        choices = ", ".join((*airport.modes, *airport.runways)) or "runways such as 27L,27R"
        raise InputError(printable(f"no mode or runway {wanted[:60]!r}: choose from {choices}"))
    wider = {key: one for key, one in airport.modes.items() if set(arrivals) <= set(one.arrivals)}
    name = next((key for key, one in wider.items() if set(one.arrivals) == set(arrivals)), None)
    if name is None:
        name, like = ",".join(arrivals), next(iter(wider.values()), Mode(arrivals=arrivals))
        rates = {one: rate for one in arrivals if (rate := landing_rate(airport, one))}
        mode = like.model_copy(update={"arrivals": arrivals, "rates_per_hour": rates, "fixes": {}})
        airport = airport.model_copy(update={"modes": {**airport.modes, name: mode}})
        check_modes(airport)
    return airport.model_copy(update={"mode": name})


def each_in_mode(airports: Sequence[Airport], wanted: str) -> list[Airport]:
    """Of several airports, only those that have the mode take it. One at least must."""
    found, faults = [], []
    for airport in airports:
        try:
            found.append(with_mode(airport, wanted))
        except InputError as error:
            found.append(airport)
            faults.append(error)
    if len(faults) == len(airports):
        raise InputError(f"--mode: {faults[0]}")
    return found


def check_modes(airport: Airport) -> None:
    for name, mode in airport.modes.items():
        for pair in combinations(mode.arrivals, 2):
            if relation(airport, *pair).opposed:
                text = f"mode {name} lands head-on, on {pair[0]} and {pair[1]}: keep one of them"
                raise InputError(printable(text))


def departure_runways(airport: Airport) -> tuple[str, ...]:
    """Those of the mode in force. Empty if it names none: take-offs then share the arrivals'."""
    mode = mode_of(airport)
    return mode.departures if mode else ()


def in_use(
    airport: Airport, named: Iterable[str | None], wanted: int | None, time_s: int = 0
) -> InUse:
    """The mode in force, else that of the runways `named`, of the wind then, or the default."""
    if airport.runways and (wanted or 0) > len(airport.runways):
        raise InputError(f"--runways {wanted}: the airport file has {len(airport.runways)}")
    if mode := mode_of(airport):
        return InUse(airport, list(mode.arrivals[:wanted]), "option")
    landings, choices = Counter(filter(None, named)), directions(airport)
    if not choices:
        busiest = [name for name, _ in landings.most_common()]
        return InUse(airport, unlisted_runways(busiest, wanted), "default")
    counts = {name: sum(landings[one] for one in runways) for name, runways in choices.items()}
    source: ModeSource = "landings" if any(counts.values()) else "default"
    name = max(counts, key=counts.__getitem__)
    if source == "default" and (headwind := _headwind(airport, time_s)):
        name, source = _into_wind(airport, choices, headwind), "wind"
    moded = airport.model_copy(update={"mode": name}) if airport.modes else airport
    return InUse(moded, list(choices[name][:wanted]), source)


def _headwind(airport: Airport, time_s: int) -> Headwind | None:
    wind = airport.wind and surface_wind(airport.wind, time_s, airport.live.elevation_ft)
    return partial(headwind_kt, wind) if wind else None


def through_changes(
    use: InUse, wanted: int | None, start_s: int, end_s: int, departing: bool = False
) -> InUse:
    """The runways of every mode that is scheduled, each closed while its mode is not in force.

    With `departing`, those that take off stand in the place of the arrivals'.
    """
    periods = periods_of(use.airport)
    opened = [
        (
            max(start_s, int(from_s)),
            (departure_runways(airport) if departing else ())
            or in_use(airport, (), wanted).arrivals,
        )
        for from_s, airport in zip(periods.bounds_s, periods.airports, strict=False)
    ]
    arrivals = list(dict.fromkeys(name for _, names in opened for name in names))
    runways = dict(use.airport.runways)
    for name in arrivals:
        shut = list(shut_spans(name, opened, end_s))
        runways[name] = closed_during(runways.get(name, Runway()), shut)
    return InUse(use.airport.model_copy(update={"runways": runways}), arrivals, use.source)


def directions(airport: Airport) -> dict[str, tuple[str, ...]]:
    """The arrival runways of each mode, or else of each direction. The default is first."""
    if airport.modes:
        return {name: mode.arrivals for name, mode in airport.modes.items()}
    flows = (heading_deg(airport, name) for name in airport.runways)
    found = (tuple(one_direction(airport, airport.runways, flow_deg)) for flow_deg in flows)
    return {",".join(names): names for names in found}


def _into_wind(airport: Airport, choices: dict[str, tuple[str, ...]], headwind: Headwind) -> str:
    """The first choice that the wind allows, or else the one with the most headwind."""
    headings = {
        name: [one for runway in runways if (one := heading_deg(airport, runway)) is not None]
        for name, runways in choices.items()
    }
    least_kt = {name: min(map(headwind, own), default=math.inf) for name, own in headings.items()}
    for name, own in headings.items():
        across_kt = max((abs(headwind(one + 90)) for one in own), default=0)
        if least_kt[name] >= -_TAILWIND_KT and across_kt <= _CROSSWIND_KT:
            return name
    return max(least_kt, key=least_kt.__getitem__)


def unlisted_runways(named: Sequence[str], wanted: int | None) -> list[str]:
    """With no runways in the airport file: the first named of one direction, then numbered ones."""
    taken = set(map(runway_key, named))
    numbered = (name for name in map(str, count(1)) if runway_key(name) not in taken)
    own = one_direction(DEFAULT_AIRPORT, named)
    spare = (
        name
        for name in numbered
        if not any(relation(DEFAULT_AIRPORT, name, one).opposed for one in named)
    )
    return list(islice(chain(own, spare), wanted or 1))


def choice_notices(use: InUse, wanted: int | None) -> Iterator[Notice]:
    """Say which runways were chosen, unless the user chose them or there was no choice."""
    runways, choices = ", ".join(use.arrivals), directions(use.airport)
    if (wanted or 0) > len(use.arrivals):
        yield Notice(f"--runways {wanted}: only {runways} can be landed on together", "runways")
    if use.airport.code and use.airport.timezone and not choices:
        text = f"no runways are known for {use.airport.code}: give them with --mode or --runways"
        yield Notice(text, "no runways")
    if use.source in WHY and len(choices) > 1:
        mode = f" (mode {use.airport.mode})" if use.airport.mode else ""
        text = f"landing on {runways}{mode}, {WHY[use.source]}; --mode takes "
        text += f"{some_of(choices)}, or runways" if use.airport.modes else "others"
        yield Notice(text, f"mode {runways} {use.source}")


def assumptions(airport: Airport, runways: Sequence[str]) -> Iterator[Notice]:
    """What was made of the geometry of the runways that flights may use."""
    for pair in airport.dependent:
        if pair.assumed and set(pair.runways) <= set(runways):
            rule = f"{pair.stagger_nm:g} NM" + (
                f" and {pair.stagger_s} s" if pair.stagger_s else ""
            )
            text = (
                f"runways {' and '.join(pair.runways)} are taken as dependent ({pair.assumed}): "
                f"landings keep {rule}{', and wake distances' if pair.wake else ''}"
            )
            yield Notice(text, text)
    stated = [set(pair.runways) for pair in airport.dependent]
    for one, other in combinations(runways, 2):
        found = relation(airport, one, other)
        is_near = found.layout == "crossing" or found.is_close
        if is_near and not found.opposed and {one, other} not in stated:
            how = "cross" if found.layout == "crossing" else "are close parallels"
            text = f"runways {one} and {other} {how}, but no [[dependent]] table names them"
            yield Notice(f"{text}, so they are planned as independent", text)


def runways_from(airport: Airport, shared: Sequence[str], fix: str | None) -> Sequence[str]:
    """The shared runways, less those that every mode to come keeps for other fixes."""
    modes = list(filter(None, map(mode_of, periods_of(airport).airports)))
    landed_on = {name for mode in modes for name in mode.arrivals}
    own = {name for mode in modes for name in mode.fixes.get(fix or "") or mode.arrivals}
    return [name for name in shared if name in own or name not in landed_on] or shared
