"""What a beam knows beforehand: whose turn is when, and what a queue's time is worth then."""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sequencing.by_reference import by_reference
from sequencing.jit import inlined, kernel
from sequencing.solver.ordered.costs import cost_at, due
from sequencing.solver.ordered.likeness import has_like_lanes, twins
from sequencing.solver.ordered.problem import (
    FOREVER,
    Ints,
    OrderedProblem,
    Records,
    Schedule,
    record,
)

# A variable is guessed to keep its queue busy `before` and `after` its time. `worth` is what it
# costs itself and those behind it, at the time expected of it.
HINT = record("twin", "before", "after", "worth")
# From this turn on, none can go before `ready_from` or wants to before `due_from`, and each unit
# that a queue is late costs them `price`.
TURN = record("variable", "ready_from", "due_from", "price")


class Hunch(NamedTuple):
    """How to guess. Beams that guess differently go wrong in different places."""

    # Turns go by due time; by that and a dispatch rule; or by the start's order and that rule.
    turns: Literal["due", "dispatch", "start"]
    short_share: float  # A good order picks short gaps, so a guess is the mean of the shortest.
    price_share: float  # Of the rates of those beyond, for they can still be reordered.
    is_rough: bool = False  # Overlooks short head starts, though a latest time may hang on one.


HUNCHES = (
    Hunch("due", 0.25, 0.4, is_rough=True),
    Hunch("dispatch", 0.15, 0.3),
    Hunch("due", 0.55, 0.6),
    Hunch("dispatch", 0.4, 0.7),
)


class Guide(NamedTuple):
    hints: Records  # By variable.
    turns: Records  # And one more, for the end.
    rate: int  # What a unit of waiting costs a typical variable.
    slot_cost: int  # And what one gap of its lane does.
    is_rough: bool
    has_like_lanes: bool


def new_guide(problem: OrderedProblem, start: Schedule, hunch: Hunch) -> Guide:
    first = problem.chains[problem.chain_start[:-1]]
    by_due = np.lexsort((first["latest"], due(first)))
    hints, turns = np.zeros(len(first), HINT), np.zeros(len(first) + 1, TURN)
    hints["twin"] = twins(problem, first, np.argsort(by_due))
    hints["before"], hints["after"] = _spacing(problem, first, hunch.short_share)
    queues = np.count_nonzero(np.bincount(problem.lane_queue[problem.chains["lane"]]))
    size = (hints["before"] + hints["after"]) // queues
    chains = problem.chains[_order(problem, start, by_due, size, hunch)]
    variables, wish = chains["variable"], np.maximum(due(chains), chains["earliest"])
    due_from = _least_from(wish)
    slots = np.minimum(_packed(due_from, size[variables]), np.sort(start.time))
    time = np.maximum(slots, wish)
    rates = _rate_at(chains, time)
    price = _sum_until(rates, slots <= due_from)
    hints["worth"][variables] = cost_at(chains, time) + (price - rates) * size[variables]
    earliest = np.minimum.reduceat(problem.chains["earliest"], problem.chain_start[:-1])
    turns["variable"][:-1], turns["ready_from"][:-1] = variables, _least_from(earliest[variables])
    turns["due_from"] = np.append(due_from, FOREVER)
    turns["price"][:-1] = price * hunch.price_share / queues
    rate = max(1, int(rates.mean()))
    slot_cost = int(rate * queues * size.mean())
    return Guide(hints, turns, rate, slot_cost, hunch.is_rough, has_like_lanes(problem))


def _order(
    problem: OrderedProblem, start: Schedule, by_due: Ints, size: Ints, hunch: Hunch
) -> Ints:
    """The start's chains, in turn."""
    by_time = np.argsort(start.time, kind="stable")
    order, slots = start.chain[by_time if hunch.turns == "start" else by_due], start.time[by_time]
    if hunch.turns == "dispatch":  # A start that was never searched is later than need be.
        wish = np.maximum(due(problem.chains), problem.chains["earliest"])[order]
        slots = np.minimum(slots, _packed(_least_from(wish), size[by_due]))
    if hunch.turns != "due":
        _dispatch(problem, order, slots, size)
    return order


def _least_from(times: Ints) -> Ints:
    return np.minimum.accumulate(times[::-1])[::-1]


def _packed(ready: Ints, sizes: Ints) -> Ints:
    """When each starts, if they go one by one as soon as they are ready."""
    used = np.cumsum(sizes) - sizes
    starts: Ints = np.maximum.accumulate(ready - used) + used
    return starts


def _sum_until(rates: Ints, is_lull: NDArray[np.bool_]) -> Ints:
    """For each, the sum from it up to the next that follows a lull."""
    totals = np.append(0, np.cumsum(rates))
    lulls = np.append(np.flatnonzero(is_lull), len(rates))
    sums: Ints = totals[lulls[lulls.searchsorted(np.arange(len(rates)), "right")]] - totals[:-1]
    return sums


@inlined
def _rate_at(chain: Any, time: Any) -> Any:
    return cost_at(chain, time + 1) - cost_at(chain, time)


@kernel
def _dispatch(problem: OrderedProblem, order: Ints, slots: Ints, size: Ints) -> None:
    """Let one that is ready pass another if its waiting costs more for its size (Smith's rule)."""
    problem = by_reference(problem)
    for _ in range(len(order)):
        moved = False
        for place in range(len(order) - 1):
            one, other = problem.chains[order[place]], problem.chains[order[place + 1]]
            time = slots[place]
            if max(due(other), other["earliest"]) > time or slots[place + 1] > one["latest"]:
                continue
            loss = _rate_at(one, time) * size[other["variable"]]
            if _rate_at(other, time) * size[one["variable"]] > loss:
                order[place], order[place + 1] = order[place + 1], order[place]
                moved = True
        if not moved:
            break


def _spacing(problem: OrderedProblem, first: Records, share: float) -> tuple[Ints, Ints]:
    """Split the gaps into what each variable needs before it, and what it asks after it."""
    before, after = np.zeros((2, len(first)), np.int64)
    for lane in np.flatnonzero(np.bincount(first["lane"])):
        leads, joined = first["lane"] == lane, problem.lane_queue == problem.lane_queue[lane]
        kinds, followers = first["kind"][leads], problem.chains[joined[problem.chains["lane"]]]
        own = problem.gaps[problem.gap_table[lane, lane]][kinds][:, kinds]
        after[leads] = on_lane = _short(own, share)
        before[leads] = np.maximum(0, _short(own.T - on_lane, share)) // joined.sum()
        if joined.sum() > 1:
            tables = problem.gap_table[lane, followers["lane"]]
            on_any = _short(problem.gaps[tables, kinds[:, None], followers["kind"]], share)
            after[leads] = np.maximum(on_any, on_lane // joined.sum())
    return before, after


def _short(gaps: Ints, share: float) -> Ints:
    last = int(gaps.shape[1] * share)
    totals: Ints = np.partition(gaps, last, axis=1)[:, : last + 1].sum(axis=1)
    return totals // (last + 1)
