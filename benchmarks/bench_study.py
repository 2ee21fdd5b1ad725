"""A study on workers against one thread, what a run costs its coordinator, and its memory."""

import json
import os
import re
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple
from unittest.mock import patch

import sequencing
from benchmarks.bench_workers import Meter
from benchmarks.common import ROOT, data_folder, run_seq, table, verdict, yes
from sequencing.model.study import Row
from tests.studies import untimed
from tests.worker_processes import Fleet
from worker.executor import Workers

_VARY = {"wake": ["icao", "recat-eu"]}
_LEAST_SPEED_UP = 1.8
_MOST_SHARE = 0.01
_MOST_MB = 300


class Timed(NamedTuple):
    result: Any
    wall_s: float
    own_s: float  # Processor time of this process, in all its threads.
    redis_s: float = 0.0
    busy_s: float = 0.0  # For which workers were at work, summed.


class Turn(NamedTuple):
    local: Timed
    remote: Timed
    processes: Timed


def run(quick: bool) -> str:
    days = sorted(data_folder("arrivals").glob("*.csv"))
    seeds, count = (1, 1) if quick else (10, 9)
    study = partial(sequencing.study, days, vary=_VARY, runs=seeds)
    with (
        tempfile.TemporaryDirectory() as folder,
        # Or a study would resume from the journal that an interrupted benchmark left.
        patch.dict(os.environ, XDG_STATE_HOME=folder),
        Fleet() as fleet,
    ):
        fleet.exactly(2)
        # The workers have loaded their code before the clock starts, so the thread does too.
        sequencing.study(days[-1:], runs=2, jobs=1)
        _remote(fleet, partial(sequencing.study, days[-1:], runs=4))
        here = partial(study, jobs=1), partial(study, jobs=2)
        turns = [
            Turn(_timed(here[0]), _remote(fleet, study), _timed(here[1])) for _ in range(count)
        ]
        return "\n\n".join(
            (
                "# Studies",
                f"The {len(days)} recorded days under ICAO and RECAT-EU with {seeds} seed(s): "
                f"{len(days) * 2 * seeds} plans at default effort. Coordinator, Redis and workers "
                "share one machine, and each worker is one process. Times are of "
                "`sequencing.study`, from reading to the answers. The machine's pace varies, so "
                f"the three ways take {count} turn(s), and a figure is the median of the turns.",
                _speed(turns),
                _costs(turns),
                _memory(fleet, Path(folder), 200 if quick else 10_000),
                _airports(fleet, 400 if quick else 4000),
            )
        )


def _timed(job: Callable[[], Any]) -> Timed:
    started_s, own_s = time.perf_counter(), time.process_time()
    return Timed(job(), time.perf_counter() - started_s, time.process_time() - own_s)


def _remote(fleet: Fleet, job: Callable[..., Any]) -> Timed:
    def spent_s() -> float:
        info: Any = redis.info("cpu")
        return float(info["used_cpu_sys"] + info["used_cpu_user"])

    def busy_s() -> float:
        logs = "".join(worker.log for worker in fleet.workers)
        return sum(map(float, re.findall(r"task\(s\) in ([\d.]+) s", logs)))

    busy_before_s = busy_s()
    with fleet.server.client() as redis, Workers(fleet.url, print) as workers:
        before_s = spent_s()
        timed = _timed(partial(job, workers=workers))
        timed = timed._replace(redis_s=spent_s() - before_s)
    if workers.tally.solved_here:
        raise RuntimeError("the coordinator did some of the workers' work")
    return timed._replace(busy_s=busy_s() - busy_before_s)


def _planned_alone(row: Row) -> Row:
    plan = sequencing.plan(row["file"], wake=row["wake"], seed=row["seed"])
    return {name: row[name] for name in ("file", "seed", "wake")} | plan.summary.model_dump()


