"""Beam search: build many orders at once, one variable a layer, and keep the most promising.

It finds orders that lie too many moves away for a local search, such as the batches of like
variables that tight latest times need. It is as wide at each place as the crowding there asks.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.by_reference import by_reference
from sequencing.jit import inlined, inner, kernel
from sequencing.solver.ordered.costs import due
from sequencing.solver.ordered.crowding import choices, crowding
from sequencing.solver.ordered.guide import Guide, Hunch, new_guide
from sequencing.solver.ordered.outlook import Outlook, judge, new_outlook
from sequencing.solver.ordered.partials import OUTLOOK, Layer, least_time, look_ahead, new_layer
from sequencing.solver.ordered.problem import (
    WORST,
    Ints,
    OrderedProblem,
    Records,
    Schedule,
    least_behind,
)
from sequencing.solver.ordered.selection import Brood, new_brood, select
from sequencing.solver.rng import scramble
from sequencing.solver.stop import Stop

USUAL_WIDTH = 24  # At a crowding of 1, with one lane.
_MOST_WIDTH = 4096
_MOST_CELLS = 1 << 21  # Width times chains, which bounds the memory.
_LEAST_CROWDING, _MOST_CROWDING = 0.2, 2.0  # Width follows it within these. The least is a queue's.
_DEEP_CROWDING = 4.0  # From here it follows again, to twice that width, unless lanes are joined.
# A choice of joined lanes multiplies the width by a power of itself, which grows with crowding.
_JOINED_POWER = (1.2, 1.5)
_MOST_JOINED_POWER = 5.2
_AHEAD = 10  # What makes a crowd cheap or dear is settled some places before it.
_BRANCHES = 3  # Variables that may come next, and so many more shared among queues and lanes:
_SHARED_BRANCHES = 4
_CHILDREN_PER_SLICE = 50_000


class Beam(NamedTuple):
    guide: Guide
    outlook: Outlook
    brood: Brood
    even: Layer
    odd: Layer
    widths: Ints  # For each layer.
    branches: int
    most_wait: int  # Waiting longer for one would leave room for another before it.


def beam_search(
    problem: OrderedProblem, start: Schedule, width: int, hunch: Hunch, stop: Stop
) -> Schedule | None:
    """The best order found, at its least times. None if stopped before the end."""
    queues, joined = choices(problem)
    widths = _widths(crowding(problem, start), width, queues, joined)
    widths = np.minimum(widths, max(1, min(_MOST_WIDTH, _MOST_CELLS // len(problem.chains))))
    widest, doublings = int(widths.max()), (width // (2 * USUAL_WIDTH)).bit_length()
    branches = _BRANCHES + round(_SHARED_BRANCHES * joined**0.5 / queues) + doublings
    beam = Beam(
        guide=new_guide(problem, start, hunch),
        outlook=new_outlook(problem),
        brood=new_brood(problem, widest, branches),
        even=new_layer(problem, widest),
        odd=new_layer(problem, widest),
        widths=widths,
        branches=branches,
        most_wait=problem.reach * branches // 12,
    )
    size, per_slice = 1, max(1, _CHILDREN_PER_SLICE // len(beam.brood.children))
    for depth in range(0, len(widths), per_slice):
        if stop():
            return None
        size = _grow(problem, beam, size, depth, min(len(widths), depth + per_slice))
    last = beam.odd if len(widths) % 2 else beam.even
    return Schedule(last.chain[0].copy(), last.time[0].copy())


def _widths(crowd: NDArray[np.float64], width: int, queues: float, joined: float) -> Ints:
    """Each that waits multiplies the orders worth keeping by its choices, most on joined lanes."""
    soon, later = (
        crowd.take(np.arange(len(crowd)) + ahead, mode="clip") for ahead in (_AHEAD // 2, _AHEAD)
    )
    crowd = (soon + np.maximum(crowd, later)) / 2
    power = np.minimum(_JOINED_POWER[0] + _JOINED_POWER[1] * crowd, _MOST_JOINED_POWER)
    ways = min(joined, 2) ** power
    ways *= queues ** np.clip((crowd - 1) / 2, 0, 0.5)
    ways *= np.clip(crowd, _LEAST_CROWDING * min(queues, 4), _MOST_CROWDING)
    ways *= np.clip(crowd / _DEEP_CROWDING, 1, 2 / min(joined, 2))
    widths: Ints = np.ceil(width * ways).astype(np.int64)
    return widths


@kernel
def _grow(problem: OrderedProblem, beam: Beam, size: int, start: int, end: int) -> int:
    problem, guide, brood = (
        by_reference(problem),
        by_reference(beam.guide),
        by_reference(beam.brood),
    )
    even, odd, outlook = by_reference(beam.even), by_reference(beam.odd), by_reference(beam.outlook)
    if start == 0:
        look_ahead(problem, guide, even, 0, 0)
    for depth in range(start, end):
        layer, following = (odd, even) if depth % 2 else (even, odd)
        count, limits = 0, (beam.branches, beam.most_wait)
        for parent in range(size):
            count = _branch(problem, guide, layer, parent, brood, count, limits)
        for index in range(count):
            judge(problem, guide, layer, outlook, brood.children[index], depth)
        size = select(problem, guide, layer, following, brood, count, beam.widths[depth])
    return size


@inner
def _branch(
    problem: OrderedProblem,
    guide: Guide,
    layer: Layer,
    parent: int,
    brood: Brood,
    count: int,
    limits: tuple[int, int],
) -> int:
    """Add the parent's children to the `count` that there are. Returns the new count."""
    (branches, most_wait), partial, limit = limits, layer.partials[parent], WORST
    first = count
    for turn in range(layer.coming[parent, 0], len(guide.hints)):
        variable = guide.turns[turn]["variable"]
        twin = guide.hints[variable]["twin"]
        if layer.chain[parent, variable] >= 0 or (twin >= 0 and layer.chain[parent, twin] < 0):
            continue
        before, own_limit, is_known = count, limit, turn <= layer.coming[parent, OUTLOOK]
        is_late = guide.turns[turn]["ready_from"] > limit
        if branches == 0 or (is_late and not (is_known and len(problem.rules))):
            break
        for index in range(problem.chain_start[variable], problem.chain_start[variable + 1]):
            time = (
                layer.least[parent, index]
                if is_known
                else least_time(problem, layer, parent, index)
            )
            if time <= own_limit or _is_threatened(
                problem, brood.children[first:before], index, time
            ):
                child = brood.children[count]
                child["parent"], child["chain"], child["time"] = parent, index, time
                child["placed"] = partial["placed"] ^ _hash(variable)
                child["worth"] = partial["worth"] + guide.hints[variable]["worth"]
                limit = min(limit, max(time, due(problem.chains[index])) + most_wait)
                count += 1
        branches -= count > before
    return count


@inlined
def _is_threatened(problem: OrderedProblem, siblings: Records, chain: int, time: int) -> bool:
    """Whether one that could go sooner would, by a rule, put this chain off beyond `time`."""
    for index in range(problem.rule_start[chain], problem.rule_start[chain + 1]):
        rule = problem.rules[index]
        if rule["free"]:
            continue
        for sibling in siblings:
            if (
                sibling["chain"] == rule["other"]
                and least_behind(problem, rule["behind"], sibling["time"]) > time
            ):
                return True
    return False


@inlined
def _hash(number: int) -> Any:
    return np.int64(scramble(np.uint64(number + 1)) >> np.uint64(8))
