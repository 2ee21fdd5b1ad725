"""Today's code and the first release's, timed in turns on the same work."""

import os
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.common import CORES, ROOT, hold

COMMIT = "fd676b2"

_REPLAN_COUNT = 100

# Each tree replans through its own benchmark, whose arguments are the same in both. It does one
# replan for each line that it reads, and answers with the time.
_REPLANS = f"""
import sys, time
from benchmarks import bench_live as live
def timed(*arguments, step=live.step):
    input()
    started_s = time.perf_counter()
    stepped = step(*arguments)
    print(time.perf_counter() - started_s, flush=True)
    return stepped
live.step = timed
live.warm_up()
day = sorted(live.read_flights(sys.argv[1]), key=lambda flight: flight.entry_time)
live._replan_times_s(day[60:], live.Settings(), {_REPLAN_COUNT})
"""

Pair = tuple[float, float]  # Today's seconds, and the release's.


class Comparison(NamedTuple):
    today_s: float
    released_s: float
    ratio: float  # The median over the turns, which a machine's changing pace disturbs least.


def unpack(folder: Path) -> bool:
    """False where git or the history is missing."""
    try:
        done = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    with tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return True


def compare(measure_s: Callable[[], Pair], turns: int) -> Comparison:
    """A first turn, which compiles, is not counted."""
    times_s = [measure_s() for _ in range(turns + 1)][1:]
    today_s, released_s = map(median, zip(*times_s, strict=True))
    return Comparison(today_s, released_s, median(ours / theirs for ours, theirs in times_s))


def process_s(day: Path, released: Path) -> Pair:
    def plan_s(tree: Path) -> float:
        started_s = time.perf_counter()
        with _python(tree, "-m", "cli", "plan", day) as process:
            errors = process.communicate()[1]
        if process.returncode:
            raise RuntimeError(errors)
        return time.perf_counter() - started_s

    return plan_s(ROOT), plan_s(released)


def replan_s(day: Path, released: Path) -> Pair:
    """The two take turns replan by replan, for a machine's pace changes within seconds."""

    def step_s(process: "subprocess.Popen[bytes]") -> float:
        assert process.stdin and process.stdout and process.stderr
        process.stdin.write(b"\n")
        if not (answer := process.stdout.readline()):
            raise RuntimeError(process.stderr.read())
        return float(answer)

    with _python(ROOT, "-c", _REPLANS, day) as ours, _python(released, "-c", _REPLANS, day) as old:
        # The first is a plan from nothing, not a replan.
        times_s = [(step_s(ours), step_s(old)) for _ in range(_REPLAN_COUNT + 1)][1:]
        for process in (ours, old):
            process.communicate()
    today_s, released_s = map(median, zip(*times_s, strict=True))
    return today_s, released_s


def _python(tree: Path, *arguments: str | Path) -> "subprocess.Popen[bytes]":
    # Both trees keep their bytecode, as an installed one has it.
    env = {**os.environ, "PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": ""}
    command, pipe = [sys.executable, *arguments], subprocess.PIPE
    process = subprocess.Popen(command, 0, cwd=tree, env=env, stdin=pipe, stdout=pipe, stderr=pipe)
    hold(process.pid, CORES[:1])  # Both on one core, for each core has a pace of its own.
    return process
