"""The door to the proof: problems and their schedules in, bounds and no worse schedules out."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from sequencing.solver.bound.piece import Piece, first_lessons
from sequencing.solver.bound.proof import Proof
from sequencing.solver.bound.shapes import in_unit, time_unit
from sequencing.solver.executor import Executor, solve_together
from sequencing.solver.ordered.build import build_ordered
from sequencing.solver.ordered.costs import CHAIN, RATES
from sequencing.solver.ordered.greedy import first_come
from sequencing.solver.ordered.problem import WORST, OrderedProblem, Schedule
from sequencing.solver.ordered.search import improve
from sequencing.solver.stop import Stop, Untimed

# Told after each round how much of the work is done, from 0 to 1, the score and the bound.
Progress = Callable[[float, int, int], None]

_WORK = 12 * 10**9  # At the default effort, for up to _VARIABLES. Longer problems get more.
_VARIABLES = 1500
_SEARCH_WORK = 400_000  # About what the default search takes for each variable.
_FEWEST_SEARCHED = 150  # A smaller problem takes the search about as long.


class Proved(NamedTuple):
    schedule: Schedule
    bound: int  # No schedule scores less.


def prove(
    starts: Sequence[tuple[OrderedProblem, Schedule]],
    executor: Executor,
    stop: Stop,
    *,
    seed: int = 0,
    effort: float = 1.0,
    progress: Progress = lambda *_: None,
) -> list[Proved]:
    """Let the proof and the search take turns, each longer than the last, until they meet.

    With a time limit in `stop`, that is the only other end; otherwise `effort` sets the work.
    """
    units = [time_unit(*one) for one in starts]
    proofs = [
        Proof(in_unit(problem, unit), Schedule(start.chain, start.time // unit))
        for (problem, start), unit in zip(starts, units, strict=True)
    ]
    work = effort * _WORK * max(1, _variables(proofs) / _VARIABLES)
    budget = _Budget(proofs, stop, work)
    for level in count():
        while budget.is_left and _run_round(_unproved(proofs), level, executor, budget):
            progress(
                budget.done, sum(one.score for one in proofs), sum(one.bound for one in proofs)
            )
        if not budget.is_left or not _unproved(proofs):
            break
        _search(_unproved(proofs), executor, budget, seed + level + 1, 2**level)
    return [
        Proved(Schedule(proof.schedule.chain, proof.schedule.time * unit), proof.bound)
        for proof, unit in zip(proofs, units, strict=True)
    ]


class _Budget:
    """A time limit, or else counted work, so that one seed gives one answer."""

    def __init__(self, proofs: Sequence[Proof], stop: Stop, work: float) -> None:
        self.stop, self.searched = stop, 0.0
        self._proofs, self._time_limit_s = proofs, stop.remaining_s
        self._work = min(work, WORST) if self._time_limit_s is None else WORST

    @property
    def work_left(self) -> float:
        return max(0, self._work - self.searched - sum(one.work for one in self._proofs))

    @property
    def is_left(self) -> bool:
        return self.work_left >= 1 and not self.stop()

    @property
    def done(self) -> float:
        if self._time_limit_s:
            return 1 - (self.stop.remaining_s or 0) / self._time_limit_s
        return 1 - self.work_left / self._work


def _unproved(proofs: Sequence[Proof]) -> list[Proof]:
    return [proof for proof in proofs if proof.bound < proof.score]


def _variables(proofs: Sequence[Proof]) -> int:
    return sum(len(proof.schedule.time) for proof in proofs)


def _search(
    proofs: Sequence[Proof], executor: Executor, budget: _Budget, seed: int, effort: float
) -> None:
    starts = [(proof.problem, proof.schedule) for proof in proofs]
    work = _SEARCH_WORK * max(_FEWEST_SEARCHED, _variables(proofs))
    effort = min(effort, budget.work_left / work)
    budget.searched += effort * work
    found = improve(starts, executor, Untimed(budget.stop), seed=seed % 2**64, effort=effort)
    for proof, schedule in zip(proofs, found, strict=True):
        proof.offer(schedule)


def _run_round(proofs: Sequence[Proof], level: int, executor: Executor, budget: _Budget) -> bool:
    """The pieces share the work that is left, by their sizes."""
    rounds = [proof.next_round(level) for proof in proofs]
    if not any(rounds):
        return False
    each = int(budget.work_left) // sum(len(piece.start.time) for one in rounds for piece in one)
    rounds = [
        [replace(piece, most_work=each * len(piece.start.time)) for piece in one] for one in rounds
    ]
    for proof, answers in zip(proofs, solve_together(executor, rounds, budget.stop), strict=True):
        proof.merge(answers)
    return True


@cache
def warm_up() -> None:
    """Compile or load the proof's kernels now, rather than within some time limit."""
    chains = np.zeros(3, CHAIN)
    chains["variable"], chains["latest"], chains[list(RATES)] = range(3), 9, 1
    problem = build_ordered(chains, 1, {(0, 0): [[2]]})
    start = first_come(problem)
    Proof(problem, start)
    # With one iteration, the prices leave work for the exact search.
    Piece(problem, start, first_lessons(np.zeros(3)), 1, 4).solve(Stop())
