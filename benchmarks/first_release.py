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

from benchmarks.common import ROOT

COMMIT = "fd676b2"

# Each tree replans through its own benchmark, whose arguments are the same in both.
_REPLANS = """
import statistics, sys
from benchmarks import bench_live as live
live.warm_up()
day = sorted(live.read_flights(sys.argv[1]), key=lambda flight: flight.entry_time)
print(statistics.median(live._replan_times_s(day[60:], live.Settings(), 100)))
"""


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


def compare(measure_s: Callable[[Path], float], released: Path, turns: int) -> Comparison:
    """A first turn, which compiles, is not counted."""
    times_s = [(measure_s(ROOT), measure_s(released)) for _ in range(turns + 1)][1:]
    today_s, released_s = map(median, zip(*times_s, strict=True))
    return Comparison(today_s, released_s, median(ours / theirs for ours, theirs in times_s))


def process_s(day: Path, tree: Path) -> float:
    started_s = time.perf_counter()
    _python(tree, "-m", "cli", "plan", day)
    return time.perf_counter() - started_s


def replan_s(day: Path, tree: Path) -> float:
    return float(_python(tree, "-c", _REPLANS, day))


def _python(tree: Path, *arguments: str | Path) -> bytes:
    # Both trees keep their bytecode, as an installed one has it.
    env = {**os.environ, "PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=tree, env=env, capture_output=True, check=True).stdout
