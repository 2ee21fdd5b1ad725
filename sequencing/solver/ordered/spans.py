"""Where to cut a schedule into windows. Everything here is by place in the order of time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.solver.ordered.problem import Ints

Flags = NDArray[np.bool_]

MOST_IN_A_WINDOW = 256
_CORE = 16
_LEAST_MARGIN = 3
_MOST_BEFORE = 16
_MOST_AFTER = 24
_OVERLAP = 64  # A beam's last places are built again, for it knew nothing of those behind them.
_BETWEEN = 1  # Places left alone between the windows of a round.


class Span(NamedTuple):
    """A core to reorder, between margins that mostly just shift in time."""

    first: int
    core_first: int
    core_end: int
    end: int


class BeamSpan(NamedTuple):
    """A stretch to build now, and the rest of its queue, which waits to see how soon that ends."""

    now: range
    later: range


def beam_spans(places: range, preferred: Ints, time: Ints, reach: int) -> Iterator[BeamSpan]:
    """Long stretches of these places, cut at lulls. A longer queue is built from its head."""
    first, end = places.start, places.stop
    idle = np.minimum.accumulate(preferred[:end][::-1])[::-1][1:] - time[: end - 1]
    while (least := first + MOST_IN_A_WINDOW // 4) < len(idle):
        # Any lull long enough is as good as a longer one, so the first is taken.
        most = first + MOST_IN_A_WINDOW
        lulls = np.minimum(idle[least : most - 1], 2 * reach)
        if lulls.max() < 2 * reach and most >= end:
            break
        if lulls.max() >= 0:
            cut = least + 1 + int(lulls.argmax())
            yield BeamSpan(range(first, cut), range(0))
        else:
            cut = most + int(np.append(idle[most - 1 :] >= 0, True).argmax())
            yield BeamSpan(range(first, most), range(most - _OVERLAP, cut))
        first = cut
    if first < end:
        yield BeamSpan(range(first, end), range(0))


def tabu_spans(wanted: Flags, costly: Flags, weight: float, rng: Random) -> Iterator[Span]:
    """Windows that do not overlap, over as many of the `wanted` places as they can reach.

    A margin runs on until the queue lets up, since all that wait in it feel what the core does.
    """
    count, places = len(wanted), np.flatnonzero(wanted).tolist()
    is_calm = np.convolve(costly, np.ones(_LEAST_MARGIN))[_LEAST_MARGIN - 1 :] == 0
    calm = [0, *np.flatnonzero(is_calm).tolist(), count]
    # With more effort, cores and margins vary in size, so that no one cut hides a move for good.
    most_scale = min(2.0, max(1.0, weight) ** 0.25)
    free_from, slot = 0, 0
    while slot < len(places):
        scale = rng.uniform(1, most_scale)
        core_first = max(0, places[slot] - rng.randrange(1, _CORE // 2))
        first = min(calm[bisect_right(calm, core_first) - 1], core_first - _LEAST_MARGIN * scale**3)
        first = int(max(0, core_first - _MOST_BEFORE * scale, first))
        if first < free_from:
            slot += 1
            continue
        core_end = core_first + round(_CORE * scale)
        if core_end + _CORE // 4 >= count:
            core_end = count
        end = calm[bisect_left(calm, core_end)] + _LEAST_MARGIN * scale**3
        end = int(min(count, end, core_end + _MOST_AFTER * scale))
        yield Span(first, core_first, core_end, end)
        free_from = end + _BETWEEN
        slot = bisect_left(places, free_from)
