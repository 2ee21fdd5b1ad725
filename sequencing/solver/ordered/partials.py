"""The partial orders of a beam search, and how one grows by a variable.

Variables are placed at their least times. What they would gain by being later is kept as hinges
for each queue (wide_hinges.py), so a partial order's score is that of its best timing.
"""

from typing import Any, NamedTuple

import numpy as np

from sequencing.jit import inlined, inner
from sequencing.solver.ordered.costs import HINGES_PER_CHAIN
from sequencing.solver.ordered.greedy import clear_of_rules
from sequencing.solver.ordered.guide import Guide
from sequencing.solver.ordered.problem import (
    FOREVER,
    Ints,
    OrderedProblem,
    Records,
    Schedule,
    first_open,
    gap_between,
    least_behind,
    record,
)
from sequencing.solver.ordered.wide_hinges import MOST_HINGES, WIDE_HINGE, Three, follow

OUTLOOK = 10  # Unplaced variables whose cost is guessed at.

# A partial order is its `parent`, and then `chain` at `time`. `placed` hashes its variables, and
# `worth` sums theirs. It is ranked by `standing`: what it promises, steadied by what its forebears
# did. `next` is the next one in its bucket, and `traits` counts those written out for it, or is -1.
PARTIAL = record(
    "parent", "chain", "time", "placed", "worth", "score", "standing", "next", "traits"
)
END = record("variable", "hinges")  # The last in a queue, or -1; and how many hinges it has.


class Layer(NamedTuple):
    partials: Records
    ends: Records  # [partial, queue]
    hinges: Records  # [partial, queue, hinge]
    chain: Ints  # [partial, variable]; -1 if unplaced.
    time: Ints
    leader: Ints  # The variable before it in its queue, or -1.
    floor: Ints  # [partial, chain]: its least time under the rules of those placed,
    clear: Ints  # and from when it follows those that a free rule would still let it lead.
    coming: Ints  # [partial, place]: the turns of the first unplaced variables,
    least: Ints  # [partial, chain]: and when each chain of theirs could come next.


def new_layer(problem: OrderedProblem, width: int) -> Layer:
    """A layer whose first partial order is the empty one."""
    variables, queues = len(problem.chain_start) - 1, int(problem.lane_queue.max()) + 1
    chain, time, leader = np.empty((3, width, variables), np.int64)
    floor, clear, least = np.empty((3, width, len(problem.chains)), np.int64)
    ends, coming = np.empty((width, queues), END), np.empty((width, OUTLOOK + 1), np.int64)
    chain[0], floor[0], clear[0], ends[0] = -1, problem.chains["earliest"], -FOREVER, (-1, 0)
    hinges = np.empty((width, queues, MOST_HINGES + HINGES_PER_CHAIN), WIDE_HINGE)
    partials = np.zeros(width, PARTIAL)
    return Layer(partials, ends, hinges, chain, time, leader, floor, clear, coming, least)


@inner
def look_ahead(problem: OrderedProblem, guide: Guide, layer: Layer, slot: int, turn: int) -> None:
    """List who is coming, of whom none has a turn before `turn`. Past the last, list the end."""
    for place in range(OUTLOOK + 1):
        while turn < len(guide.hints) and layer.chain[slot, guide.turns[turn]["variable"]] >= 0:
            turn += 1
        layer.coming[slot, place] = turn
        if turn < len(guide.hints):
            variable = guide.turns[turn]["variable"]
            for index in range(problem.chain_start[variable], problem.chain_start[variable + 1]):
                layer.least[slot, index] = least_time(problem, layer, slot, index)
            turn += 1


