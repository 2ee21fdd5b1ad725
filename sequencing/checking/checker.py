"""The checker. It flies the plan and measures it against the rules, never the solver's tables."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from sequencing.checking.spacing import Flown, check_spacing
from sequencing.flying.descent import LEAST_GROUND_KT
from sequencing.flying.traffic import Ints, Traffic
from sequencing.flying.trajectory import durations, speed_changes
from sequencing.model.airport import Airport
from sequencing.model.clock import from_seconds, iso, to_seconds
from sequencing.model.flight import Departure, Flight
from sequencing.model.plan import Conflict, Landing, Movement, Takeoff
from sequencing.model.runway_names import spelt_as_in

# Advice is rounded to the second and to a tenth of a mile.
_TOLERANCE_S = 1.5
_TOLERANCE_NM = 0.3
_TOLERANCE_KT = 3  # In a turn, a second moves the ground speed so much.


class _Entry(NamedTuple):
    landing: Landing
    flown: Flown


Moved = TypeVar("Moved", Landing, Takeoff)


def check_landings(
    traffic: Traffic, landings: Sequence[Landing], fcfs_s: Ints | None = None
) -> list[Conflict]:
    """Every rule that the landings break. With FCFS times, the fairness limit is one."""
    conflicts: list[Conflict] = []
    entries = []
    for flight, saved in pair_up(traffic, landings, conflicts):
        routes = range(traffic.route_start[flight], traffic.route_start[flight + 1])
        usable = {traffic.runways[traffic.route_runway[route]]: route for route in routes}
        landing = _respelt(saved, usable)
        if landing.runway not in usable:
            text = f"lands on {landing.runway}, but may use only {', '.join(usable)}"
            conflicts.append(conflict("runway", landing, text))
        route = usable.get(landing.runway, routes[0])
        entries.append(_Entry(landing, as_flown(traffic, flight, route, landing)))
    airborne = [entry for entry in entries if not traffic.landed[entry.flown.flight]]
    for entry in airborne:
        conflicts += _check_limits(traffic, entry, entries, fcfs_s)
    if not entries:
        return conflicts
    conflicts += _check_advice(traffic, airborne)
    return conflicts + check_spacing(traffic, [entry.flown for entry in entries])


def _respelt(landing: Landing, runways: Collection[str]) -> Landing:
    """A spreadsheet may have turned runway 09 into 9."""
    if landing.runway in runways:
        return landing
    return landing.model_copy(update={"runway": spelt_as_in(runways, landing.runway)})


def conflict(rule: str, movement: Movement, text: str) -> Conflict:
    """A broken rule that concerns one flight."""
    callsign = movement.callsign
    return Conflict(rule=rule, callsigns=(callsign,), message=f"{callsign} {text}")


def never_lands(callsign: str) -> Conflict:
    return Conflict(rule="missing", callsigns=(callsign,), message=f"{callsign} is not in the plan")


def not_expected(movement: Movement) -> Conflict:
    if isinstance(movement, Landing):
        return conflict("unknown", movement, "lands more often than the arrivals list it")
    return conflict("unknown", movement, "takes off more often than the departures list it")


def pair_up(
    traffic: Traffic, landings: Sequence[Landing], conflicts: list[Conflict]
) -> Iterator[tuple[int, Landing]]:
    return by_callsign(traffic.flights, landings, partial(_likeliest, traffic), conflicts)


def by_callsign(
    listed: Sequence[Flight | Departure],
    movements: Sequence[Moved],
    likeliest: Callable[[list[int], Moved], int],
    conflicts: list[Conflict],
) -> Iterator[tuple[int, Moved]]:
    """Each movement's place in the list. `likeliest` tells namesakes apart. Notes any left over."""
    waiting = defaultdict(list)
    for index, one in enumerate(listed):
        waiting[one.callsign].append(index)
    for movement in movements:
        if namesakes := waiting.get(movement.callsign):
            chosen = namesakes[0] if len(namesakes) == 1 else likeliest(namesakes, movement)
            namesakes.remove(chosen)
            yield chosen, movement
        else:
            conflicts.append(not_expected(movement))
    conflicts += [never_lands(callsign) for callsign, left in waiting.items() for _ in left]


def _likeliest(traffic: Traffic, flights: list[int], landing: Landing) -> int:
    if landing.entry_time is None:
        distances_s = np.abs(traffic.preferred_s[flights] - to_seconds(landing.landing_time))
    else:
        distances_s = np.abs(traffic.entry_s[flights] - to_seconds(landing.entry_time))
    return min(
        (flights[index] for index in np.flatnonzero(distances_s == distances_s.min())),
        key=lambda index: (
            traffic.flights[index].fix != landing.fix,
            traffic.flights[index].type != landing.type,
            traffic.flights[index].runway != landing.runway,
        ),
    )


def as_flown(traffic: Traffic, flight: int, route: int, landing: Landing) -> Flown:
    """A landing that cannot be flown is spaced as the nearest one that can."""
    approach, landing_s = traffic.approaches[route], to_seconds(landing.landing_time)
    flown_s = landing_s - _fix_s(traffic, flight, landing)
    flown_s = int(min(max(flown_s, approach["fastest_s"]), approach["slowest_s"]))
    return Flown(landing_s, landing_s - flown_s, flight, route, landing.runway)


def _fix_s(traffic: Traffic, flight: int, landing: Landing) -> int:
    return int(traffic.entry_s[flight]) + landing.hold_s


