"""The door to the ordered search: problems and their starts in, better schedules out."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np

from sequencing.solver.executor import Executor, Threads, solve_together
from sequencing.solver.ordered.build import build_ordered
from sequencing.solver.ordered.costs import CHAIN, RATES
from sequencing.solver.ordered.greedy import first_come
from sequencing.solver.ordered.problem import OrderedProblem, Schedule
from sequencing.solver.ordered.rolling import Rolling
from sequencing.solver.stop import Stop

# Told after each round how much of the work is done, from 0 to 1, and the score so far.
Progress = Callable[[float, int], None]

_MOST_WEIGHT = 256.0


def improve(
    starts: Sequence[tuple[OrderedProblem, Schedule]],
    executor: Executor,
    stop: Stop,
    *,
    seed: int = 0,
    effort: float = 1.0,
    progress: Progress | None = None,
) -> list[Schedule]:
    """Search independent problems together, so that their windows share the executor.

    With a time limit in `stop`, search until then; otherwise do `effort` times the default work.
    """
    searches = [Rolling(problem, start, seed) for problem, start in starts]
    time_limit_s = stop.remaining_s
    spent = 0.0
    for weight in _stages(effort if time_limit_s is None else float("inf")):
        active = [search for search in searches if not search.is_optimal]
        if stop() or not active:
            break
        for search in active:
            search.begin_stage(weight)
        while not stop() and _run_round(active, executor, stop):
            if progress:
                if time_limit_s:
                    done = 1 - (stop.remaining_s or 0) / time_limit_s
                else:
                    done = (spent + weight * min(one.stage_done for one in active)) / effort
                progress(done, sum(search.score for search in searches))
        spent += weight
    return [search.schedule for search in searches]


def _stages(effort: float) -> Iterator[float]:
    """Weights that double and sum to `effort`: a good answer comes early, a better one later."""
    weight = 1.0
    while effort > 0:
        yield min(weight, effort)
        effort -= weight
        weight = min(2 * weight, _MOST_WEIGHT)


def _run_round(searches: Sequence[Rolling], executor: Executor, stop: Stop) -> bool:
    rounds = [search.next_round() for search in searches]
    if not any(rounds):
        return False
    for search, answers in zip(searches, solve_together(executor, rounds, stop), strict=True):
        search.merge(answers)
    return True


@cache
def warm_up() -> None:
    """Compile or load the search's kernels now, rather than within some time limit."""
    chains = np.zeros(3, CHAIN)
    # The dearest comes last, so that there is a better order to find and to merge.
    chains["variable"], chains["latest"], chains[list(RATES)] = range(3), 9, np.arange(1, 4)
    problem = build_ordered(chains, 1, {(0, 0): [[2]]})
    improve([(problem, first_come(problem))], Threads(), Stop(), effort=0.1)
