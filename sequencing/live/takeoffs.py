"""Fit the departures in among the arrivals of a replan. See docs/departures.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sequencing.checking.takeoffs import check_takeoffs
from sequencing.flying.modes import InUse
from sequencing.flying.outbound import SLOT_AFTER_S, Outbound, build_outbound
from sequencing.flying.traffic import Traffic
from sequencing.live.pins import missed_pins
from sequencing.live.placing import ANY, Rank, Request, serve
from sequencing.live.remaining_problem import Situation
from sequencing.live.runway_use import runway_use
from sequencing.live.state import Leaving, TakeoffSlot
from sequencing.live.state_draft import Draft
from sequencing.model.clock import from_seconds, to_seconds
from sequencing.model.live_plan import LiveTakeoff
from sequencing.model.plan import Conflict, Landing, Takeoff
from sequencing.planning.advice import advise_departures
from sequencing.planning.domains import with_departures
from sequencing.separation.minima import Mover, runway_link, takeoff_minimum
from sequencing.solver.ordered.greedy import first_come
from sequencing.solver.ordered.problem import OrderedProblem, Schedule

_LINE_UP_S = 60  # For one that is still on the ground after its time.


class _Gone(NamedTuple):
    """The departures that have left, and still bind others."""

    takeoffs: Sequence[Takeoff]
    outbound: Outbound  # Of the planned ones, and then these.


@dataclass(frozen=True)
class Mixed:
    """The problem has the situation's tracks, and then these departures."""

    departures: Sequence[Leaving]
    outbound: Outbound
    problem: OrderedProblem
    fcfs: Schedule
    gone: _Gone


def mix(draft: Draft, situation: Situation) -> Mixed | None:
    """None if no departure is to be planned."""
    departures = [one for one in draft.state.departures.values() if one.is_plannable]
    if not departures:
        return None
    traffic, count = situation.traffic, len(situation.tracks)
    outbound, gone = _outbound_and_gone(draft, departures, traffic)
    soonest_s = [
        _soonest_s(draft, *each) for each in zip(departures, outbound.taxi_s.tolist(), strict=True)
    ]
    bounded = replace(outbound, earliest_s=np.maximum(outbound.earliest_s, soonest_s))
    problem = with_departures(situation.problem, traffic, bounded)
    own = problem.chains[problem.chain_start[count] :]
    behind_s = list(_behind_past_s(draft, situation, outbound, gone))
    own["earliest"] = np.maximum(own["earliest"], behind_s)
    return Mixed(departures, outbound, problem, first_come(problem), gone)


def _outbound_and_gone(
    draft: Draft, departures: Sequence[Leaving], traffic: Traffic
) -> tuple[Outbound, _Gone]:
    use = runway_use(draft, departing=True)
    in_use = InUse(use.airport, [*use.shared], use.now.source)
    listed, made = [one.departure(use.retired_s) for one in departures], []
    outbound = build_outbound(listed[:], traffic, use=in_use)
    for one in draft.state.departures.values():
        if one.departed_s and one.slot:
            time = from_seconds(one.departed_s)
            made.append(Takeoff(callsign=one.callsign, runway=one.slot.runway, takeoff_time=time))
            listed.append(one.departure())
    return outbound, _Gone(made, build_outbound(listed, traffic, use=in_use) if made else outbound)


def _soonest_s(draft: Draft, one: Leaving, taxi_s: int) -> int:
    """One that was told to wait at the gate still has to taxi. Others may be on their way."""
    now_s = draft.now_s
    if one.slot and one.slot.takeoff_s < now_s:
        return now_s + _LINE_UP_S
    if one.slot is None or "moving" in one.told_s:
        return now_s
    return max(now_s, min((one.started_s or now_s) + taxi_s, one.slot.takeoff_s))


def _behind_past_s(
    draft: Draft, situation: Situation, outbound: Outbound, gone: _Gone
) -> Iterator[int]:
    """For each chain, the soonest that the movements already made allow."""
    traffic, count = situation.traffic, len(situation.tracks)
    past = [
        (one.landed_s or 0, one.slot.runway, Mover(False, wake))
        for one, wake in zip(draft.state.landed.values(), traffic.wakes[count:], strict=True)
        if one.slot
    ]
    planned = len(outbound.departures)
    left = gone.takeoffs, gone.outbound.departures[planned:], gone.outbound.wakes[planned:]
    past += [
        (to_seconds(takeoff.takeoff_time), takeoff.runway, Mover(True, wake, one.sid))
        for takeoff, one, wake in zip(*left, strict=True)
    ]
    airport, rules = traffic.airport, traffic.wake_rules
    for departure, wake, names in zip(
        outbound.departures, outbound.wakes, outbound.usable, strict=True
    ):
        follower = Mover(True, wake, departure.sid)
        for name in names:
            ends_s = [0]
            for time_s, runway, leader in past:
                link = runway_link(airport, runway, name)
                if needed := link and takeoff_minimum(airport, rules, link, leader, follower):
                    ends_s.append(time_s + needed.time_s + airport.separation.buffer_s)
            yield max(ends_s)


