"""Latency on real flights, scale, threads and start-up."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks import first_release
from benchmarks.common import data_folder, run_seq, table, verdict
from sequencing import Flight, generate, plan, read_flights

Row = tuple[str, str, str, str]

_SLICE = 60
_DAY = "EGLL_2019-05-06.csv"
_SAMPLE = ("plan", "samples/rush_hour.csv", "--airport", "samples/two_runways.toml")


def run(quick: bool) -> str:
    repeats = 1 if quick else 5
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [
            *_sixty_flights(range(2 if quick else 10)),
            *_three_runways(range(repeats), min(repeats, 3)),
            *_whole_day(repeats),
            *_scale(folder, 300 if quick else 3000, min(repeats, 3)),
            *_start_up(repeats),
            *([] if quick else _first_run(folder)),
            *([] if quick else _against_release(folder / "release")),
        ]
    return (
        "# Speed\n\n"
        + table(("", "Measured", "Limit", ""), rows)
        + f"\n\nThe {_SLICE} flights are the {_SLICE} closest together on each recorded day, "
        "free to use either of two independent runways. Their time is the whole `plan()` call: "
        "domains, search, advice and check. The figure is the slowest day's median over the seeds. "
        "The 1,300 are the median of five seeds, each run three times. The other generated flights "
        "come at 32 an hour to one runway. Other times are medians of "
        f"{repeats} runs, or of {min(repeats, 3)} for the generated flights. The first release is "
        f"commit {first_release.COMMIT}. It and today's code take turns on one core, process by "
        "process and replan by replan. The ratio is the median of 11 days, or of 5 series of 100 "
        "replans."
    )


def _row(name: str, measured: float, limit: float, unit: str, digits: int = 1) -> Row:
    shown = f"{measured:,.{digits}f} {unit}"
    return name, shown, f"{limit:,g} {unit}", verdict(measured <= limit)


def _seconds(call: Callable[[], object]) -> float:
    started_s = time.perf_counter()
    call()
    return time.perf_counter() - started_s


def _busiest(flights: list[Flight]) -> list[Flight]:
    entries = sorted(
        (flight.entry_time.timestamp(), index)
        for index, flight in enumerate(flights)
        if flight.entry_time
    )
    firsts = range(max(1, len(entries) - _SLICE + 1))
    parts = (entries[first : first + _SLICE] for first in firsts)
    return [flights[index] for _, index in min(parts, key=lambda part: part[-1][0] - part[0][0])]


def _sixty_flights(seeds: range) -> Iterator[Row]:
    medians_s = []
    for path in sorted(data_folder("arrivals").glob("*.csv")):
        flights = _busiest(list(read_flights(path)))
        if len(flights) == _SLICE:
            call = partial(plan, flights, runways=2, reassign=True)
            call()
            medians_s.append(median(_seconds(partial(call, seed=seed)) for seed in seeds))
    yield _row(f"{_SLICE} real flights, two runways", 1000 * max(medians_s), 50, "ms")


def _three_runways(seeds: range, turns: int) -> Iterator[Row]:
    calls = [partial(plan, generate(1300, runways=3, seed=seed), runways=3) for seed in seeds]
    calls[0]()
    wall_s = median(map(_seconds, calls * turns))
    yield _row("1,300 flights on three runways from four fixes, in `plan()`", wall_s, 1, "s", 2)


def _whole_day(repeats: int) -> Iterator[Row]:
    day = data_folder("arrivals") / _DAY
    wall_s = median(run_seq("plan", day).wall_s for _ in range(repeats))
    yield _row("A day at Heathrow, whole process", wall_s, 3, "s")


def _scale(folder: Path, few: int, repeats: int) -> Iterator[Row]:
    many = 10 * few
    for count in (few, many):
        run_seq("generate", "--flights", count, "--out", folder / f"{count}.csv")

    def measure(count: int, jobs: int) -> tuple[float, ...]:
        done = run_seq("plan", folder / f"{count}.csv", "--jobs", jobs, "--format", "json")
        return json.loads(done.output)["summary"]["solve_s"], done.wall_s, done.peak_mb

    # In turns, so that a machine whose pace drifts treats all three alike.
    turns = [(measure(few, 1)[0], *measure(many, 1), measure(many, 2)[0]) for _ in range(repeats)]
    few_s, solve_s, wall_s, peak_mb, threaded_s = map(median, zip(*turns, strict=True))
    yield _row(f"{many:,} generated flights, whole process", wall_s, 30, "s")
    yield _row(f"{many:,} generated flights, peak memory", peak_mb, 1000, "MB", 0)
    yield _row(f"Their solve time, against that of {few:,}", solve_s / few_s, 12, "times")
    speed_up = solve_s / threaded_s
    name = "Their solve speed with `--jobs 2`"
    yield name, f"{speed_up:.2f} times", "1.6 times or more", verdict(speed_up >= 1.6)


def _start_up(repeats: int) -> Iterator[Row]:
    wall_s = median(run_seq("--help").wall_s for _ in range(repeats))
    yield _row("`seq --help`", wall_s, 0.3, "s", 2)


def _first_run(folder: Path) -> Iterator[Row]:
    wall_s = run_seq(*_SAMPLE, env={"NUMBA_CACHE_DIR": str(folder / "cache")}).wall_s
    yield _row("The sample's first run, which compiles", wall_s, 45, "s")


def _against_release(tree: Path) -> Iterator[Row]:
    if not first_release.unpack(tree):
        yield "Against the first release", "skipped: it needs git and the history", "", ""
        return
    day = (data_folder("arrivals") / _DAY).resolve()
    for name, measure_s, turns in (
        ("A day at Heathrow, whole process", first_release.process_s, 11),
        (f"A replan of {_SLICE} flights", first_release.replan_s, 5),
    ):
        today_s, released_s, ratio = first_release.compare(partial(measure_s, day, tree), turns)
        times = f"{1000 * today_s:,.0f} ms against the first release's {1000 * released_s:,.0f}"
        yield _row(f"{name}: {times}", ratio, 1.25, "times", 2)
