"""The checker's rules for departures: each one's own limits, and its gaps to other movements."""

from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from sequencing.checking.checker import by_callsign, closure_conflicts, conflict, pair_up
from sequencing.flying.outbound import SLOT_AFTER_S, SLOT_BEFORE_S, Outbound
from sequencing.flying.traffic import NO_LIMIT_S, Ints, Traffic
from sequencing.model.clock import from_seconds, iso, to_seconds
from sequencing.model.plan import Conflict, Landing, Takeoff
from sequencing.model.runway_names import spelt_as_in
from sequencing.separation.minima import Mover, Needed, runway_link, takeoff_minimum


class Timed(NamedTuple):
    time_s: int
    place: int  # Departures are numbered on from the arrivals.
    callsign: str
    runway: str
    mover: Mover


def check_takeoffs(
    traffic: Traffic,
    landings: Sequence[Landing],
    outbound: Outbound,
    takeoffs: Sequence[Takeoff],
    fcfs_s: Ints | None = None,
) -> list[Conflict]:
    """With FCFS times, the arrivals' first, the fairness limit is a rule."""
    conflicts: list[Conflict] = []
    first, limit_s = len(traffic.flights), traffic.airport.max_extra_delay_s
    paired = list(
        by_callsign(outbound.departures, takeoffs, partial(_likeliest, outbound), conflicts)
    )
    for index, takeoff in paired:
        conflicts += _own_limits(outbound, index, takeoff)
        conflicts += _slot(outbound, index, takeoff, paired)
        if fcfs_s is not None and (extra_s := _time_s(takeoff) - fcfs_s[first + index]) > limit_s:
            text = f"takes off {extra_s} s after its FCFS time; the limit is {limit_s} s"
            conflicts.append(conflict("fairness", takeoff, text))
    movements = timeline(traffic, list(pair_up(traffic, landings, [])), outbound, paired)
    for leader, follower, needed in close_pairs(traffic, movements, spare_s=0):
        does, did = ("takes off" if one.mover.departs else "lands" for one in (follower, leader))
        message = (
            f"{follower.callsign} {does} {follower.time_s - leader.time_s} s after "
            f"{leader.callsign} {did}; {needed.time_s} s are needed"
        )
        callsigns = leader.callsign, follower.callsign
        conflicts.append(Conflict(rule=needed.rule, callsigns=callsigns, message=message))
    return conflicts


def timeline(
    traffic: Traffic,
    landings: Sequence[tuple[int, Landing]],
    outbound: Outbound,
    takeoffs: Sequence[tuple[int, Takeoff]],
) -> list[Timed]:
    """All the movements in order of time. Each is given with its place among its own kind."""
    spelt = cache(partial(spelt_as_in, (*traffic.runways, *outbound.runways)))
    movements = [
        Timed(to_seconds(one.landing_time), index, one.callsign, spelt(one.runway), mover)
        for index, one in landings
        for mover in [Mover(False, traffic.wakes[index])]
    ] + [
        Timed(_time_s(one), len(traffic.flights) + index, one.callsign, spelt(one.runway), mover)
        for index, one in takeoffs
        for mover in [Mover(True, outbound.wakes[index], outbound.departures[index].sid)]
    ]
    return sorted(movements, key=lambda one: one[:2])


def close_pairs(
    traffic: Traffic, movements: Sequence[Timed], spare_s: int
) -> Iterator[tuple[Timed, Timed, Needed]]:
    """The pairs with a take-off that have less than `spare_s` beyond their minimum."""
    link = cache(partial(runway_link, traffic.airport))
    minimum = cache(partial(takeoff_minimum, traffic.airport, traffic.wake_rules))
    runways, movers = ({getattr(one, name) for one in movements} for name in ("runway", "mover"))
    links = {link(*pair) for pair in product(runways, runways)}
    every = (minimum(own, *pair) for own in links if own for pair in product(movers, movers))
    reach_s = max((one.time_s for one in every if one), default=0) + spare_s
    ahead: deque[Timed] = deque()
    for follower in movements:
        while ahead and ahead[0].time_s + reach_s <= follower.time_s:
            ahead.popleft()
        for leader in ahead:
            own = link(leader.runway, follower.runway)
            needed = own and minimum(own, leader.mover, follower.mover)
            if needed and follower.time_s - leader.time_s < needed.time_s + spare_s:
                yield leader, follower, needed
        ahead.append(follower)


