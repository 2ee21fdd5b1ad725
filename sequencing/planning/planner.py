"""Each airport's problem in, one checked plan out."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from sequencing.errors import InputError
from sequencing.jit import compile_times_s
from sequencing.model.notice import added_up
from sequencing.model.plan import Bounds, Plan, Settings, proof_figures
from sequencing.planning.airport_problem import Plannable, fair_from_s
from sequencing.planning.assembly import Part, assemble, timed_fcfs
from sequencing.planning.domains import COST_SCALE
from sequencing.solver.executor import Executor, Threads
from sequencing.solver.ordered.problem import Ints, Schedule
from sequencing.solver.ordered.score import overshoots
from sequencing.solver.ordered.search import improve, warm_up
from sequencing.solver.run import check_budget
from sequencing.solver.stop import Stop, Untimed, stop_on_interrupt

# FCFS broke a latest time and the default search has not mended it: look harder before giving up.
_RESCUE_EFFORT = 15


@dataclass(frozen=True)
class PlanOptions:
    """How to search, and how hard."""

    method: Literal["tabu", "fcfs"] = "tabu"
    seed: int = 0
    effort: float = 1.0
    time_limit_s: float | None = None
    executor: Executor = field(default_factory=Threads)
    progress: Callable[[float], None] | None = None
    prove: bool = False
    on_gap: Callable[[float], None] | None = None  # Is told the gap as the proof closes it.

    def __post_init__(self) -> None:
        if self.method not in ("tabu", "fcfs"):
            raise InputError(f"--method {self.method!r}: expected tabu or fcfs")
        check_budget(self.effort, self.time_limit_s)


class PlannedAirport(NamedTuple):
    part: Part
    is_relaxed: bool  # It gave up some fairness, in order to meet latest times.
    warnings: Sequence[str]
    fcfs_s: Ints | None  # What fairness is measured from. None if FCFS is no legal plan.


class Planned(NamedTuple):
    airports: Sequence[PlannedAirport]
    solve_s: float
    interrupted: bool
    costs: list[tuple[float, float]]  # The solve time and the cost after each round.
    bounds: Bounds | None = None  # If a proof was asked for.


def plan_airports(
    airports: Sequence[Plannable], search: PlanOptions, *, is_checked_later: bool = False
) -> Planned:
    """Ctrl-C during the search ends it, and the best so far is returned.

    If whoever gets them checks the parts, only those with known conflicts are checked here too.
    """
    started_s = time.perf_counter()
    with compile_times_s() as compiling_s:
        solved = [(airport, airport.fcfs) for airport in airports]
    solve_s = time.perf_counter() - started_s - sum(compiling_s)
    interrupted = False
    costs: list[tuple[float, float]] = []
    bounds: Bounds | None = [] if search.prove else None
    if airports and (search.method == "tabu" or search.prove):
        warm_up()
        if search.prove:
            from sequencing.solver.bound import prove

            prove.warm_up()
        started_s, stop = time.perf_counter(), Stop(search.time_limit_s)

        def note(score: int) -> None:
            costs.append((solve_s + time.perf_counter() - started_s, score / COST_SCALE))

        with stop_on_interrupt(stop):
            if search.progress:  # A bar's clock starts now, for one round may take seconds.
                search.progress(0)
            if search.prove:
                solved, bounds = _prove(solved, search, stop, note)
            else:
                solved = _rescue(_improve(solved, search, stop, search.effort, note), search, stop)
        solve_s += time.perf_counter() - started_s
        interrupted = stop.requested
    parts = [
        _planned(asked, airport, schedule, is_checked_later)
        for asked, (airport, schedule) in zip(airports, solved, strict=True)
    ]
    return Planned(parts, solve_s, interrupted, costs, bounds)


def make_plan(planned: Planned, settings: Settings, warnings: Sequence[str]) -> Plan:
    notes = added_up(
        [*warnings, *(one for airport in planned.airports for one in airport.warnings)]
    )
    notes += [] if planned.airports else ["there are no flights to plan"]
    plan = assemble([one.part for one in planned.airports], settings, notes, planned.solve_s)
    plan._search_log.costs.extend(planned.costs)
    summary = plan.summary.model_copy(update=proof_figures(plan.summary, planned.bounds))
    return plan.model_copy(update={"interrupted": planned.interrupted, "summary": summary})


def _planned(
    asked: Plannable, solved: Plannable, schedule: Schedule, is_checked_later: bool
) -> PlannedAirport:
    """The baselines are those of the problem as it was asked, even if it had to be relaxed."""
    movements = solved.movements(schedule)
    costs = solved.cost(schedule), asked.cost(asked.fcfs)
    timed = timed_fcfs(asked.problem, asked.fcfs, asked.cost)
    is_relaxed = solved is not asked
    is_left = is_checked_later and not is_relaxed and not _is_late(solved, schedule)
    part = Part(movements, [] if is_left else solved.check(movements), *costs, timed)
    return PlannedAirport(part, is_relaxed, solved.warnings, fair_from_s(solved))


Solved = list[tuple[Plannable, Schedule]]


def _improve(
    starts: Solved,
    search: PlanOptions,
    stop: Stop,
    effort: float,
    note: Callable[[int], None] = lambda _: None,
) -> Solved:
    def tell(done: float, score: int) -> None:
        note(score)
        if search.progress:
            search.progress(done)

    schedules = improve(
        [(airport.problem, start) for airport, start in starts],
        search.executor,
        stop,
        seed=search.seed % 2**64,
        effort=effort,
        progress=tell,
    )
    return [(airport, schedule) for (airport, _), schedule in zip(starts, schedules, strict=True)]


def _prove(
    starts: Solved, search: PlanOptions, stop: Stop, note: Callable[[int], None]
) -> tuple[Solved, Bounds]:
    """The schedules, and the least that they could cost. FCFS is bounded, but left as it is."""
    from sequencing.solver.bound.prove import prove

    def tell(done: float, score: int, bound: int) -> None:
        note(score)
        if search.on_gap:
            search.on_gap(1 - bound / score if score else 0.0)
        if search.progress:
            search.progress(done)

    quiet, untimed = replace(search, progress=None), Untimed(stop)
    effort = search.effort if search.time_limit_s is None else 1
    solved = _improve(starts, quiet, untimed, effort, note)
    if search.method == "tabu":
        solved = _rescue(solved, quiet, untimed)
    proofs = prove(
        [(airport.problem, schedule) for airport, schedule in solved],
        search.executor,
        stop,
        seed=search.seed,
        effort=search.effort,
        progress=tell,
    )
    found = [(airport, proof.schedule) for (airport, _), proof in zip(solved, proofs, strict=True)]
    kept = found if search.method == "tabu" else starts
    return kept, [
        None if _is_late(airport, schedule) else airport.least_cost(proof.bound)
        for (airport, schedule), proof in zip(kept, proofs, strict=True)
    ]


def _is_late(airport: Plannable, schedule: Schedule) -> bool:
    return len(overshoots(airport.problem, schedule)) > 0


def _rescue(solved: Solved, search: PlanOptions, stop: Stop) -> Solved:
    """Where a latest time is still overshot, search harder, and then give up some fairness."""
    rescued = []
    for airport, schedule in solved:
        for attempt in (airport, airport.relaxed()):
            if attempt and _is_late(airport, schedule) and not stop():
                ((_, better),) = _improve([(attempt, schedule)], search, stop, _RESCUE_EFFORT)
                if attempt is airport or not _is_late(attempt, better):
                    airport, schedule = attempt, better
        rescued.append((airport, schedule))
    return rescued
