"""When a flight passes each point of a grid of distances, for each landing time it can fly."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.flying.curves import FAST, Approaches, Floats, to_go_nm, to_go_s
from sequencing.flying.trajectory import Slowing, duration_s, slowed_curve, slowing, slowing_s
from sequencing.jit import inner

_MOST_CACHED = 48
_MOST_CACHED_BYTES = 100_000_000


class Passings(NamedTuple):
    """A cache of tables. Slot 0 is for a caller's own use, and the rest are found by number."""

    times_ms: NDArray[np.int32]  # [slot, seconds above the fastest, point]: since the fix.
    holder: NDArray[np.int64]
    grid_nm: Floats
    scratch: Floats
    least_points: int  # Filled in even for a flight whose fix is nearer.


def new_passings(approaches: Approaches, grid_nm: Floats, least_points: int, most: int) -> Passings:
    """With room for the `most` tables that are needed together. More would spill a CPU's cache."""
    options = int((approaches["slowest_s"] - approaches["fastest_s"]).max()) + 1
    slots = int(np.clip(_MOST_CACHED_BYTES // (4 * options * len(grid_nm)), 2, _MOST_CACHED))
    slots = min(slots, most + 1)
    return Passings(
        times_ms=np.empty((slots, options, len(grid_nm)), np.int32),
        holder=np.full(slots, -1, np.int64),
        grid_nm=grid_nm,
        scratch=np.empty((2, len(grid_nm))),
        least_points=least_points,
    )


@inner
def fill_table(passings: Passings, slot: int, approach: Any) -> None:
    grid_nm, table = passings.grid_nm, passings.times_ms[slot]
    since_fix_s, slowed_s = passings.scratch[0], passings.scratch[1]
    fix_nm, whole_s = approach["distance_nm"], approach["whole_s"]
    points = 0
    while points < passings.least_points or grid_nm[points - 1] < fix_nm:
        since_fix_s[points] = whole_s - to_go_s(approach, FAST, grid_nm[points])
        slowed_s[points] = to_go_s(approach, slowed_curve(approach), grid_nm[points])
        points += 1
    near_nm = min(approach["merge_nm"], fix_nm)
    # Duration is interpolated between places of the speed change, two to a step of the grid.
    samples = 1 + int(2 * (fix_nm - near_nm) / (grid_nm[1] - grid_nm[0]))
    step_nm = (fix_nm - near_nm) / samples
    sample, near_s, far_s = (
        1,
        duration_s(approach, near_nm),
        duration_s(approach, near_nm + step_nm),
    )
    for option in range(approach["slowest_s"] - approach["fastest_s"] + 1):
        flown_s = approach["fastest_s"] + option
        while far_s < flown_s and sample < samples:
            sample += 1
            near_s, far_s = far_s, duration_s(approach, near_nm + sample * step_nm)
        share = (flown_s - near_s) / (far_s - near_s) if far_s > near_s else 0.0
        change_nm = near_nm + (sample - 1 + share) * step_nm
        change = slowing(approach, change_nm)
        end_nm = min(change_nm, to_go_nm(approach, slowed_curve(approach), change.end_s))
        slowed, slows = (
            _points_up_to(grid_nm, points, end_nm),
            _points_up_to(grid_nm, points, change_nm),
        )
        row = table[option]
        for point in range(slowed):
            row[point] = 1000 * (flown_s - slowed_s[point])
        _fill_slowing(approach, change, row[slowed:slows], slowed_s[slowed:slows])
        _fill_fast(row[slows:points], since_fix_s[slows:points])


@inner
def _points_up_to(grid_nm: Floats, points: int, nm: float) -> int:
    return min(points, max(0, math.floor((nm - grid_nm[0]) / (grid_nm[1] - grid_nm[0])) + 1))


@inner
def _fill_slowing(approach: Any, change: Slowing, row: NDArray[np.int32], slowed_s: Floats) -> None:
    for point in range(len(row)):
        row[point] = 1000 * slowing_s(approach, change, slowed_s[point])


@inner
def _fill_fast(row: NDArray[np.int32], since_fix_s: Floats) -> None:
    for point in range(len(row)):
        row[point] = 1000 * since_fix_s[point]
