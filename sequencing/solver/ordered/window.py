"""A window: a small problem with its start and its budget, solved the same way everywhere."""

from dataclasses import dataclass

import numpy as np

from sequencing.solver.ordered import tabu as order_tabu
from sequencing.solver.ordered.beam import beam_search
from sequencing.solver.ordered.costs import due
from sequencing.solver.ordered.crowding import choices
from sequencing.solver.ordered.guide import HUNCHES
from sequencing.solver.ordered.problem import OrderedProblem, Schedule
from sequencing.solver.ordered.retime import retimed
from sequencing.solver.ordered.score import total_score
from sequencing.solver.ordered.splice import best_of_both
from sequencing.solver.stop import Stop

_MOST_BEAMS = 4
_SECOND_NARROWER = 5
_FAR = 12  # Places behind its due turn, from which a variable is out of the sight of a beam.
_ITERATIONS_PER_SLICE = 100


@dataclass(frozen=True)
class Window:
    """The answer depends on these fields alone, unless the search is stopped early."""

    problem: OrderedProblem
    start: Schedule
    core: tuple[int, int]  # The range of variables whose order is searched.
    seed: int  # It also picks the beam's hunch.
    beam_width: int = 0
    iterations: int = 0  # Of the tabu search on the order.

    def solve(self, stop: Stop) -> Schedule:
        """The best schedule found, which is never worse than the start."""
        problem, best = self.problem, self.start
        if self.beam_width:
            best = self._build(stop)
        if self.iterations:
            # From the beam's order even if that is worse, for it lies in another valley.
            best = self._reorder(best, stop)
        if self.beam_width:
            best = best_of_both(problem, self.start, best)
        return best

    def _build(self, stop: Stop) -> Schedule:
        """On joined lanes a hunch may go wrong at any width, so a narrow beam tries the next."""
        best = self._follow(self.seed, self.beam_width, stop)
        if choices(self.problem).joined > 1:
            second = self._follow(self.seed + 1, max(1, self.beam_width // _SECOND_NARROWER), stop)
            best = best_of_both(self.problem, best, second)
        return best

    def _follow(self, seed: int, width: int, stop: Stop) -> Schedule:
        """In a long queue, the order that one beam finds is a better guide for the next."""
        problem, best = self.problem, self.start
        hunch = HUNCHES[seed % len(HUNCHES)]
        for _ in range(_MOST_BEAMS):
            if not (built := beam_search(problem, best, width, hunch, stop)):
                break
            before, best = best, retimed(problem, built)
            if hunch.turns == "start":
                best = best_of_both(problem, before, best)
                if total_score(problem, best) >= total_score(problem, before):
                    break
            if _most_overtaken(problem, best) < _FAR:
                break
            hunch = hunch._replace(turns="start")
        return best

    def _reorder(self, start: Schedule, stop: Stop) -> Schedule:
        search = order_tabu.new_search(self.problem, start, self.core, self.seed)
        for done in range(0, self.iterations, _ITERATIONS_PER_SLICE):
            iterations = min(_ITERATIONS_PER_SLICE, self.iterations - done)
            if stop() or not order_tabu.run(self.problem, search, iterations):
                break
        return search.best


def _most_overtaken(problem: OrderedProblem, schedule: Schedule) -> int:
    by_time = np.argsort(schedule.time, kind="stable")
    by_due = np.argsort(due(problem.chains)[schedule.chain[by_time]], kind="stable")
    return int((by_due - np.arange(len(by_due))).max())