def _check_limits(
    traffic: Traffic, entry: _Entry, entries: Sequence[_Entry], fcfs_s: Ints | None
) -> Iterator[Conflict]:
    landing, (landing_s, _, flight, _, _) = entry
    if (late_s := landing_s - traffic.latest_s[flight]) > 0:
        text = (
            f"lands {late_s} s after its latest time, {iso(from_seconds(landing_s - int(late_s)))}"
        )
        yield _with_leader(conflict("latest_time", landing, text), entry, entries)
    if (early_s := traffic.earliest_s[flight] - landing_s) > 0:
        yield conflict("earliest_time", landing, f"lands {early_s} s before it may")
    limit_s = traffic.airport.max_extra_delay_s
    if fcfs_s is not None and (extra_s := landing_s - fcfs_s[flight]) > limit_s:
        text = f"lands {extra_s} s after its FCFS time; the limit is {limit_s} s"
        yield conflict("fairness", landing, text)
    yield from closure_conflicts(traffic.airport, landing, landing.runway, landing_s)


def closure_conflicts(
    airport: Airport, movement: Movement, runway: str, time_s: int
) -> Iterator[Conflict]:
    does = "lands on" if isinstance(movement, Landing) else "takes off from"
    for closure in airport.runways[runway].closures if runway in airport.runways else ():
        if to_seconds(closure.start) <= time_s < to_seconds(closure.end):
            text = f"{does} {runway}, closed {iso(closure.start)} to {iso(closure.end)}"
            yield conflict("closure", movement, text)


def _with_leader(late: Conflict, entry: _Entry, entries: Sequence[_Entry]) -> Conflict:
    """Name the flight that a late one is stuck behind, if any is close enough to be the cause."""
    own = entry.flown
    ahead = (
        other
        for other in entries
        if other.flown.runway == own.runway and 0 < own.landing_s - other.flown.landing_s < 600
    )
    leader = max(ahead, key=lambda other: other.flown.landing_s, default=None)
    if leader is None:
        return late
    callsign = leader.landing.callsign
    message = f"{late.message}, behind {callsign}"
    return Conflict(rule=late.rule, callsigns=(*late.callsigns, callsign), message=message)


def _check_advice(traffic: Traffic, entries: Sequence[_Entry]) -> Iterator[Conflict]:
    """Whether the hold and the speed change, flown as written, lead to the landing time."""
    approaches = traffic.approaches[[entry.flown.route for entry in entries]]
    after_s = np.array(
        [
            to_seconds(landing.speed_change_time or landing.landing_time) - flown.fix_s
            for landing, flown in entries
        ],
        np.float64,
    )
    advised_s = durations(approaches, after_s)
    change_nm, _, to_kt = speed_changes(approaches, advised_s)
    reach = approaches["knot_nm"] <= approaches["distance_nm"][:, None]
    knot_kt = approaches["knot_kt"].min(axis=1)
    is_stopped = (reach & (knot_kt > 0) & (knot_kt <= LEAST_GROUND_KT)).any(axis=1)
    for index, (landing, flown) in enumerate(entries):
        approach, entry_s = approaches[index], int(traffic.entry_s[flown.flight])
        fix_s = _fix_s(traffic, flown.flight, landing)
        miss_s = fix_s + advised_s[index] - flown.landing_s
        if is_stopped[index]:
            yield conflict("wind", landing, "is too slow to make headway in this wind")
        elif landing.hold_s < 0:
            yield conflict("hold", landing, f"has a hold of {landing.hold_s} s")
        elif landing.entry_time is not None and to_seconds(landing.entry_time) != entry_s:
            yield conflict("entry_time", landing, f"really enters at {iso(from_seconds(entry_s))}")
        elif landing.fix_time is not None and to_seconds(landing.fix_time) != fix_s:
            text = f"has a fix_time that is not its entry plus its hold, {iso(from_seconds(fix_s))}"
            yield conflict("hold", landing, text)
        elif fix_s != flown.fix_s:
            text = (
                f"is given {flown.landing_s - fix_s} s from its fix to the runway, "
                f"but speed allows {approach['fastest_s']} to {approach['slowest_s']} s"
            )
            yield conflict("speed", landing, text)
        elif abs(miss_s) > _TOLERANCE_S or after_s[index] < 0:
            text = f"would land {miss_s:+.0f} s off its time with its speed_change_time"
            yield conflict("speed", landing, text)
        elif landing.speed_change_time is None:
            continue
        elif landing.ias_kt not in (None, ias_kt := approach["reduced_ias_kt"]):
            flown_as = f"to {ias_kt:g} kt" if ias_kt > 0 else "to the airport's ground speed"
            yield conflict("speed", landing, f"slows to {landing.ias_kt:g} kt IAS, not {flown_as}")
        elif abs((landing.speed_kt or to_kt[index]) - to_kt[index]) > _TOLERANCE_KT:
            text = f"slows to {landing.speed_kt:g} kt, not to {to_kt[index]:.0f} kt"
            yield conflict("speed", landing, text)
        elif abs((landing.speed_change_nm or change_nm[index]) - change_nm[index]) > _TOLERANCE_NM:
            text = f"is at {change_nm[index]:.1f} NM at its speed_change_time"
            yield conflict("speed", landing, f"{text}, not at {landing.speed_change_nm} NM")