@inner
def least_time(problem: OrderedProblem, layer: Layer, slot: int, index: int) -> int:
    """When a chain can be at the soonest, if it comes next."""
    chain, time = problem.chains[index], layer.floor[slot, index]
    leader = layer.ends[slot, problem.lane_queue[chain["lane"]]]["variable"]
    while leader >= 0 and layer.time[slot, leader] + problem.reach > time:
        gap = gap_between(problem, problem.chains[layer.chain[slot, leader]], chain)
        time = max(time, layer.time[slot, leader] + gap)
        leader = layer.leader[slot, leader]
    if len(problem.rules) and time < layer.clear[slot, index]:
        return clear_of_rules(problem, Schedule(layer.chain[slot], layer.time[slot]), index, time)
    return first_open(problem, chain["lane"], time)


@inlined
def gaps_to(problem: OrderedProblem, layer: Layer, slot: int, chain: Any) -> Three:
    """From each of the last three of its queue."""
    leader = layer.ends[slot, problem.lane_queue[chain["lane"]]]["variable"]
    last, leader = _gap_from(problem, layer, slot, leader, chain)
    second, leader = _gap_from(problem, layer, slot, leader, chain)
    return last, second, _gap_from(problem, layer, slot, leader, chain)[0]


@inlined
def _gap_from(problem: OrderedProblem, layer: Layer, slot: int, leader: int, chain: Any) -> Any:
    if leader < 0:
        return 0, leader
    gap = gap_between(problem, problem.chains[layer.chain[slot, leader]], chain)
    return gap, layer.leader[slot, leader]


@inner
def raise_floors(
    problem: OrderedProblem, layer: Layer, child: Any, floors: Ints, clear: Ints
) -> None:
    """Apply the child's rules to the least times of the unplaced variables' chains."""
    for index in range(problem.rule_start[child["chain"]], problem.rule_start[child["chain"] + 1]):
        rule = problem.rules[index]
        other = rule["other"]
        if layer.chain[child["parent"], problem.chains[other]["variable"]] >= 0:
            continue
        least = least_behind(problem, rule["ahead"], child["time"])
        if least <= floors[other]:
            continue
        if rule["free"] and least_behind(problem, rule["behind"], floors[other]) <= child["time"]:
            clear[other] = max(clear[other], least)
        else:
            floors[other] = least


@inner
def keep(
    problem: OrderedProblem, guide: Guide, layer: Layer, child: Any, following: Layer, slot: int
) -> None:
    """Make the child a partial order of the following layer."""
    parent, chain = child["parent"], problem.chains[child["chain"]]
    _copy(layer.chain[parent], following.chain[slot])
    _copy(layer.time[parent], following.time[slot])
    _copy(layer.leader[parent], following.leader[slot])
    _copy(layer.floor[parent], following.floor[slot])
    if len(problem.rules):
        _copy(layer.clear[parent], following.clear[slot])
        raise_floors(problem, layer, child, following.floor[slot], following.clear[slot])
    following.partials[slot], variable = child, chain["variable"]
    following.chain[slot, variable], following.time[slot, variable] = child["chain"], child["time"]
    for queue in range(layer.ends.shape[1]):
        old, end = layer.ends[parent, queue], following.ends[slot, queue]
        hinges, target = layer.hinges[parent, queue, : old["hinges"]], following.hinges[slot, queue]
        if queue == problem.lane_queue[chain["lane"]]:
            last = following.leader[slot, variable] = old["variable"]
            second = layer.leader[parent, last] if last >= 0 else -1
            walls = (child["time"], _time_of(layer, parent, last), _time_of(layer, parent, second))
            gaps = gaps_to(problem, layer, parent, chain)
            end["variable"] = variable
            end["hinges"] = follow(hinges, gaps, walls, chain, problem.overshoot_rate, target)
        else:
            following.ends[slot, queue] = old
            _copy(hinges, target)
    look_ahead(problem, guide, following, slot, layer.coming[parent, 0])


@inlined
def _time_of(layer: Layer, slot: int, variable: int) -> Any:
    return layer.time[slot, variable] if variable >= 0 else FOREVER


@inner
def _copy(source: Records, target: Records) -> None:
    for index in range(len(source)):
        target[index] = source[index]