def _speed(turns: list[Turn]) -> str:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        alone = untimed(pool.map(_planned_alone, turns[0].local.result.rows))
    names = "one thread", "two workers", "`--jobs 2`, with the start of its second process"
    rows = [
        (
            name,
            ", ".join(f"{one.wall_s:.1f}" for one in own),
            yes(all(untimed(one.result.rows) == alone for one in own)),
        )
        for name, own in zip(names, zip(*turns, strict=True), strict=True)
    ]
    header = "run on", "seconds in each turn", "each row is that of `plan`"
    speed_ups = [turn.local.wall_s / turn.remote.wall_s for turn in turns]
    speed_up = median(speed_ups)
    busy = [100 * turn.remote.busy_s / turn.remote.wall_s / 2 for turn in turns]
    return (
        f"## Speed\n\n{table(header, rows)}\n\n"
        f"Two workers are {speed_up:.2f} times as fast as one thread (target for 120 plans: "
        f"{_LEAST_SPEED_UP}, {verdict(speed_up >= _LEAST_SPEED_UP)}), and from "
        f"{min(speed_ups):.2f} to {max(speed_ups):.2f} in single turns. The workers were at work "
        f"for {min(busy):.1f} to {max(busy):.1f} % of the time, so the rest of that spread is the "
        "pace of the cores. Rows are compared in every field but `solve_s`."
    )


def _costs(turns: list[Turn]) -> str:
    spent_s = [(turn.local.own_s, turn.remote.own_s, turn.remote.redis_s) for turn in turns]
    names, runs = ("the run", "coordinator", "Redis"), len(turns[0].local.result.rows)
    rows = [
        (name, f"{1000 * median(own_s) / runs:.2f}")
        for name, own_s in zip(names, zip(*spent_s, strict=True), strict=True)
    ]
    shares = [(coordinator_s + redis_s) / run_s for run_s, coordinator_s, redis_s in spent_s]
    share = median(shares)
    return (
        f"## Cost of a run\n\n{table(['processor time of', 'ms a run'], rows)}\n\n"
        f"Coordinator and Redis take {100 * share:.2f} % of a run's time (target: under 1 %, "
        f"{verdict(share < _MOST_SHARE)}), and {100 * max(shares):.2f} % in the worst turn. That "
        "includes packing the lists, the journal, the "
        "answers and all signs of life, but not the start of Python. **Estimate**: together on one "
        f"core they could feed {1 / share:.0f} workers. More than two were not timed."
    )


def _memory(fleet: Fleet, folder: Path, runs: int) -> str:
    saved = folder / "many.json"
    done = run_seq(
        *("study", ROOT / "samples" / "minimal.csv", "--vary=wake=icao,recat-eu", "--effort=0.1"),
        *(f"--runs={runs // 2}", "--out", saved, "--out", saved.with_suffix(".html")),
        env={"SEQ_BROKER": fleet.url},
    )
    rows = len(json.loads(saved.read_text())["rows"])
    return (
        f"## Memory\n\n`seq study` made and saved {rows:,} short runs of `samples/minimal.csv` on "
        f"the two workers in {done.wall_s:.0f} s. The coordinator's peak was {done.peak_mb:.0f} MB "
        f"(target for 10,000 runs: under {_MOST_MB}, {verdict(done.peak_mb < _MOST_MB)}). A row is "
        "the same size for any list. Each list is held once, zipped."
    )


def _airports(fleet: Fleet, flights: int) -> str:
    plan = partial(sequencing.plan, sequencing.generate(flights, airports=8, rate=38))
    runs = {
        "one thread": _timed(plan),
        "two workers, sent whole airports": _remote(fleet, plan),
        # A meter takes no whole tasks.
        "two workers, sent windows": _remote(fleet, lambda workers: plan(workers=Meter(workers))),
    }
    local = runs["one thread"].result.flights
    rows = [
        (name, f"{one.wall_s:.1f}", yes(one.result.flights == local)) for name, one in runs.items()
    ]
    return (
        f"## A plan of many airports\n\n`seq generate --flights {flights} --airports 8 --rate 38`, "
        f"at default effort.\n\n{table(['planned on', 'seconds', 'same plan'], rows)}"
    )
