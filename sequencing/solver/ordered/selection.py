"""Which of a layer's children a beam keeps: the most promising that no other dominates."""

from typing import NamedTuple

import numpy as np

from sequencing.jit import inlined, inner
from sequencing.solver.ordered.costs import due
from sequencing.solver.ordered.guide import Guide
from sequencing.solver.ordered.heap import RANKED, drop_first, make_heap, put_off_first
from sequencing.solver.ordered.partials import PARTIAL, Layer, gaps_to, keep
from sequencing.solver.ordered.problem import FOREVER, Ints, OrderedProblem, Records
from sequencing.solver.ordered.wide_hinges import resistance

# Of each coming chain: when it could go at all; from when no rule bars it and it would hurry none;
# the score if it had to go early, the more so the later its place, which samples that cost; and,
# negated, until about when a free rule lets it lead, for there an earlier rival leaves less room.
_TRAITS = 4
_COMPARED = 8  # Of the coming variables.
_FAR_COMPARED = 12  # Turns beyond those, at which only a rule can still tell two orders apart.
# A guess errs alike for orders of the same variables, so each one kept handicaps the next.
_KIN_PER_SLOT = 10
_MOST_HELPED = 25  # A head start is worth no more than if so many, and those beyond, all gained it.


class Brood(NamedTuple):
    children: Records
    ranking: Records
    traits: Ints  # [partial, trait]: less is better in each.
    buckets: Ints  # By `placed`, the last partial order kept; else -1.


def new_brood(problem: OrderedProblem, width: int, branches: int) -> Brood:
    lanes = len(problem.lane_queue)
    return Brood(
        children=np.empty(width * branches * lanes, PARTIAL),
        ranking=np.empty(width * branches * lanes, RANKED),
        traits=np.empty((width, _TRAITS * lanes * (_COMPARED + _FAR_COMPARED)), np.int64),
        buckets=np.empty(4 * width, np.int64),
    )


@inner
def select(
    problem: OrderedProblem,
    guide: Guide,
    layer: Layer,
    following: Layer,
    brood: Brood,
    count: int,
    width: int,
) -> int:
    """Fill the following layer from the first `count` children, best first. Returns its size."""
    buckets, ranking, size = brood.buckets[: 4 * width], brood.ranking[:count], 0
    for bucket in range(len(buckets)):
        buckets[bucket] = -1
    for index in range(count):
        ranking[index]["key"], ranking[index]["item"] = brood.children[index]["standing"], index
    make_heap(ranking)
    while count and size < width:
        child = brood.children[ranking[0]["item"]]
        bucket = child["placed"] % len(buckets)
        kin = _count_kin(following, buckets[bucket], child["placed"])
        key = child["standing"] + kin * guide.slot_cost // _KIN_PER_SLOT
        if key > ranking[0]["key"]:
            put_off_first(ranking, count, key)
            continue
        drop_first(ranking, count)
        count -= 1
        keep(problem, guide, layer, child, following, size)
        following.partials[size]["next"], following.partials[size]["traits"] = buckets[bucket], -1
        if not _is_dominated(problem, guide, following, brood, size):
            buckets[bucket] = size
            size += 1
    return size


@inlined
def _count_kin(layer: Layer, slot: int, placed: int) -> int:
    kin = 0
    while slot >= 0:
        kin += layer.partials[slot]["placed"] == placed
        slot = layer.partials[slot]["next"]
    return kin


@inlined
def _is_dominated(
    problem: OrderedProblem, guide: Guide, layer: Layer, brood: Brood, slot: int
) -> bool:
    """Whether one of its kin is as good in all but a head start too short to make up its lag."""
    partial, rival = layer.partials[slot], layer.partials[slot]["next"]
    price = _MOST_HELPED * guide.rate + guide.turns[layer.coming[slot, 0]]["price"]
    while rival >= 0:
        other = layer.partials[rival]
        if other["placed"] == partial["placed"] and other["score"] <= partial["score"]:
            slack = max(0, partial["standing"] - other["standing"]) // price * guide.is_rough
            for one in (slot, rival):  # Only now, for many never meet their kin.
                if layer.partials[one]["traits"] < 0:
                    _describe(problem, guide, layer, one, brood.traits[one])
            if _is_no_more(brood.traits[rival], brood.traits[slot], partial["traits"], slack):
                return True
        rival = other["next"]
    return False


