"""`sequencing.study`, which `seq study` calls."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace
from datetime import date as Date
from itertools import product
from numbers import Integral
from typing import Any, Literal, cast

from pydantic import BaseModel

from sequencing.api import new_settings
from sequencing.build import build
from sequencing.errors import InputError, check_range, some_of
from sequencing.experiments import answers, varying
from sequencing.experiments.coordinator import Coordinator, Grid, Stream, digest
from sequencing.experiments.inputs import (
    Generated,
    Input,
    packed_file,
    packed_flights,
    packed_wind,
)
from sequencing.experiments.journal import open_journal, spare_journal
from sequencing.experiments.processes import local_cores, stream_here
from sequencing.experiments.run import Setup
from sequencing.experiments.simulating import Conditions
from sequencing.formats.airports.airport_file import Airports, read_airports, zone_for
from sequencing.formats.lists.reading import Arrivals, Reading
from sequencing.formats.source import PathLike, read_source
from sequencing.formats.tables.time_text import TimeUnit
from sequencing.formats.winds import Winds
from sequencing.model.airport import WakeScheme
from sequencing.model.flight import FlightList
from sequencing.model.study import BUFFER, TRAFFIC, Setting, Study
from sequencing.planning.planner import PlanOptions
from sequencing.solver.executor import Executor
from sequencing.solver.whole_tasks import Pool

MOST_RUNS = 200_000
MOST_SETTINGS = 1000
_MOST_PACKED_BYTES = 2**30
_MOST_JOBS = 256

Lists = Arrivals | Iterable[Arrivals] | Mapping[str, Arrivals]


def study(
    arrivals: Lists | None = None,
    airport: Airports = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    runs: int = 1,
    simulate: bool = False,
    wake: WakeScheme | None = None,
    runways: int | None = None,
    reassign: bool = False,
    mode: str | None = None,
    wind: Winds | None = None,
    method: Literal["tabu", "fcfs"] = "tabu",
    buffer_s: int | None = None,
    seed: int = 0,
    effort: float = 1.0,
    time_limit_s: float | None = None,
    prove: bool = False,
    flights: int = 60,
    rate: float | None = None,
    estimate_error_s: float = 30,
    speed_error_percent: float = 1,
    pop_ups_percent: float = 2,
    go_arounds_percent: float = 0.5,
    notice_s: int = 1200,
    scan_s: int = 30,
    capacity_delay_s: float = 240,
    separated_percent: float = 95,
    journal: PathLike | None = None,
    jobs: int | None = None,
    workers: Executor | None = None,
    progress: Callable[[float], None] | None = None,
    columns: Mapping[str, str] | None = None,
    date: Date | None = None,
    timezone: str | None = None,
    skip_bad_rows: bool = False,
    time_unit: TimeUnit | None = None,
    departures: bool = False,
) -> Study:
    """Run every combination of lists, settings and seeds, and compare the settings.

    A run that fails is a row with an `error`. A study that is interrupted returns the rows that it
    has; call it again, even after a kill, and it does only the others.

    Args:
        arrivals: A list as for `plan`, several, or a dict of them by name. None generates traffic.
        airport, wake, runways, reassign, mode, wind, method: As for `plan`, unless varied.
        vary: Values for "wake", "runways", "mode", "wind", "method", "traffic" (per cent of the
            list) or dotted keys of the airport file. The first of each is the one to compare with.
        runs: How many seeds each list and setting is run with.
        simulate: Fly each run in the closed loop with errors, instead of planning it once.
        buffer_s: Planned on top of every gap, in place of the airport's buffer.
        seed: That of the first run. It decides the search, added traffic and errors.
        effort, time_limit_s, prove: Of each run's search, as for `plan`.
        flights, rate: The traffic to generate, as for `simulate`.
        estimate_error_s, speed_error_percent, pop_ups_percent, go_arounds_percent, notice_s,
            scan_s: As for `simulate`.
        capacity_delay_s: With "traffic" varied, the mean delay at which to state the capacity.
        separated_percent: With "separation.buffer_s" varied, the pairs that must be kept apart.
        journal: The file that keeps finished runs. By default one under ~/.local/state, which is
            removed at the end.
        jobs: Processes to run on. By default one for each core.
        workers: From `worker.open_workers`, to do the runs instead.
        progress: Is told after each run what share is done.
        columns, date, timezone, skip_bad_rows, time_unit: How to read a list: see `read_flights`.
        departures: Take the lists' departures too, or generate some.
    """
    check_range("--jobs", jobs, 1, _MOST_JOBS)
    check_range("--capacity-delay", capacity_delay_s, 0, 86_400)
    check_range("--separated", separated_percent, 0, 100)
    check_range("--buffer", buffer_s, 0, 600)
    if prove and simulate:
        raise InputError("--prove bounds a plan, and --simulate makes no single one: drop either")
    varied, lists = varying.checked(vary or {}), _named(arrivals)
    check_size(len(lists), varied, runs)
    errors = estimate_error_s, speed_error_percent, pop_ups_percent, go_arounds_percent
    conditions = Conditions(*errors, notice_s, scan_s) if simulate else None
    options: dict[str, Any] = {"wake": wake, "runways": runways, "reassign": reassign, "mode": mode}
    airports = read_airports(airport)  # Read once for all settings.
    winds = {one: packed_wind(one) for one in varied.get("wind", ())} or {None: packed_wind(wind)}

    def setup(setting: Setting) -> Setup:
        fixed = {} if buffer_s is None else {BUFFER: buffer_s}
        own = varying.airports_of(fixed | setting, airports)
        settings = new_settings(own, **options | varying.options_of(setting))
        search = PlanOptions(setting.get("method", method), seed, effort, time_limit_s)
        percent, own_wind = setting.get(TRAFFIC), winds.get(setting.get("wind"))
        return Setup(
            settings, search.method, effort, time_limit_s, percent, conditions, own_wind, prove
        )

    settings = [dict(zip(varied, values, strict=True)) for values in product(*varied.values())]
    setups = [setup(setting) for setting in settings]
    reading = Reading(
        columns, date, zone_for(timezone, airports), skip_bad_rows, time_unit, departures
    )
    inputs = list(_packed(lists, reading))
    if arrivals is None:
        inputs = [Generated(flights, rate, setup({}).settings, departures=departures)]
        inputs[0].traffic(seed)  # Wrong options are told now, rather than in every row.
    grid = Grid(inputs, range(seed, seed + runs), settings, setups)
    done = _run(grid, journal, _stream(jobs, workers), progress or (lambda _: None))
    rows = {number: done.rows[number] for number in sorted(done.rows)}
    by_setting: list[list[Any]] = [[] for _ in settings]
    for number, row in rows.items():
        by_setting[number % len(settings)].append(row)
    means = tuple(answers.means_of(settings, by_setting))
    return Study(
        rows=tuple(rows.values()),
        varied=varied,
        simulated=simulate,
        means=means,
        capacity_delay_s=capacity_delay_s,
        capacities=tuple(answers.capacities_of(means, capacity_delay_s)),
        separated_percent=separated_percent,
        buffers=tuple(answers.buffers_of(means, separated_percent)),
        warnings=tuple(done.warnings()),
        missing=len(grid) - len(rows),
        build=build(),
        resumed=done.resumed,
    )


def check_size(lists: int, varied: varying.Varied, runs: int) -> None:
    lists, settings = max(1, lists), math.prod(map(len, varied.values()))
    if not isinstance(runs, Integral) or runs < 1:
        raise InputError(f"--runs {runs}: expected a whole number, 1 or more")
    if settings > MOST_SETTINGS:
        raise InputError(f"{settings:,} settings are more than the limit of {MOST_SETTINGS:,}")
    if (total := lists * settings * runs) > MOST_RUNS:
        raise InputError(
            f"{lists:,} list(s), {settings:,} setting(s) and {runs:,} seed(s) make {total:,} runs, "
            f"more than the limit of {MOST_RUNS:,}: split the study"
        )


def _named(arrivals: Any) -> dict[str, Any]:
    """Each list by the name that its rows will bear."""
    if arrivals is None or isinstance(arrivals, Mapping):
        given = [(str(name), one) for name, one in (arrivals or {}).items()]
    else:
        lists = [arrivals] if _is_a_list(arrivals) else list(arrivals)
        if any(isinstance(one, Mapping | BaseModel) for one in lists):  # The rows of one list.
            lists = [lists]
        given = [
            (os.fspath(one) if isinstance(one, str | os.PathLike) else f"list {number}", one)
            for number, one in enumerate(lists, 1)
        ]
    if not given and arrivals is not None:
        raise InputError("there is no list to study")
    if twice := [name for name, count in Counter(name for name, _ in given).items() if count > 1]:
        raise InputError(f"{some_of(twice)} is given twice")
    return dict(given)


def _is_a_list(given: object) -> bool:
    return isinstance(given, str | os.PathLike | FlightList) or hasattr(type(given), "columns")


def _packed(lists: Mapping[str, Any], reading: Reading) -> Iterator[Input]:
    """Files are parsed by whoever does their runs, so one that cannot be read fails only those."""
    size = 0
    for name, given in lists.items():
        if isinstance(given, str | os.PathLike):
            packed = packed_file(replace(read_source(given), name=name), reading)
        else:
            packed = packed_flights(name, cast(FlightList, reading.read(given)))
        if (size := size + len(packed.text)) > _MOST_PACKED_BYTES:
            raise InputError("the lists take more than the limit of 1 GB, zipped: split the study")
        yield packed


def _stream(jobs: int | None, workers: Executor | None) -> Stream:
    if isinstance(workers, Pool):
        return cast(Stream, workers.stream)
    if workers is not None:
        raise InputError("workers: expected what `worker.open_workers` gives")
    return cast(Stream, lambda runs, stop: stream_here(runs, jobs or local_cores(), stop))


def _run(
    grid: Grid, journal: PathLike | None, stream: Stream, progress: Callable[[float], None]
) -> Coordinator:
    spare = None if journal else spare_journal(digest(grid.keys))
    path = journal or spare
    with open_journal(path) if path else nullcontext() as opened:
        coordinator = Coordinator(grid, opened)
        coordinator.finish(stream, progress)
    if spare and len(coordinator.rows) == len(grid):
        spare.unlink(missing_ok=True)
    return coordinator
