"""Carry the last plan over into the new situation, moving as little as possible.

Flights are placed one by one, each at the first free time from the one that it asks for. Who
is placed first therefore never has to give way.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from sequencing.flying.traffic import NO_LIMIT_S, Ints
from sequencing.live.remaining_problem import Situation
from sequencing.live.state import Anchor, Track, Wish
from sequencing.live.state_draft import Draft
from sequencing.solver.ordered.greedy import first_come
from sequencing.solver.ordered.problem import FOREVER, OrderedProblem, Schedule

_FINAL_KT = 160
ANY = -1
_GUESS_WORTH_S = 30


class Rank(IntEnum):
    ON_FINAL = 0
    PINNED = 1
    FROZEN = 2
    REJOINING = 3  # It has lost a frozen slot, and takes a gap that the frozen flights leave.
    URGENT = 4  # In its turn it would miss its latest time.
    IN_TURN = 5


class Request(NamedTuple):
    rank: Rank
    turn_s: float
    time_s: int
    route: int  # Or ANY.


def serve(problem: OrderedProblem, order: Ints, time_s: Ints, route: Ints) -> Schedule:
    """Place the flights in `order`, each from its time on, and on its route if it names one."""
    chains = problem.chains.copy()
    flight = chains["variable"]
    is_barred = (route[flight] != ANY) & (route[flight] != np.arange(len(chains)))
    chains["earliest"] = np.maximum(chains["earliest"], time_s[flight])
    chains["earliest"][is_barred] = FOREVER // 2
    chains["preferred"], chains["latest"] = np.argsort(order)[flight], FOREVER
    return first_come(problem._replace(chains=chains))


def carry_over(draft: Draft, situation: Situation, as_fcfs: bool) -> tuple[Schedule, list[Request]]:
    if not situation.tracks:
        return Schedule(np.zeros(0, np.int64), np.zeros(0, np.int64)), []
    requests = [_request(draft, situation, index) for index in range(len(situation.tracks))]
    if as_fcfs:
        _by_preferred_time(draft, situation, requests)
    else:
        _queue_newcomers(draft, situation, requests)
    schedule = _serve_requests(situation, requests)
    while shut_out := _pushed_into_closure(situation, requests, schedule):
        for index in shut_out:
            rank = requests[index].rank
            rank = rank if rank == Rank.PINNED else max(rank, Rank.REJOINING)
            requests[index] = requests[index]._replace(rank=rank, route=ANY)
        schedule = _serve_requests(situation, requests)
    if as_fcfs:
        return schedule, requests
    schedule = _spread(draft, situation, requests, schedule)
    schedule = _let_pop_ups_in(draft, situation, requests, schedule)
    latest_s = situation.traffic.latest_s[: len(requests)]
    if (schedule.time > latest_s).any():
        urgent = list(requests)
        for index in np.flatnonzero(latest_s < NO_LIMIT_S).tolist():
            if urgent[index].rank == Rank.IN_TURN and schedule.time[index] > latest_s[index]:
                urgent[index] = Request(Rank.URGENT, int(latest_s[index]), 0, ANY)
        other = _serve_requests(situation, urgent)
        if (other.time > latest_s).sum() < (schedule.time > latest_s).sum():
            return other, urgent
    return schedule, requests


def _serve_requests(situation: Situation, requests: Sequence[Request]) -> Schedule:
    rank, turn_s, time_s, route = (np.array(column) for column in zip(*requests, strict=True))
    turn_s, pairs = turn_s.astype(np.float64), swapped_pairs(situation.tracks)
    for follower, leader in pairs:
        if (rank[follower], turn_s[follower]) <= (rank[leader], turn_s[leader]):
            rank[follower], turn_s[follower] = rank[leader], turn_s[leader] + 0.001
    order = np.lexsort((turn_s, rank))
    schedule = serve(situation.problem, order, time_s, route)
    for _ in pairs:  # A flight that a controller put behind another may not take a gap before it.
        for follower, leader in pairs:
            time_s[follower] = max(time_s[follower], schedule.time[leader] + 1)
        schedule = serve(situation.problem, order, time_s, route)
    return schedule


def _pushed_into_closure(
    situation: Situation, requests: Sequence[Request], schedule: Schedule
) -> list[int]:
    """The flights that would now wait for their runway to reopen, when another might take them."""
    problem = situation.problem
    route, asked_s = np.array([(request.route, request.time_s) for request in requests]).T
    has_choice = (route != ANY) & (np.diff(problem.chain_start) > 1)
    waits = np.zeros(len(requests), np.bool_)
    for lane, _, end_s in problem.closures.tolist():
        is_on_lane = problem.chains["lane"][schedule.chain] == lane
        waits |= is_on_lane & (asked_s < end_s) & (end_s <= schedule.time)
    return np.flatnonzero(waits & has_choice).tolist()


def _spread(
    draft: Draft, situation: Situation, requests: list[Request], schedule: Schedule
) -> Schedule:
    """A runway that was only guessed is given up, rather than wait long for it."""
    has_choice = np.diff(situation.problem.chain_start) > 1
    for index in np.argsort(schedule.time, kind="stable").tolist():
        own, track = requests[index], situation.tracks[index]
        is_guessed = track.anchor and track.anchor.takes_s and own.rank > Rank.PINNED
        if is_guessed and has_choice[index] and schedule.time[index] > own.time_s + _GUESS_WORTH_S:
            requests[index] = own._replace(route=ANY)
            trial = _serve_requests(situation, requests)
            if trial.time.sum() < schedule.time.sum() - _GUESS_WORTH_S:
                schedule = trial
            else:
                requests[index] = own
    return schedule


def is_open(draft: Draft, situation: Situation, index: int) -> bool:
    """Not yet at its fix nor stable, so flights that are due sooner may still turn up."""
    slot = situation.tracks[index].slot
    is_far = slot is None or slot.landing_s - draft.now_s > draft.airport.live.stable_s
    return bool(is_far and situation.traffic.entry_s[index] > draft.now_s)


def _request(draft: Draft, situation: Situation, index: int) -> Request:
    track, rules = situation.tracks[index], draft.airport.live
    routes = slice(*situation.problem.chain_start[index : index + 2])
    preferred_s = int(situation.traffic.preferred_s[index])
    wish = track.pin or draft.swapped.get(track.callsign)
    own = Wish(track.slot.landing_s, track.slot.runway) if track.slot else None
    route = _route(situation, index, wish, own)
    chains = situation.problem.chains[routes if route == ANY else slice(route, route + 1)]
    earliest_s = int(chains["earliest"].min())
    if not wish and _is_on_final(draft, situation, index, earliest_s):
        # Seen anew, it lands as soon as it can. Otherwise it keeps a stretch that it was given.
        last_s = chains["knee"][0] if track.callsign in draft.causes else NO_LIMIT_S
        is_met = own and earliest_s <= own.landing_s <= min(chains["latest"][0], last_s)
        time_s = own.landing_s if own and is_met else earliest_s
        if not _is_closed(situation, route, time_s):
            return Request(Rank.ON_FINAL, time_s, time_s, route)
    if track.pin:
        time_s = track.pin.landing_s
        route = ANY if _is_closed(situation, route, time_s) else route
        return Request(Rank.PINNED, track.told_s.get("pin", 0), time_s, route)
    if not wish and track.anchor and track.anchor.takes_s and track.anchor.time_s == draft.now_s:
        return _as_estimated(draft, situation, index, track.anchor)
    if (wish := wish or own) is None:
        rank = Rank.REJOINING if "go_around" in track.told_s else Rank.IN_TURN
        return Request(rank, preferred_s, min(preferred_s, int(chains["latest"].max())), ANY)
    time_s, is_frozen = wish.landing_s, wish.landing_s - draft.now_s <= rules.frozen_s
    is_void = route == ANY or _is_closed(situation, route, max(time_s, earliest_s))
    if is_void or (not is_frozen and time_s >= (draft.released_s or NO_LIMIT_S)):
        rank = Rank.REJOINING if is_frozen else Rank.IN_TURN
        return Request(rank, time_s, min(time_s, preferred_s), ANY)
    if track.callsign in draft.swapped:
        return Request(Rank.FROZEN if is_frozen else Rank.IN_TURN, time_s, time_s, route)
    if earliest_s > time_s + rules.slip_s and track.callsign in draft.causes:
        return Request(Rank.REJOINING if is_frozen else Rank.IN_TURN, earliest_s, time_s, route)
    if is_frozen and _is_too_early(draft, track, time_s - int(chains["knee"][0])):
        return Request(Rank.REJOINING, earliest_s, preferred_s, route)
    if not is_frozen and preferred_s < (track.preferred_s or 0) - rules.slip_s:
        return Request(Rank.IN_TURN, time_s, preferred_s, route)
    if is_frozen and _gives_way(draft, track):
        return Request(Rank.REJOINING, time_s, time_s, route)
    return Request(Rank.FROZEN if is_frozen else Rank.IN_TURN, time_s, time_s, route)


def _as_estimated(draft: Draft, situation: Situation, index: int, anchor: Anchor) -> Request:
    """It asks for the time that it is flying. Its turn moves half as far, so as not to flicker."""
    track, time_s = situation.tracks[index], int(situation.traffic.preferred_s[index])
    route = _route(situation, index, Wish(time_s, anchor.runway))
    route = ANY if _is_closed(situation, route, time_s) else route
    if track.slot is None:
        return Request(
            Rank.REJOINING if "go_around" in track.told_s else Rank.IN_TURN, time_s, time_s, route
        )
    turn_s = (time_s + track.slot.landing_s) / 2
    if min(time_s, track.slot.landing_s) - draft.now_s > draft.airport.live.frozen_s:
        return Request(Rank.IN_TURN, turn_s, time_s, route)
    return Request(
        Rank.REJOINING if _gives_way(draft, track) else Rank.FROZEN, turn_s, time_s, route
    )


def _gives_way(draft: Draft, track: Track) -> bool:
    """One that circles, or falls further and further behind, must not drag the others."""
    slipped_s = track.anchor.slipped_s if track.anchor and not track.established else 0
    return track.holding or slipped_s > draft.airport.live.slip_s


def _route(situation: Situation, index: int, *wishes: Wish | None) -> int:
    for wish in filter(None, wishes):
        if (route := situation.route_to(index, wish.runway)) is not None:
            return route
    first, end = situation.problem.chain_start[index : index + 2].tolist()
    return first if end == first + 1 and situation.tracks[index].established else ANY


def _is_on_final(draft: Draft, situation: Situation, index: int, earliest_s: int) -> bool:
    track, anchor = situation.tracks[index], situation.tracks[index].anchor
    final_nm = draft.airport.separation.final_length_nm
    if anchor and anchor.time_s <= draft.now_s and not situation.progress.has_left[index]:
        return min(anchor.distance_nm.values()) <= final_nm
    is_near = earliest_s - draft.now_s <= 3600 * final_nm / _FINAL_KT
    return bool(is_near and track.slot and situation.progress.has_left[index])


def _is_too_early(draft: Draft, track: Track, stretch_s: int) -> bool:
    """A path can be stretched to twice its length before the final approach, but no more."""
    anchor = track.anchor
    if not (anchor and anchor.observed and track.slot and anchor.time_s == draft.now_s):
        return False
    room_nm = anchor.to_go_nm(track.slot.runway) - draft.airport.separation.final_length_nm
    return stretch_s > 3600 * room_nm / (anchor.speed_kt or _FINAL_KT)


def _is_closed(situation: Situation, route: int, time_s: int) -> bool:
    closures = situation.problem.closures
    if route == ANY or not len(closures):
        return False
    on_lane = closures["lane"] == situation.problem.chains["lane"][route]
    return bool((on_lane & (closures["start"] <= time_s) & (time_s < closures["end"])).any())


def _queue_newcomers(draft: Draft, situation: Situation, requests: list[Request]) -> None:
    """A newcomer goes after every settled flight, and before the open ones that are due later."""
    preferred_s, tracks = situation.traffic.preferred_s.tolist(), situation.tracks
    in_turn = [index for index, one in enumerate(requests) if one.rank == Rank.IN_TURN]
    newcomers = [index for index in in_turn if tracks[index].slot is None]
    known = [index for index in in_turn if tracks[index].slot] if newcomers else []
    settled = [index for index in known if not is_open(draft, situation, index)]
    for place, index in enumerate(sorted(newcomers, key=preferred_s.__getitem__), 1):
        ahead = (one for one in known if preferred_s[one] <= preferred_s[index])
        last_s = max((requests[one].turn_s for one in (*settled, *ahead)), default=0)
        requests[index] = requests[index]._replace(turn_s=last_s + place / (len(newcomers) + 1))


def _let_pop_ups_in(
    draft: Draft, situation: Situation, requests: list[Request], schedule: Schedule
) -> Schedule:
    """A newcomer left far behind its FCFS time takes the first turn that the others can bear."""
    tracks, count = situation.tracks, len(requests)
    fair_s = situation.domains.fcfs.time[:count] + draft.airport.max_extra_delay_s
    for index in np.flatnonzero(schedule.time > fair_s).tolist():
        own = requests[index]
        if tracks[index].slot or own.rank != Rank.IN_TURN:
            continue
        limits_s = [
            NO_LIMIT_S if is_open(draft, situation, other) else track.limit_s or 0
            for other, track in enumerate(tracks)
        ]
        bearable_s = np.minimum(limits_s, situation.traffic.latest_s[:count])
        bearable_s = np.maximum(bearable_s, schedule.time)
        turns_s = sorted(one.turn_s for one in requests if one.rank == Rank.IN_TURN)
        for turn_s in (one for one in turns_s if own.time_s <= one < own.turn_s):
            requests[index] = own._replace(turn_s=turn_s - 0.5)
            trial = _serve_requests(situation, requests)
            if (trial.time <= bearable_s).all() and trial.time[index] < schedule.time[index]:
                schedule = trial
                break
            requests[index] = own
    return schedule


def _by_preferred_time(draft: Draft, situation: Situation, requests: list[Request]) -> None:
    for index, (request, track) in enumerate(zip(requests, situation.tracks, strict=True)):
        if request.rank == Rank.IN_TURN and track.callsign not in draft.swapped:
            routes = slice(*situation.problem.chain_start[index : index + 2])
            preferred_s = int(situation.traffic.preferred_s[index])
            time_s = min(preferred_s, int(situation.problem.chains["latest"][routes].max()))
            requests[index] = Request(Rank.IN_TURN, preferred_s, time_s, ANY)


def swapped_pairs(tracks: Sequence[Track]) -> list[tuple[int, int]]:
    """Each follower with its leader."""
    places = {track.callsign: index for index, track in enumerate(tracks)}
    return [
        (index, places[track.behind])
        for index, track in enumerate(tracks)
        if track.behind in places and not track.pin
    ]