@inner
def _describe(problem: OrderedProblem, guide: Guide, layer: Layer, slot: int, traits: Ints) -> None:
    count = _describe_near(problem, guide, layer, slot, traits)
    if len(problem.rules):
        count += _describe_far(problem, guide, layer, slot, traits[count:])
    layer.partials[slot]["traits"] = count


@inlined
def _describe_near(
    problem: OrderedProblem, guide: Guide, layer: Layer, slot: int, traits: Ints
) -> int:
    """Write out the traits of the coming variables. Returns how many there are."""
    score, count = layer.partials[slot]["score"], 0
    for place in range(_COMPARED):
        if layer.coming[slot, place] == len(guide.hints):
            break
        variable = guide.turns[layer.coming[slot, place]]["variable"]
        first, end = problem.chain_start[variable], problem.chain_start[variable + 1]
        for index in range(first, end):
            chain, least = problem.chains[index], layer.least[slot, index]
            queue = problem.lane_queue[chain["lane"]]
            hinges = layer.hinges[slot, queue, : layer.ends[slot, queue]["hinges"]]
            free, cost = least, 0
            if len(hinges):
                soon = (
                    due(chain) - 2 * place * guide.hints[variable]["after"] // layer.ends.shape[1]
                )
                free, cost = resistance(hinges, gaps_to(problem, layer, slot, chain), soon)
            clear = layer.clear[slot, index] if len(problem.rules) else -FOREVER
            at = count + _place(guide, layer, slot, queue, index - first)
            traits[at], traits[at + 1] = least, max(least, free, clear)
            traits[at + 2], traits[at + 3] = score + cost, -clear if least < clear else FOREVER
        count += _TRAITS * (end - first)
    return count


@inlined
def _describe_far(
    problem: OrderedProblem, guide: Guide, layer: Layer, slot: int, traits: Ints
) -> int:
    """Likewise for those further on: how far a rule puts each off, beyond its likely time."""
    first_turn, count, queues = layer.coming[slot, _COMPARED], 0, layer.ends.shape[1]
    now = layer.partials[slot]["time"]
    for turn in range(first_turn, min(first_turn + _FAR_COMPARED, len(guide.hints))):
        variable = guide.turns[turn]["variable"]
        if layer.chain[slot, variable] >= 0:
            continue
        likely = now + (_COMPARED + turn - first_turn) * guide.hints[variable]["after"] // queues
        first, end = problem.chain_start[variable], problem.chain_start[variable + 1]
        for index in range(first, end):
            chain, floor = problem.chains[index], layer.floor[slot, index]
            queue = problem.lane_queue[chain["lane"]]
            at = count + _place(guide, layer, slot, queue, index - first)
            traits[at] = floor if floor > max(likely, due(chain)) else -FOREVER
            traits[at + 1] = traits[at + 2] = traits[at + 3] = 0
        count += _TRAITS * (end - first)
    return count


@inlined
def _place(guide: Guide, layer: Layer, slot: int, queue: int, choice: int) -> int:
    """Of a chain's traits. Like lanes go by who ends them, so that mirror images look the same."""
    if not guide.has_like_lanes:
        return _TRAITS * choice
    rank, own = 0, layer.ends[slot, queue]["variable"]
    for other in range(layer.ends.shape[1]):
        last = layer.ends[slot, other]["variable"]
        rank += last < own or (last == own and other < queue)
    return _TRAITS * rank


@inlined
def _is_no_more(one: Ints, other: Ints, count: int, slack: int) -> bool:
    for at in range(0, count, _TRAITS):
        later = max(one[at] - other[at], one[at + 1] - other[at + 1], one[at + 3] - other[at + 3])
        if later > slack or one[at + 2] > other[at + 2]:
            return False
    return True
