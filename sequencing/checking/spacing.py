"""The checker's rules between two flights, measured on their tracks second by second."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from sequencing.flying.periods import periods_of
from sequencing.flying.traffic import Traffic
from sequencing.flying.trajectory import Floats, track_nm
from sequencing.model.clock import from_seconds, iso
from sequencing.model.plan import Conflict
from sequencing.separation.minima import Minima, runway_minima

_TOLERANCE_NM = 0.001


class Flown(NamedTuple):
    landing_s: int
    fix_s: int
    flight: int
    route: int
    runway: str


class _Track(NamedTuple):
    flown: Flown
    fix: int
    distance_nm: Floats  # At each second from the fix on.
    final_s: int  # The first second on final.
    near_s: int  # The first second at which a rule on final could bind it as a follower.


def check_spacing(traffic: Traffic, flights: Sequence[Flown]) -> list[Conflict]:
    runways = {flown.runway for flown in flights}
    periods = periods_of(traffic.airport)
    minima = {
        (period, *pair): runway_minima(airport, *pair)
        for period, airport in enumerate(periods.airports)
        for pair in product(runways, runways)
    }
    in_force = list(filter(None, minima.values()))
    wakes = set(traffic.wakes)
    pairs = product(set(in_force), wakes, wakes)
    share = float(traffic.approaches["wake_share"].max(initial=1))
    widest_nm = max(
        (r.between(traffic.wake_rules, a, b, share).distance_nm for r, a, b in pairs), default=0
    )
    longest_s = max(
        int(traffic.approaches["slowest_s"].max()), *(one.time_s for one in in_force), 0
    )
    conflicts: list[Conflict] = []
    ahead: deque[_Track] = deque()
    in_order = sorted(flights)
    landed_in = periods.at([flown.landing_s for flown in in_order]).tolist()
    for flown, period in zip(in_order, landed_in, strict=True):
        follower = _fly(traffic, flown, widest_nm)
        while ahead and ahead[0].flown.landing_s + longest_s < flown.landing_s:
            ahead.popleft()
        has_landed = bool(traffic.landed[flown.flight])
        for leader in ahead:
            if has_landed and traffic.landed[leader.flown.flight]:
                continue
            landed_s = leader.flown.landing_s
            rules = minima[period, leader.flown.runway, flown.runway]
            if rules and (landed_s >= follower.near_s or flown.landing_s - landed_s < rules.time_s):
                conflicts += _on_final(traffic, leader, follower, rules)
            if leader.fix == follower.fix >= 0 and landed_s > flown.fix_s:
                conflicts += _in_trail(traffic, leader, follower)
        ahead.append(follower)
    return conflicts


def _fly(traffic: Traffic, flown: Flown, widest_nm: float) -> _Track:
    track = track_nm(traffic.approaches, flown.route, flown.landing_s - flown.fix_s)
    final_nm = traffic.airport.separation.final_length_nm
    within = track[::-1].searchsorted((final_nm, final_nm + widest_nm), "right").tolist()
    final_s, near_s = (flown.landing_s + 1 - seconds for seconds in within)
    return _Track(flown, int(traffic.fix[flown.flight]), track, final_s, near_s)


def _closest(leader: _Track, follower: _Track, start_s: int, end_s: int) -> tuple[float, int]:
    """How far behind the follower is at the least, and when, while both are past their fixes."""
    leader_s, follower_s = leader.flown.fix_s, follower.flown.fix_s
    start_s = max(start_s, leader_s, follower_s)
    if start_s >= end_s:
        return np.inf, 0
    apart_nm = (
        follower.distance_nm[start_s - follower_s : end_s - follower_s]
        - leader.distance_nm[start_s - leader_s : end_s - leader_s]
    )
    second = int(apart_nm.argmin())
    return float(apart_nm[second]), start_s + second


def _on_final(
    traffic: Traffic, leader: _Track, follower: _Track, rules: Minima
) -> Iterator[Conflict]:
    wakes = traffic.wakes[leader.flown.flight], traffic.wakes[follower.flown.flight]
    share = traffic.approaches["wake_share"][follower.flown.route]
    needed = rules.between(traffic.wake_rules, *wakes, share)
    gap_s = follower.flown.landing_s - leader.flown.landing_s
    if gap_s < needed.time_s:
        text = f"lands {gap_s} s behind {{}}; {needed.time_s} s are needed"
        yield _conflict(traffic, needed.time_rule, leader, follower, text)
    apart_nm, when_s = _closest(leader, follower, leader.final_s, leader.flown.landing_s + 1)
    if needed.distance_nm > 0 and apart_nm < needed.distance_nm - _TOLERANCE_NM:
        text = _too_close(apart_nm, "on final", when_s, needed.distance_nm)
        yield _conflict(traffic, needed.distance_rule, leader, follower, text)


def _in_trail(traffic: Traffic, leader: _Track, follower: _Track) -> Iterator[Conflict]:
    radar_nm = traffic.airport.separation.radar_nm
    first, second = (
        (leader, follower) if leader.flown.fix_s <= follower.flown.fix_s else (follower, leader)
    )
    if second.flown.fix_s < first.flown.landing_s:
        gone_nm = first.distance_nm[0] - first.distance_nm[second.flown.fix_s - first.flown.fix_s]
        if gone_nm < radar_nm - _TOLERANCE_NM:
            text = _too_close(gone_nm, "at the fix", second.flown.fix_s, radar_nm)
            yield _conflict(traffic, "fix", first, second, text)
    if leader.flown.runway == follower.flown.runway:
        apart_nm, when_s = _closest(leader, follower, leader.flown.fix_s, leader.final_s)
        if apart_nm < radar_nm - _TOLERANCE_NM:
            text = _too_close(apart_nm, "on their route", when_s, radar_nm)
            yield _conflict(traffic, "in_trail", leader, follower, text)


def _too_close(apart_nm: float, where: str, when_s: int, needed_nm: float) -> str:
    side = f"{apart_nm:.2f} NM behind" if apart_nm >= 0 else f"{-apart_nm:.2f} NM ahead of"
    when = iso(from_seconds(when_s))
    return f"is {side} {{}} {where} at {when}; it must be {round(needed_nm, 2):g} NM behind"


def _conflict(traffic: Traffic, rule: str, leader: _Track, follower: _Track, text: str) -> Conflict:
    """`text` tells of the follower, with {} for the leader's callsign."""
    first, second = (traffic.flights[one.flown.flight].callsign for one in (leader, follower))
    return Conflict(rule=rule, callsigns=(first, second), message=f"{second} {text.format(first)}")
