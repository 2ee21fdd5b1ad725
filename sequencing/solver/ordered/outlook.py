"""Judge a partial order: what it has cost, and what the variables still to come are likely to add.

The next few are timed with a smooth guess at their gaps, which misleads a beam less than the true
gaps of a hasty order would. Those beyond count for their worth, and for the price of being late.
"""

from typing import Any, NamedTuple

import numpy as np

from sequencing.jit import inlined, inner
from sequencing.solver.ordered.convex_curves import HINGE, pull, rest
from sequencing.solver.ordered.costs import HINGES_PER_CHAIN, append, cost_at, due
from sequencing.solver.ordered.guide import Guide
from sequencing.solver.ordered.partials import OUTLOOK, Layer, gaps_to, raise_floors
from sequencing.solver.ordered.problem import (
    FOREVER,
    Ints,
    OrderedProblem,
    Records,
    gap_between,
    record,
)
from sequencing.solver.ordered.wide_hinges import MOST_HINGES, flatten

# A queue's stack, how far behind it the next would come, and when that is if nobody hurries.
TRIAL = record("size", "wall", "offset", "free")
_GUESSED_OVERSHOOT_RATES = 2  # Only an overshoot that is certain is charged in full.
_PASSES_PER_SLOT = 16  # Breaks the ties among the many ways to interleave queues.
_FOREBEARS_ONE_IN = 3  # Their share of a standing. A guess can be far out for just one layer.


class Outlook(NamedTuple):
    """Scratch for one child."""

    coming: Ints  # Turns.
    least: Ints  # By chain, as is the next.
    clear: Ints
    trials: Records  # By queue, as are the stacks.
    stacks: Records


def new_outlook(problem: OrderedProblem) -> Outlook:
    chains, queues = len(problem.chains), int(problem.lane_queue.max()) + 1
    return Outlook(
        coming=np.empty(OUTLOOK, np.int64),
        least=np.zeros(chains, np.int64),
        clear=np.zeros(chains, np.int64),
        trials=np.empty(queues, TRIAL),
        stacks=np.empty((queues, MOST_HINGES + HINGES_PER_CHAIN * (OUTLOOK + 3)), HINGE),
    )


@inner
def judge(
    problem: OrderedProblem, guide: Guide, layer: Layer, outlook: Outlook, child: Any, depth: int
) -> None:
    """Work out the child's score and standing. Less is better."""
    _begin_trials(problem, guide, layer, outlook, child)
    count = _list_coming(problem, guide, layer, outlook, child)
    if len(problem.rules):
        raise_floors(problem, layer, child, outlook.least, outlook.clear)
    promise = child["score"] - child["worth"] + _certain(problem, guide, outlook, count)
    if len(outlook.trials) > 1:
        promise += _passed(outlook, count, depth) * guide.slot_cost // _PASSES_PER_SLOT
    promise += _guess(problem, guide, outlook, count, guide.turns[depth + 1 + count])
    lag = (layer.partials[child["parent"]]["standing"] - promise) // _FOREBEARS_ONE_IN
    child["standing"] = promise + lag * (count > 0)


@inlined
def _begin_trials(
    problem: OrderedProblem, guide: Guide, layer: Layer, outlook: Outlook, child: Any
) -> None:
    parent, chain = child["parent"], problem.chains[child["chain"]]
    for queue in range(len(outlook.trials)):
        trial, stack, end = outlook.trials[queue], outlook.stacks[queue], layer.ends[parent, queue]
        is_own = queue == problem.lane_queue[chain["lane"]]
        last, gaps, wall = end["variable"], (0, 0, 0), -FOREVER
        if is_own:
            last, wall = chain["variable"], child["time"]
            gaps = gaps_to(problem, layer, parent, chain)
        elif last >= 0:
            wall = layer.time[parent, last]
        size = flatten(layer.hinges[parent, queue, : end["hinges"]], gaps, wall, stack)
        if is_own:
            size, rise = append(stack, size, wall, chain, 0, problem.overshoot_rate)
            child["score"] = layer.partials[parent]["score"] + rise
        trial["size"], trial["wall"], trial["offset"] = size, wall, guide.hints[last]["after"]
        trial["free"] = rest(stack, size, wall) + trial["offset"]


