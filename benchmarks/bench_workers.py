"""Workers against a local thread, what a task costs the planner and Redis, and what faults cost."""

import tempfile
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import sequencing
from benchmarks.common import CORES, hold, run_seq, table, verdict, yes
from sequencing.solver.executor import Answer, Executor, Task, Threads
from sequencing.solver.stop import Stop
from tests import worker_faults as faults
from tests.worker_processes import Fleet
from worker.executor import Workers

_LEAST_JOB_S = 20
_MOST_FAULT_S = 20
_FAULTS = {
    "SIGKILL of a pool child": faults.kill_child,
    "a Redis restart that loses all data": faults.restart_redis,
    "a duplicated result": faults.duplicate_result,
    "malformed tasks on the queue": faults.queue_malformed_tasks,
    "SIGSTOP of a worker": faults.stop_worker,
    "SIGKILL of a worker": faults.kill_worker,
}


class Job(NamedTuple):
    file: Path
    effort: int

    def plan(self, executor: Executor) -> sequencing.Plan:
        return sequencing.plan(self.file, effort=self.effort, workers=executor)


class Meter:
    """Passes tasks on, and notes how many and the processor time spent on and between them."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self.tasks = self.rounds = 0
        self.inside_s = self.between_s = 0.0
        self._left_s: float | None = None

    def solve(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Sequence[Answer | None]:
        entered_s = time.process_time()
        self.between_s += entered_s - (self._left_s or entered_s)
        answers = self._executor.solve(tasks, stop)
        self._left_s = time.process_time()
        self.inside_s += self._left_s - entered_s
        self.tasks, self.rounds = self.tasks + len(tasks), self.rounds + 1
        return answers


class _Turns:
    """Has each round solved by every executor in turn, so that all meet the same machine.

    Its pace can change by a third from one whole plan to the next.
    """

    def __init__(self, executors: Mapping[str, Executor]) -> None:
        self._executors = executors
        self.spent_s = dict.fromkeys(executors, 0.0)
        self.agrees = dict.fromkeys(executors, True)

    def solve(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Sequence[Answer | None]:
        first: Sequence[Any] = ()
        for name, executor in self._executors.items():
            started_s = time.perf_counter()
            answers: Sequence[Any] = executor.solve(tasks, stop)
            self.spent_s[name] += time.perf_counter() - started_s
            first = first or answers
            self.agrees[name] &= all(
                np.array_equal(*two) for two in zip(first, answers, strict=True)
            )
        return first


class _OnFirstCore:
    """A local thread on the core of the first worker, since two cores differ in pace as well."""

    def solve(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Sequence[Answer | None]:
        hold(0, CORES[:1])
        answers = Threads().solve(tasks, stop)
        hold(0, CORES)
        return answers


class Run(NamedTuple):
    plan: sequencing.Plan
    wall_s: float
    meter: Meter
    batches: int = 0
    redis_s: float = 0.0
    redis_bytes: float = 0.0


def run(quick: bool) -> str:
    with tempfile.TemporaryDirectory() as folder, Fleet() as fleet:
        flights, airports = (400, 2) if quick else (2000, 4)
        traffic, small = Path(folder, "traffic.csv"), Path(folder, "small.csv")
        run_seq(
            "generate", "--flights", flights, "--airports", airports, "--rate=38", "--out", traffic
        )
        run_seq("generate", "--flights=400", "--airports=2", "--rate=38", "--out", small)
        sequencing.plan(small)
        light = Job(traffic, 1)
        light_local = _local(light)
        # The effort is chosen for this machine, so that the job is long enough on any.
        heavy = Job(traffic, 3 if quick else round(1.2 * _LEAST_JOB_S / _effort_s(traffic)))
        local = _local(heavy)
        while not quick and local.wall_s < _LEAST_JOB_S:
            heavy = Job(traffic, round(1.15 * heavy.effort * _LEAST_JOB_S / local.wall_s))
            local = _local(heavy)
        _one_core_each(fleet, 1)
        one, light_one = _remote(heavy, fleet), _remote(light, fleet)
        sections = [
            "# Workers",
            f"`seq generate --flights {flights} --airports {airports} --rate 38`, planned with "
            f"`--effort {heavy.effort}`. Planner, Redis and workers share one machine, and each "
            "worker is one process, held to one core. Times are of `sequencing.plan` from reading "
            "to checking. The machine's pace varies, so each round of the search is solved in all "
            "four ways in turn, and each way is also charged all the time outside the rounds.",
            _speed(heavy, fleet, is_judged=not quick),
            _costs({1: (light_local, light_one), heavy.effort: (local, one)}),
        ]
        if not quick:
            sections.append(_fault_costs(Job(small, 7), fleet))
    return "\n\n".join(sections)


def _effort_s(traffic: Path) -> float:
    return sequencing.plan(traffic, effort=7).summary.solve_s / 7


def _one_core_each(fleet: Fleet, count: int) -> None:
    for number, worker in enumerate(fleet.exactly(count)):
        for pid in (worker.process.pid, *worker.children()):
            hold(pid, CORES[number : number + 1])


def _timed(job: Job, executor: Executor) -> Run:
    meter, started_s = Meter(executor), time.perf_counter()
    return Run(job.plan(meter), time.perf_counter() - started_s, meter)


def _local(job: Job) -> Run:
    return _timed(job, Threads())


def _remote(job: Job, fleet: Fleet) -> Run:
    def spent(info: Any) -> tuple[float, float]:
        return info["used_cpu_sys"] + info["used_cpu_user"], info["total_net_input_bytes"]

    with fleet.server.client() as redis, Workers(fleet.url, _ignore) as workers:
        before = spent(redis.info())
        timed = _timed(job, workers)
        after = spent(redis.info())
    if workers.tally.solved_here:
        raise RuntimeError("the planner did some of the workers' work")
    return timed._replace(
        batches=workers.tally.batches,
        redis_s=after[0] - before[0],
        redis_bytes=after[1] - before[1],
    )


def _ignore(_: str) -> None:
    pass


def _same(one: sequencing.Plan, other: sequencing.Plan) -> str:
    return yes(one.flights == other.flights)


def _speed(job: Job, single: Fleet, *, is_judged: bool) -> str:
    with Fleet() as pair:
        _one_core_each(pair, 2)
        with Workers(single.url, _ignore) as one, Workers(pair.url, _ignore) as two:
            ways: dict[str, Executor] = {
                "one local thread": _OnFirstCore(),
                "one worker": one,
                "two workers": two,
                "two local threads, for comparison": Threads(2),
            }
            turns = _Turns(ways)
            outside_s = _timed(job, turns).wall_s - sum(turns.spent_s.values())
    if one.tally.solved_here or two.tally.solved_here:
        raise RuntimeError("the planner did some of the workers' work")
    walls_s = {name: outside_s + own_s for name, own_s in turns.spent_s.items()}
    rows = [(name, f"{walls_s[name]:.1f}", yes(turns.agrees[name])) for name in ways]
    local_s, one_s, two_s, _ = walls_s.values()
    extra, speed_up = one_s / local_s - 1, one_s / two_s
    section = f"## Speed\n\n{table(['search on', 'seconds', 'same answers'], rows)}\n\n"
    if not is_judged:
        return f"{section}The targets are for a job of {_LEAST_JOB_S} s or more."
    return section + (
        f"- One worker against one local thread: {extra:+.0%} "
        f"(target: within 15 %, {verdict(extra <= 0.15)}).\n"
        f"- Two workers against one: {speed_up:.2f} times as fast "
        f"(target: 1.6, {verdict(speed_up >= 1.6)})."
    )


def _costs(runs: dict[int, tuple[Run, Run]]) -> str:
    columns = [_cost_column(local, remote) for local, remote in runs.values()]
    header = ["", *(f"`--effort {effort}`" for effort in runs)]
    rows = [(name, *(column[name] for column in columns)) for name in columns[0]]
    return (
        "## Cost of a task\n\nProcessor time with one worker, signs of life included.\n\n"
        f"{table(header, rows)}\n\n"
        "An estimate is the search's time divided by the planner's, or by that of Redis: with so "
        "many workers, that one would never be idle. More than two workers were not timed. A round "
        "cannot use more workers than it has windows, and they wait while the planner merges it "
        "and cuts the next, so expect the gain to flatten well before the estimate."
    )


def _cost_column(local: Run, remote: Run) -> dict[str, str]:
    meter, batches, search_s = remote.meter, remote.batches, local.meter.inside_s
    windows, planner_s = meter.tasks, meter.inside_s + meter.between_s
    return {
        "windows a round": f"{windows / meter.rounds:.0f}",
        "windows a batch (one Celery task)": f"{windows / batches:.1f}",
        "search, ms a window": f"{1000 * search_s / windows:.2f}",
        "planner, cutting and merging, ms a window": f"{1000 * meter.between_s / windows:.2f}",
        "planner, sending and checking, ms a window": f"{1000 * meter.inside_s / windows:.2f}",
        "planner in all, ms a batch": f"{1000 * planner_s / batches:.1f}",
        "Redis, ms a batch": f"{1000 * remote.redis_s / batches:.2f}",
        "into Redis, kB a window": f"{remote.redis_bytes / windows / 1000:.1f}",
        "**estimate**: workers that one planner can feed": f"{search_s / planner_s:.0f}",
        "**estimate**: workers that one Redis can serve": f"{search_s / remote.redis_s:.0f}",
    }


def _fault_costs(job: Job, fleet: Fleet) -> str:
    local = job.plan(Threads())
    fleet.exactly(2)
    calm_s, rows = _remote(job, fleet).wall_s, []

    def note(name: str, plan: sequencing.Plan, wall_s: float) -> None:
        cost_s = wall_s - calm_s
        rows.append((name, f"{cost_s:+.1f}", _same(plan, local), verdict(cost_s <= _MOST_FAULT_S)))

    with ThreadPoolExecutor() as pool:
        both = list(pool.map(lambda _: _remote(job, fleet), range(2)))
    slower = max(both, key=lambda run: (run.plan.flights != local.flights, run.wall_s))
    note("a second client at the same time", slower.plan, slower.wall_s)
    for name, fault in _FAULTS.items():
        victim = fleet.exactly(2)[-1]
        with (
            Workers(fleet.url, _ignore) as workers,
            faults.Ambush(workers, fleet, victim, fault) as ambush,
        ):
            while not ambush.struck:
                timed = _timed(job, workers)
        note(name, timed.plan, timed.wall_s)
    header = ["fault", "extra seconds", "same plan", f"at most {_MOST_FAULT_S} s"]
    return (
        f"## Cost of a fault\n\nTwo workers and the default time-outs, on a job of {calm_s:.1f} s. "
        f"Each fault strikes while a batch is being solved.\n\n{table(header, rows)}"
    )