def _time_s(takeoff: Takeoff) -> int:
    return to_seconds(takeoff.takeoff_time)


def _likeliest(outbound: Outbound, namesakes: list[int], takeoff: Takeoff) -> int:
    return min(namesakes, key=partial(_misfit, outbound, takeoff))


def _misfit(outbound: Outbound, takeoff: Takeoff, index: int) -> tuple[int, list[bool]]:
    own, ready_s = (
        outbound.departures[index],
        to_seconds(takeoff.ready_time or takeoff.takeoff_time),
    )
    traits = ("type", "sid", "ctot", "runway")
    differs = [getattr(own, name) != getattr(takeoff, name) for name in traits]
    return abs(int(outbound.ready_s[index]) - ready_s), differs


def _own_limits(outbound: Outbound, index: int, takeoff: Takeoff) -> Iterator[Conflict]:
    time_s, ready_s = _time_s(takeoff), int(outbound.ready_s[index])
    runway, usable = spelt_as_in(outbound.runways, takeoff.runway), outbound.usable[index]
    if runway not in usable:
        text = f"takes off from {runway}, but may use only {', '.join(usable)}"
        yield conflict("runway", takeoff, text)
    ready = iso(from_seconds(ready_s))
    if time_s < ready_s:
        text = f"takes off {ready_s - time_s} s before it is ready, at {ready}"
        yield conflict("ready_time", takeoff, text)
    elif takeoff.ready_time and to_seconds(takeoff.ready_time) != ready_s:
        yield conflict("ready_time", takeoff, f"is really ready at {ready}")
    start_s = time_s - int(outbound.taxi_s[index])
    if takeoff.start_up_time and to_seconds(takeoff.start_up_time) != start_s:
        text = f"must start up at {iso(from_seconds(start_s))}, its taxi time before its take-off"
        yield conflict("start_up", takeoff, text)
    yield from closure_conflicts(outbound.airport, takeoff, runway, time_s)


def _slot(
    outbound: Outbound, index: int, takeoff: Takeoff, others: Sequence[tuple[int, Takeoff]]
) -> Iterator[Conflict]:
    """A flight that misses its slot is named with those whose own slots took that time."""
    time_s, closes_s = _time_s(takeoff), int(outbound.latest_s[index])
    opens_s = closes_s - SLOT_AFTER_S - SLOT_BEFORE_S
    if closes_s == NO_LIMIT_S or opens_s <= time_s <= closes_s:
        return
    off = f"{time_s - closes_s} s after" if time_s > closes_s else f"{opens_s - time_s} s before"
    message = f"{takeoff.callsign} takes off {off} its slot, "
    message += f"{iso(from_seconds(opens_s))} to {iso(from_seconds(closes_s))}"
    rivals = []
    if outbound.ready_s[index] > closes_s:
        message += f", as it is not ready until {iso(from_seconds(int(outbound.ready_s[index])))}"
    elif time_s > closes_s:
        rivals = [
            other.callsign
            for own, other in others
            if outbound.latest_s[own] != NO_LIMIT_S
            and other.runway in outbound.usable[index]
            and outbound.earliest_s[index] - SLOT_BEFORE_S < _time_s(other) < time_s
        ]
        message += f", behind the slots of {', '.join(rivals)}" if rivals else ""
    yield Conflict(rule="slot", callsigns=(takeoff.callsign, *rivals), message=message)
