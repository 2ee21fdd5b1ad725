"""The curves of the in-trail rules: a follower's least landing time for each of its leader's.

A later option is nowhere ahead of an earlier one, so one pass through both flights' options
finds the whole curve. Leader and follower are lines of the stream in trail_pairs.py.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.jit import inlined, inner
from sequencing.solver.ordered.problem import FOREVER, Ints, Records, record

MARGIN_MS = 250  # Covers how far separation can dip between two points of the grid.
COUNTS = record("pairs", "curves", "steps")


class Found(NamedTuple):
    pairs: Ints
    step_start: Ints
    steps: Records
    counts: Records


@inlined
def route_lack_ms(leader: NDArray[np.int32], follower: NDArray[np.int32]) -> Any:
    """By how much the follower is too soon at worst, if both left the fix at the same time."""
    worst = np.int32(-(2**31))
    for point in range(len(leader)):
        worst = max(worst, np.int32(leader[point] - follower[point]))
    return np.int64(worst) + MARGIN_MS if len(leader) else -1000 * FOREVER


@inlined
def lack_at_fix_s(leader: Any, follower: Any) -> Any:
    return leader["fix_time"] + leader["clear_s"] - follower["fix_time"]


@inner
def fix_curve(found: Found, leader: Any, follower: Any) -> None:
    """Only holding moves a flight's time at the fix, and holding begins where speed ends."""
    lack_s = lack_at_fix_s(leader, follower)
    if lack_s > 0:
        _add_step(found, -FOREVER, follower["slowest"] + lack_s, 0)
        _add_step(found, leader["slowest"], follower["slowest"] + lack_s, 1)
    else:
        _add_step(found, leader["slowest"] - lack_s + 1, follower["slowest"] + 1, 1)
    _end_curve(found)


class Leg(NamedTuple):
    points: int
    apart: int
    runway_gap_s: int
    with_fix_rule: bool


@inner
def trail_curve(
    found: Found, leader: Any, follower: Any, table: Any, follower_table: Any, leg: Leg
) -> None:
    offset_ms = 1000 * (leader["fix_time"] - follower["fix_time"])
    fix_lack_ms = 1000 * (lack_at_fix_s(leader, follower) if leg.with_fix_rule else -FOREVER)
    last_option = follower["slowest"] - follower["fastest"]
    time, option, compared, route_ms = leader["fastest"], 0, -1, 0
    while True:
        flown = min(time, leader["slowest"]) - leader["fastest"]
        if flown + option != compared:  # Neither ever falls.
            compared, row = flown + option, table[flown, : leg.points]
            route_ms = offset_ms + route_lack_ms(row, follower_table[option, leg.apart :])
        hold_ms = 1000 * max(0, time - leader["slowest"])
        lack_ms = max(route_ms, fix_lack_ms) + hold_ms
        if lack_ms > 0 and option < last_option:
            # To land a second later puts it at most a second later anywhere.
            option = min(last_option, option + max(1, lack_ms // 1000))
            option = last_option if fix_lack_ms + hold_ms > 0 else option
            continue
        least = follower["fastest"] + option + max(0, (lack_ms + 999) // 1000)
        leader_holds = time >= leader["slowest"]
        both_hold = leader_holds and lack_ms > 0
        _extend_curve(
            found, time, least, max(follower["fastest"], time + leg.runway_gap_s), both_hold
        )
        if both_hold or lack_ms < -500 * FOREVER:
            break
        if leader_holds and lack_ms <= -2000:
            _extend_curve(
                found, time + 1, least, max(follower["fastest"], time + 1 + leg.runway_gap_s), False
            )
            time += -lack_ms // 1000
        time += 1
    _end_curve(found)


@inner
def _extend_curve(found: Found, time: int, least: int, implied: int, rises: bool) -> None:
    """Make the curve `least` at `time`. Other rules ensure `implied`, so less is all one."""
    counts = found.counts[0]
    if counts["steps"] == found.step_start[counts["curves"]]:
        if least > implied:
            _add_step(found, time, least, np.int64(rises))
        return
    step = found.steps[counts["steps"] - 1]
    now = step["value"] + step["slope"] * (time - step["start"])
    if max(now, least) <= implied or (now == least and (step["slope"] or not rises)):
        return
    if time == step["start"] + 1 and least == step["value"] + 1:
        step["slope"] = 1
    else:
        _add_step(found, time, least, np.int64(rises))


@inlined
def _add_step(found: Found, start: int, value: int, slope: Any) -> None:
    step = found.steps[found.counts[0]["steps"]]
    step["start"], step["value"], step["slope"] = start, value, slope
    found.counts[0]["steps"] += 1


@inlined
def _end_curve(found: Found) -> None:
    counts = found.counts[0]
    counts["curves"] += 1
    found.step_start[counts["curves"]] = counts["steps"]


@inlined
def add_pair(found: Found, one: Any, other: Any, curve: int, free: bool) -> None:
    """Join two routes by this curve and the next."""
    counts = found.counts[0]
    pair = found.pairs[counts["pairs"]]
    pair[0], pair[1], pair[4] = one["route"], other["route"], free
    pair[2], pair[3] = curve, curve + 1
    counts["pairs"] += 1