@inlined
def _list_coming(
    problem: OrderedProblem, guide: Guide, layer: Layer, outlook: Outlook, child: Any
) -> int:
    """Note who is coming, and when gaps would let each come next. Returns how many."""
    parent, chain = child["parent"], problem.chains[child["chain"]]
    queue, count = problem.lane_queue[chain["lane"]], 0
    for place in range(OUTLOOK + 1):
        turn = layer.coming[parent, place]
        if count == OUTLOOK or turn == len(guide.hints):
            break
        variable = guide.turns[turn]["variable"]
        if variable == chain["variable"]:
            continue
        for index in range(problem.chain_start[variable], problem.chain_start[variable + 1]):
            other, least = problem.chains[index], layer.least[parent, index]
            if problem.lane_queue[other["lane"]] == queue:
                least = max(least, child["time"] + gap_between(problem, chain, other))
            outlook.least[index] = least
        outlook.coming[count] = turn
        count += 1
    return count


@inlined
def _certain(problem: OrderedProblem, guide: Guide, outlook: Outlook, count: int) -> int:
    """The overshoot that those coming cannot escape, less the worth that a guess replaces."""
    score = 0
    for place in range(count):
        variable, overshoot = guide.turns[outlook.coming[place]]["variable"], FOREVER
        for index in range(problem.chain_start[variable], problem.chain_start[variable + 1]):
            overshoot = min(overshoot, outlook.least[index] - problem.chains[index]["latest"])
        score += problem.overshoot_rate * max(0, overshoot) - guide.hints[variable]["worth"]
    return score


@inlined
def _passed(outlook: Outlook, count: int, depth: int) -> int:
    """By how many places in all those coming have been passed."""
    places = 0
    for place in range(count):
        places += depth + 1 + place - outlook.coming[place]
    return places


@inlined
def _guess(problem: OrderedProblem, guide: Guide, outlook: Outlook, count: int, beyond: Any) -> int:
    """What those coming will cost, and what they will cost those beyond by ending late."""
    cost, price, others_due = 0, beyond["price"], beyond["due_from"]
    for first in range(count):
        index = _take_next(problem, guide, outlook, first, count)
        chain, least = problem.chains[index], outlook.least[index]
        queue, hint = problem.lane_queue[chain["lane"]], guide.hints[chain["variable"]]
        trial, stack = outlook.trials[queue], outlook.stacks[queue]
        size = hint["before"] + hint["after"]
        if least >= due(chain) and least > max(others_due, trial["free"] + hint["before"] + size):
            # Rather than wait for it, the queue would take one from beyond.
            cost += cost_at(chain, least) + price * size
            continue
        offset, late_rate = trial["offset"] + hint["before"], _GUESSED_OVERSHOOT_RATES * guide.rate
        wall = trial["wall"] = max(trial["wall"], least - offset)
        trial["size"], rise = append(stack, trial["size"], wall, chain, offset, late_rate)
        trial["offset"] += size
        trial["free"] = rest(stack, trial["size"], wall) + trial["offset"]
        cost += rise
    for queue in range(len(outlook.trials)):
        trial, stack = outlook.trials[queue], outlook.stacks[queue]
        if trial["free"] > others_due:
            until = others_due - trial["offset"]
            cost += pull(stack, trial["size"], trial["wall"], until, price)[1]
    return cost


@inlined
def _take_next(
    problem: OrderedProblem, guide: Guide, outlook: Outlook, first: int, count: int
) -> int:
    """The chain that can go soonest, of coming[first:count]. Its variable leaves that range."""
    coming, soonest = outlook.coming, FOREVER
    for queue in range(len(outlook.trials)):
        soonest = min(soonest, outlook.trials[queue]["free"])
    best, best_place, best_time = 0, first, 2 * FOREVER
    for place in range(first, count):
        turn = guide.turns[coming[place]]
        if best_time <= max(soonest, turn["due_from"]):
            break
        variable, own, own_time = turn["variable"], 0, 2 * FOREVER
        for index in range(problem.chain_start[variable], problem.chain_start[variable + 1]):
            free = outlook.trials[problem.lane_queue[problem.chains[index]["lane"]]]["free"]
            time = max(outlook.least[index], free)
            if time < own_time or (time == own_time and outlook.least[index] < outlook.least[own]):
                own, own_time = index, time
        own_time = max(own_time, due(problem.chains[own]))
        if own_time < best_time:
            best, best_place, best_time = own, place, own_time
    for place in range(best_place, first, -1):
        coming[place] = coming[place - 1]
    return best