def fit_in(
    draft: Draft,
    situation: Situation,
    mixed: Mixed,
    kept: Schedule,
    arrivals: Sequence[Request],
    as_fcfs: bool,
) -> tuple[Schedule, list[Request]]:
    """Carry both movements over. The frozen arrivals are placed first, and so never give way."""
    count, extra_s = len(arrivals), draft.airport.max_extra_delay_s
    own = [_request(draft, mixed, count, index, as_fcfs) for index in range(len(mixed.departures))]
    ready_s, preferred_s = mixed.outbound.ready_s.tolist(), situation.traffic.preferred_s
    turns: list[tuple[Rank, float]] = []
    for index, (request, time_s) in enumerate(zip(arrivals, kept.time.tolist(), strict=True)):
        if as_fcfs and request.rank == Rank.IN_TURN:
            time_s = request.turn_s
        elif not situation.tracks[index].slot and request.rank == Rank.IN_TURN:
            # A newcomer queues behind the departures that are due before it.
            ahead = zip(own, mixed.departures, ready_s, strict=True)
            told_s = [
                one.time_s for one, its, at_s in ahead if its.slot and at_s <= preferred_s[index]
            ]
            time_s = max([time_s, *told_s]) + 1
        turns.append((Rank.ON_FINAL if request.rank < Rank.IN_TURN else Rank.IN_TURN, time_s))
    turns += [(one.rank, one.turn_s) for one in own]
    order = np.array(sorted(range(len(turns)), key=turns.__getitem__), np.int64)
    time_s = np.append(kept.time, [one.time_s for one in own])
    route = np.append(kept.chain, [one.route for one in own])
    schedule = serve(mixed.problem, order, time_s, route)
    while True:  # One that is pushed far, as into a closure, tries the other runways.
        is_pushed = (route != ANY) & (schedule.time > time_s + draft.airport.live.slip_s)
        is_pushed[:count] = False
        if not is_pushed.any():
            break
        route[is_pushed] = ANY
        schedule = serve(mixed.problem, order, time_s, route)
    for index, one in enumerate(mixed.departures, count):
        one.limit_s = one.limit_s or int(mixed.fcfs.time[index]) + extra_s
    return schedule, [*arrivals, *own]


def _request(draft: Draft, mixed: Mixed, first: int, index: int, as_fcfs: bool) -> Request:
    one, outbound = mixed.departures[index], mixed.outbound
    usable, start = outbound.usable[index], int(mixed.problem.chain_start[first + index])
    runway = one.slot.runway if one.slot else None
    route = start + usable.index(runway) if runway in usable else ANY
    if one.pin:
        return Request(Rank.PINNED, one.told_s["pin"], one.pin.landing_s, route)
    is_frozen = one.slot is not None and draft.state_at(one.slot.takeoff_s) == "frozen"
    is_released = one.slot and one.slot.takeoff_s >= (draft.released_s or one.slot.takeoff_s + 1)
    is_kept = route != ANY and not is_released and (is_frozen or not as_fcfs)
    if one.slot and one.limit_s and is_kept:
        time_s = max(one.slot.takeoff_s, int(mixed.problem.chains["earliest"][route]))
        is_met = is_frozen and time_s == one.slot.takeoff_s
        return Request(Rank.FROZEN if is_met else Rank.IN_TURN, time_s, time_s, route)
    # It looks for a gap first, since to push arrivals back costs more than to wait at the gate.
    turn_s = int(mixed.fcfs.time[first + index]) + draft.airport.max_extra_delay_s // 2
    turn_s = int(outbound.earliest_s[index]) if as_fcfs else turn_s
    turn_s = min(turn_s, int(outbound.latest_s[index]) - SLOT_AFTER_S)
    return Request(Rank.IN_TURN, turn_s, 0, ANY)


def advise_takeoffs(
    draft: Draft, mixed: Mixed, schedule: Schedule, landings: Sequence[Landing]
) -> list[LiveTakeoff]:
    takeoffs = advise_departures(mixed.outbound, mixed.problem, schedule, mixed.fcfs, landings)
    return [
        LiveTakeoff(
            **vars(takeoff),
            state=draft.state_at(to_seconds(takeoff.takeoff_time)),
            pinned=one.pin is not None,
            inferred=one.inferred,
            started=one.started_s is not None or "moving" in one.told_s,
        )
        for one, takeoff in zip(mixed.departures, takeoffs, strict=True)
    ]


def check_mixed(
    draft: Draft,
    mixed: Mixed,
    traffic: Traffic,
    landings: Sequence[Landing],
    takeoffs: Sequence[Takeoff],
) -> Iterator[Conflict]:
    """With those that have left. A gap that one of them cut short is only warned of."""
    gone, planned = mixed.gone, {one.callsign for one in mixed.departures}
    for found in check_takeoffs(traffic, landings, gone.outbound, [*takeoffs, *gone.takeoffs]):
        if planned.intersection(found.callsigns):
            yield found
        elif found.callsigns[-1] in draft.state.tracks:
            draft.warnings.append(found.message)
    yield from missed_pins(mixed.departures, takeoffs)


def remember_takeoffs(draft: Draft, mixed: Mixed, takeoffs: Sequence[Takeoff]) -> None:
    if any(one.slot is None for one in mixed.departures):  # Said once, when a flight joins.
        draft.warnings += mixed.outbound.warnings
    taxis_s = mixed.outbound.taxi_s.tolist()
    for one, takeoff, taxi_s in zip(mixed.departures, takeoffs, taxis_s, strict=True):
        takeoff_s = to_seconds(takeoff.takeoff_time)
        one.slot = TakeoffSlot(takeoff_s, takeoff.runway, takeoff_s - taxi_s)
