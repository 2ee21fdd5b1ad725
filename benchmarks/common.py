"""What the benchmarks share: where things are, whole-process timing, and Markdown tables."""

import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
PAGES = ROOT / "docs" / "benchmarks"
SEQ = (sys.executable, "-m", "cli")
CORES = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def data_folder(name: str) -> Path:
    folder = Path(os.environ.get("SEQ_DATA", ROOT.parent / "shared" / "data")) / name
    if not folder.is_dir():
        sys.exit(f"no folder {folder}: point SEQ_DATA at the public data sets")
    return folder


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"


def hold(pid: int, cores: list[int]) -> None:
    if cores:
        os.sched_setaffinity(pid, cores)


class Process(NamedTuple):
    output: str
    wall_s: float
    peak_mb: float


# A process counts its parent's memory into its peak, so a small one stands between us.
_MEASURE = """
import resource, subprocess, sys, time
started_s = time.perf_counter()
code = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
wall_s, usage = time.perf_counter() - started_s, resource.getrusage(resource.RUSAGE_CHILDREN)
print(code, wall_s, usage.ru_maxrss, file=sys.stderr)
"""


def run_seq(*arguments: object, env: Mapping[str, str] | None = None) -> Process:
    """Run the command to its end, which must be a success."""
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE, *SEQ, *map(str, arguments)],
        cwd=ROOT,
        env={**os.environ, **(env or {})},
        capture_output=True,
        text=True,
        check=True,
    )
    code, wall_s, peak = map(float, done.stderr.split())
    if code:
        raise RuntimeError(f"seq {arguments} exited with {code:g}")
    return Process(done.stdout, wall_s, peak / (1e6 if sys.platform == "darwin" else 1e3))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def yes(is_so: bool) -> str:
    return "yes" if is_so else "**no**"
