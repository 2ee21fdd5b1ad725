"""Improve one long schedule window by window. It is whole and usable after every round."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

import numpy as np

from sequencing.solver.ordered.beam import USUAL_WIDTH
from sequencing.solver.ordered.costs import due
from sequencing.solver.ordered.cut import cut
from sequencing.solver.ordered.graph import new_graph
from sequencing.solver.ordered.problem import Ints, OrderedProblem, Schedule
from sequencing.solver.ordered.retime import retimed
from sequencing.solver.ordered.score import scores
from sequencing.solver.ordered.spans import beam_spans, tabu_spans
from sequencing.solver.ordered.splice import splice
from sequencing.solver.ordered.window import Window

_NEARBY = 256  # Places either side of a window within which an answer's gaps are checked.
_MOST_BEAM_WIDTH = 4096
_ITERATIONS = 8
_USUAL_WINDOW = 24
_MOST_ITERATIONS = 2000
_THOROUGH = 8  # From this weight on, some windows are first rebuilt by the beam.
_REBUILT_SHARE = 0.3
_MOST_SEEDS = 4


@dataclass(frozen=True)
class _Visit:
    """A window, and where its variables are in the whole schedule."""

    window: Window
    variables: Ints
    nearby: Ints


def _shortness(variables: int) -> float:
    """A short window is searched more closely, since that takes little work."""
    return max(1, _USUAL_WINDOW / variables) ** 2


def _same(one: Schedule, other: Schedule) -> bool:
    return (
        one.time.tobytes() == other.time.tobytes() and one.chain.tobytes() == other.chain.tobytes()
    )


class Rolling:
    """The state of the search on one problem. Begin a stage, then run rounds until none is left."""

    def __init__(self, problem: OrderedProblem, start: Schedule, seed: int) -> None:
        self.problem = problem
        self.schedule = Schedule(start.chain.copy(), start.time.copy())
        self._seed = seed
        self._graph = new_graph(problem)
        self._round, self._hunch = 0, -1
        self._visits: list[_Visit] = []
        # Visited in this stage and not improved since, so left alone.
        self._settled = np.zeros(len(start.chain), np.bool_)
        self._weight = 1.0
        self._beam_width = 0  # The widest so far.
        self._unbuilt: list[range] = []  # The places that a beam of that width has yet to build.
        self._scores, self._least = scores(problem, start)
        self._retime()

    @property
    def score(self) -> int:
        return int(self._scores.sum())

    @property
    def is_optimal(self) -> bool:
        """Every variable is as well off as if it were alone."""
        return bool((self._scores <= self._least).all())

    @property
    def stage_done(self) -> float:
        """Roughly how much of the stage is over, from 0 to 1."""
        return float(self._settled.mean())

    def begin_stage(self, weight: float) -> None:
        """Go over the whole schedule again, with `weight` times the default work."""
        self._weight = weight
        self._settled[:] = False
        width = min(_MOST_BEAM_WIDTH, round(USUAL_WIDTH * weight))
        if width > self._beam_width:
            self._beam_width, self._hunch = width, self._hunch + 1
            self._unbuilt = [range(len(self._settled))]

    def next_round(self) -> list[Window]:
        """Windows that can be solved side by side. None are left when the stage is over."""
        by_time = np.argsort(self.schedule.time, kind="stable")
        self._visits = []
        while self._unbuilt and not self._visits:
            self._visits = list(self._beam_visits(by_time))
        if not self._visits:
            self._visits = list(self._tabu_visits(by_time))
        self._round += 1
        return [visit.window for visit in self._visits]

    def merge(self, answers: Sequence[Schedule | None]) -> None:
        """Take each answer of the round that is sound and no worse than what is there."""
        changed = False
        for visit, answer in zip(self._visits, answers, strict=True):
            if answer is not None and not _same(answer, visit.window.start):
                changed |= self._take(visit, answer)
        if changed:
            self._retime()

    def _beam_visits(self, by_time: Ints) -> Iterator[_Visit]:
        rank = np.argsort(by_time)
        preferred = due(self.problem.chains)[self.schedule.chain[by_time]]
        line = preferred, self.schedule.time[by_time], self.problem.reach
        spans = [span for places in self._unbuilt for span in beam_spans(places, *line)]
        self._unbuilt = [span.later for span in spans if span.later]
        for first, end in ((span.now.start, span.now.stop) for span in spans):
            variables = by_time[first:end]
            if (self._scores[variables] > self._least[variables]).any():
                problem, start = cut(self.problem, self.schedule, by_time, rank, first, end)
                own_width = round(self._beam_width * _shortness(end - first))
                window = Window(problem, start, (0, end - first), self._hunch, own_width)
                yield _Visit(window, variables, self._nearby(by_time, first, end))

    def _tabu_visits(self, by_time: Ints) -> Iterator[_Visit]:
        rank = np.argsort(by_time)
        rng = Random(self._round << 64 | self._seed)
        costly = self._scores > self._least
        self._settled[~costly] = True
        wanted = ~self._settled[by_time]
        for first, core_first, core_end, end in tabu_spans(
            wanted, costly[by_time], self._weight, rng
        ):
            self._settled[by_time[core_first:core_end]] = True
            problem, start = cut(self.problem, self.schedule, by_time, rank, first, end)
            core, nearby = (core_first - first, core_end - first), self._nearby(by_time, first, end)
            work = _ITERATIONS * self._weight * _shortness(end - first)
            iterations = int(min(max(1, work), _MOST_ITERATIONS))
            for _ in range(int(min(max(1, work // _MOST_ITERATIONS), _MOST_SEEDS))):
                window = Window(problem, start, core, rng.getrandbits(53), iterations=iterations)
                if self._weight >= _THOROUGH and rng.random() < _REBUILT_SHARE:
                    window = replace(window, core=(0, end - first), beam_width=USUAL_WIDTH)
                yield _Visit(window, by_time[first:end], nearby)

    def _nearby(self, by_time: Ints, first: int, end: int) -> Ints:
        """The window's variables and all that its answer could come within a gap of."""
        return by_time[max(0, first - _NEARBY) : end + _NEARBY]

    def _take(self, visit: _Visit, answer: Schedule) -> bool:
        """Whether the answer was taken and gained something."""
        variables = visit.variables
        shift = self.problem.chain_start[variables] - visit.window.problem.chain_start[:-1]
        offered = Schedule(answer.chain + shift, answer.time)
        new = scores(self.problem, offered)[0]
        gain = int(self._scores[variables].sum() - new.sum())
        if gain < 0 or not splice(self.problem, self.schedule, variables, offered, visit.nearby):
            return False
        if gain > 0:
            self._settled[variables[new != self._scores[variables]]] = False
        self._scores[variables] = new
        return gain > 0

    def _retime(self) -> None:
        """Hand on what each window saved to the whole queue behind it."""
        schedule = retimed(self.problem, self.schedule, self._graph)
        new = scores(self.problem, schedule)[0]
        if new.sum() < self.score:
            self.schedule, self._scores = schedule, new
