"""The two calls that do a whole job. They only wire readers, planner and checker together."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date as Date
from typing import Literal, get_args

from sequencing.checking.checker import not_expected
from sequencing.errors import InputError, some_of
from sequencing.flying.modes import each_in_mode
from sequencing.formats.airports.airport_file import Airports, read_airports, zone_for
from sequencing.formats.lists.reading import Arrivals, Reading, rows_or_models
from sequencing.formats.plan_reader import has_departures, read_landings
from sequencing.formats.source import PathLike
from sequencing.formats.tables.frames import Rows
from sequencing.formats.tables.time_text import TimeUnit
from sequencing.formats.winds import Winds, read_wind
from sequencing.model.airport import MOST_RUNWAYS, Airport, WakeScheme, codes_of
from sequencing.model.flight import FlightList
from sequencing.model.landing_case import LandingCase
from sequencing.model.plan import (
    Conflict,
    Movement,
    Plan,
    Settings,
    airport_for,
    movements_of,
)
from sequencing.planning.airport_problem import Plannable, airport_problems
from sequencing.planning.case_problem import CaseProblem
from sequencing.planning.planner import PlanOptions, make_plan, plan_airports
from sequencing.planning.whole_airports import plan_whole
from sequencing.solver.executor import Executor, Threads


def plan(
    arrivals: Arrivals,
    airport: Airports = None,
    *,
    wake: WakeScheme | None = None,
    runways: int | None = None,
    reassign: bool = False,
    mode: str | None = None,
    wind: Winds | None = None,
    method: Literal["tabu", "fcfs"] = "tabu",
    seed: int = 0,
    effort: float = 1.0,
    time_limit_s: float | None = None,
    prove: bool = False,
    jobs: int = 1,
    workers: Executor | None = None,
    progress: Callable[[float], None] | None = None,
    columns: Mapping[str, str] | None = None,
    date: Date | None = None,
    timezone: str | None = None,
    skip_bad_rows: bool = False,
    time_unit: TimeUnit | None = None,
    departures: bool = False,
) -> Plan:
    """Plan some flights, and check the plan, as `seq plan` does.

    Raises InputError for bad input. Conflicts raise nothing: they are listed in the plan.

    Args:
        arrivals: A file, a pandas or Polars frame, a dict for each row, or `Flight`s.
        airport: Runways, fixes and rules: an `Airport`, its file or its code, or a list of them.
        wake: "icao", "recat-eu" or "faa-cwt", in place of the airport's scheme.
        runways: How many runways the flights that name none may use.
        reassign: Ignore the runways that the flights name.
        mode: One of the airport's modes, or the runways to land on, such as "27L,27R".
        wind: A surface wind such as "270/35", or a file or a frame of winds.
        method: "tabu" searches, and "fcfs" is first come, first served.
        seed: One seed gives one plan.
        effort: Search so many times as much as by default.
        time_limit_s: Search this long instead, or until nothing can improve.
        prove: Also work out a lower bound on the cost of any safe plan.
        jobs: Threads to search with.
        workers: From `worker.open_workers`, to search instead of the threads.
        progress: Is told from time to time what share of the search is done.
        columns, date, timezone, skip_bad_rows, time_unit: How to read a list: see `read_flights`.
        departures: Take the list's departures too.
    """
    executor = workers or Threads(jobs)
    search = PlanOptions(method, seed, effort, time_limit_s, executor, progress, prove)
    settings = new_settings(airport, wake, runways, reassign, mode=mode)
    reading = Reading(
        columns, date, zone_for(timezone, settings.airports), skip_bad_rows, time_unit, departures
    )
    source = reading.read(arrivals)
    return plan_with(source, with_wind(settings, wind, source), search)


def check(
    plan: Plan | Iterable[Movement] | Rows | PathLike,
    arrivals: Arrivals,
    airport: Airports = None,
    *,
    wake: WakeScheme | None = None,
    runways: int | None = None,
    reassign: bool | None = None,
    mode: str | None = None,
    wind: Winds | None = None,
    columns: Mapping[str, str] | None = None,
    date: Date | None = None,
    timezone: str | None = None,
    skip_bad_rows: bool = False,
    time_unit: TimeUnit | None = None,
    departures: bool = False,
) -> list[Conflict]:
    """Every rule that a plan breaks. A rule not given here is the one a `Plan` was made under.

    Args:
        plan: A `Plan`, its `Landing`s and `Takeoff`s, a frame of them, or a saved plan.
        arrivals: The flights that it is a plan of, as for `plan`.
        airport, wake, runways, reassign, mode, wind: The rules, as for `plan`.
        columns, date, timezone, skip_bad_rows, time_unit: How to read a list: see `read_flights`.
        departures: Take the list's departures too.
    """
    given = _plan_or_landings(plan)
    made = given.settings if isinstance(given, Plan) else Settings()
    movements = movements_of(given) if isinstance(given, Plan) else given
    departures |= has_departures(given)
    settings = new_settings(
        airport or made.airports,
        wake,
        runways or made.runways,
        made.reassign if reassign is None else reassign,
        mode=mode or (made.airports[0].mode if len(made.airports) == 1 else None),
    )
    reading = Reading(
        columns, date, zone_for(timezone, settings.airports), skip_bad_rows, time_unit, departures
    )
    source = reading.read(arrivals)
    settings = with_wind(settings, made.wind if wind is None else wind, source)
    on_ground_speeds = settings.model_copy(update={"ground_speeds": True})
    if made.ground_speeds and wind is None:
        return _conflicts(movements, source, on_ground_speeds)
    conflicts = _conflicts(movements, source, settings)
    says_which = isinstance(given, Plan) or any(getattr(one, "absorb", None) for one in movements)
    if conflicts and not says_which and wind is None:
        # A table from the first release flew ground speeds, and has no column to say so.
        return min(_conflicts(movements, source, on_ground_speeds), conflicts, key=len)
    return conflicts


def _conflicts(
    movements: Sequence[Movement], arrivals: Arrivals, settings: Settings
) -> list[Conflict]:
    problems, _ = new_problems(arrivals, settings)
    if len(problems) == 1:
        return next(iter(problems.values())).check(movements)
    conflicts = [not_expected(one) for one in movements if one.airport not in problems]
    for code, problem in problems.items():
        conflicts += problem.check([one for one in movements if one.airport == code])
    return conflicts


def _plan_or_landings(
    plan: Plan | Iterable[Movement] | Rows | PathLike,
) -> Plan | Sequence[Movement]:
    if isinstance(plan, Plan):
        return plan
    rows = plan if isinstance(plan, str | os.PathLike) else rows_or_models(plan)
    return rows if isinstance(rows, tuple) else read_landings(rows)


def plan_with(arrivals: Arrivals, settings: Settings, search: PlanOptions) -> Plan:
    threads = search.executor.jobs if isinstance(search.executor, Threads) else 1
    source = Reading().read(arrivals)
    problems, warnings = new_problems(source, settings, threads)
    airports = list(problems.values())
    planned = plan_whole(source, problems, settings, search) or plan_airports(airports, search)
    return make_plan(planned, settings, warnings)


def new_settings(
    airport: Airports,
    wake: WakeScheme | None,
    runways: int | None,
    reassign: bool,
    *,
    mode: str | None = None,
) -> Settings:
    if runways is not None and not 1 <= runways <= MOST_RUNWAYS:
        raise InputError(f"--runways {runways}: expected 1 to {MOST_RUNWAYS}")
    if wake not in (None, *get_args(WakeScheme)):
        raise InputError(f"--wake {wake!r}: expected {', '.join(get_args(WakeScheme))}")
    airports = read_airports(airport)
    if mode is not None:
        airports = each_in_mode(airports or [Airport()], mode)
    codes = [one.code for one in airports]
    if len(set(codes)) < len(codes):
        raise InputError("two airport files are for the same flights: give each its own `code`")
    if wake:
        airports += [] if None in codes else [Airport()]
        airports = [
            one.model_copy(update={"separation": one.separation.model_copy(update={"wake": wake})})
            for one in airports
        ]
    return Settings(airports=tuple(airports), runways=runways, reassign=reassign)


def with_wind(
    settings: Settings, wind: Winds | None, source: FlightList | LandingCase | None = None
) -> Settings:
    """The flights tell which month a bulletin is of, and which of its stations is theirs."""
    if wind is None:
        return settings
    flights = source.flights if isinstance(source, FlightList) else ()
    near = (flights[0].entry_time or flights[0].eta) if flights else None
    codes = {code for one in settings.airports for code in codes_of(one)}
    found = read_wind(wind, near, codes or {flight.airport for flight in flights})
    return settings.model_copy(update={"wind": found})


def new_problems(
    arrivals: Arrivals, settings: Settings, threads: int = 1
) -> tuple[dict[str | None, Plannable], list[str]]:
    """A problem for each airport, and the warnings about the input as a whole."""
    source = Reading().read(arrivals)
    if isinstance(source, LandingCase):
        ignored = ["an OR-Library file has its own rules: --airport and --wake are ignored"]
        return {
            None: CaseProblem(source, settings.runways or 1)
        }, ignored if settings.airports else []
    problems = airport_problems(source, settings, threads)
    warnings = list(source.warnings)
    coded = [airport.code for airport in settings.airports if airport.code]
    bound = {airport_for(code, settings).code for code in problems}
    if problems and (
        unused := coded[1:] if None in problems else [c for c in coded if c not in bound]
    ):
        warnings.append(f"no flight is bound for {some_of(unused)}, so its airport file is unused")
    return dict(problems), warnings
