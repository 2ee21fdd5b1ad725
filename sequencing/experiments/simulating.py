"""`sequencing.simulate`, which `seq simulate` calls."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from datetime import date as Date
from typing import Literal

from sequencing.api import new_settings, with_wind
from sequencing.errors import InputError, check_range
from sequencing.experiments.generating import generate
from sequencing.feeds.deadline import Deadline
from sequencing.formats.airports.airport_file import Airports, zone_for
from sequencing.formats.lists.reading import Arrivals, Reading
from sequencing.formats.output import atomic_file
from sequencing.formats.source import PathLike
from sequencing.formats.tables.time_text import TimeUnit
from sequencing.formats.winds import Winds
from sequencing.live.events import Event, event_json
from sequencing.live.rounds import Rounds
from sequencing.live.simulation import loop
from sequencing.live.simulation.aircraft import Noise
from sequencing.live.simulation.measures import FlownResult
from sequencing.model.airport import WakeScheme
from sequencing.model.flight import FlightList
from sequencing.model.landing_case import LandingCase
from sequencing.model.plan import Record, Settings, airport_for
from sequencing.model.shown import Shown
from sequencing.planning.planner import PlanOptions
from sequencing.solver.executor import Executor, Threads

MOST_FLIGHTS = 100_000
_LEAST_RATE = 0.1


class Simulation(Shown, Record):
    """What was flown under the planner and under FCFS. See docs/simulate.md."""

    format_version: Literal[1] = 1
    plan: FlownResult
    fcfs: FlownResult
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Conditions:
    """How traffic is flown and reported, in the units of the options."""

    estimate_error_s: float
    speed_error_percent: float
    pop_ups_percent: float
    go_arounds_percent: float
    notice_s: int
    scan_s: int

    def __post_init__(self) -> None:
        check_range("--estimate-error", self.estimate_error_s, 0, 300)
        check_range("--speed-error", self.speed_error_percent, 0, 10)
        check_range("--pop-ups", self.pop_ups_percent, 0, 100)
        check_range("--go-arounds", self.go_arounds_percent, 0, 100)
        check_range("--notice", self.notice_s, 0, 36_000)
        check_range("--scan", self.scan_s, 1, 60)

    def scenario(
        self, traffic: FlightList | LandingCase, settings: Settings, seed: int
    ) -> loop.Scenario:
        if isinstance(traffic, LandingCase):
            raise InputError("an OR-Library file has no trajectories to fly")
        shares = self.speed_error_percent, self.pop_ups_percent, self.go_arounds_percent
        noise = Noise(self.estimate_error_s, *(percent / 100 for percent in shares))
        return loop.Scenario(
            traffic.flights,
            settings,
            noise,
            seed,
            self.notice_s,
            self.scan_s,
            departures=traffic.departures,
        )


def simulate(
    arrivals: Arrivals | None = None,
    airport: Airports = None,
    *,
    wake: WakeScheme | None = None,
    runways: int | None = None,
    reassign: bool = False,
    mode: str | None = None,
    wind: Winds | None = None,
    flights: int = 60,
    rate: float | None = None,
    estimate_error_s: float = 30,
    speed_error_percent: float = 1,
    pop_ups_percent: float = 2,
    go_arounds_percent: float = 0.5,
    buffer_s: int | None = None,
    notice_s: int = 1200,
    scan_s: int = 30,
    feed_out: PathLike | None = None,
    seed: int = 0,
    effort: float = 1.0,
    time_limit_s: float | None = None,
    jobs: int = 1,
    workers: Executor | None = None,
    progress: Callable[[float], None] | None = None,
    columns: Mapping[str, str] | None = None,
    date: Date | None = None,
    timezone: str | None = None,
    skip_bad_rows: bool = False,
    time_unit: TimeUnit | None = None,
    departures: bool = False,
) -> Simulation:
    """Fly traffic in a closed loop with the live planner, and with FCFS under the same errors.

    Args:
        arrivals: A file, a frame, or what `read_flights` gives. None generates traffic.
        airport: Its runways, fixes and rules, as for `plan`.
        wake: "icao", "recat-eu" or "faa-cwt", in place of the airport's scheme.
        runways: How many runways the flights that name none may use.
        reassign: Ignore the runways that the flights name.
        mode: One of the airport's modes, or the runways to land on.
        wind: A surface wind such as "270/35", or a file of winds. It is flown and planned.
        flights: How many to generate.
        rate: How many to generate an hour. By default 32 for each runway.
        estimate_error_s: Standard deviation of each estimate of an entry time.
        speed_error_percent: Standard deviation of the speed that is flown.
        pop_ups_percent: Flights that appear 30 NM out, with a minute's notice.
        go_arounds_percent: Flights that go around once.
        buffer_s: Planned on top of every gap, in place of the airport's buffer.
        notice_s: From a flight's announcement to its fix.
        scan_s: Between position reports, and so between replans.
        feed_out: A file to save the events in, for `seq watch`.
        seed: Of the traffic, the errors and the search.
        effort: Search so many times as much as by default.
        time_limit_s: Search this long in each replan instead.
        jobs: Threads to search with.
        workers: From `worker.open_workers`, to search instead of the threads.
        progress: Is told from time to time what share is done.
        columns, date, timezone, skip_bad_rows, time_unit: How to read a list: see `read_flights`.
        departures: Take the list's departures too, or generate some.
    """
    errors = estimate_error_s, speed_error_percent, pop_ups_percent, go_arounds_percent
    conditions = Conditions(*errors, notice_s, scan_s)
    search = PlanOptions("tabu", seed, effort, time_limit_s, workers or Threads(jobs))
    settings = with_buffer(new_settings(airport, wake, runways, reassign, mode=mode), buffer_s)
    reading = Reading(
        columns, date, zone_for(timezone, settings.airports), skip_bad_rows, time_unit, departures
    )
    traffic = reading.read(
        synthetic(flights, rate, settings, seed, departures) if arrivals is None else arrivals
    )
    scenario = conditions.scenario(traffic, with_wind(settings, wind, traffic), seed)
    advance = progress or (lambda _: None)
    with atomic_file(feed_out) if feed_out else nullcontext() as feed:

        def tell(events: Sequence[Event], done: float) -> None:
            advance(done / 2)
            if feed:
                feed.writelines(event_json(event) + "\n" for event in events)

        ours = fly(scenario, search, tell)
    baseline = replace(search, method="fcfs")
    fcfs = fly(scenario, baseline, lambda _, done: advance((1 + done) / 2))
    return Simulation(plan=ours, fcfs=fcfs, warnings=getattr(traffic, "warnings", ()))


def fly(
    scenario: loop.Scenario, search: PlanOptions, tell: Callable[[Sequence[Event], float], None]
) -> FlownResult:
    is_timed = search.time_limit_s and search.method == "tabu"
    return loop.simulate(scenario, search, tell, Deadline if is_timed else Rounds)


def synthetic(
    flights: int, rate: float | None, settings: Settings, seed: int, departures: bool
) -> FlightList:
    """The traffic of those who give no list."""
    check_range("--flights", flights, 0, MOST_FLIGHTS)
    rate = rate if rate is None or not rate > 0 else max(_LEAST_RATE, rate)
    airport = airport_for(None, settings)
    return generate(
        flights, airport, rate=rate, runways=settings.runways, seed=seed, departures=departures
    )


def with_buffer(settings: Settings, buffer_s: int | None) -> Settings:
    if buffer_s is None:
        return settings
    check_range("--buffer", buffer_s, 0, 600)
    airport = airport_for(None, settings)
    separation = airport.separation.model_copy(update={"buffer_s": buffer_s})
    airport = airport.model_copy(update={"separation": separation})
    return settings.model_copy(update={"airports": (airport,)})
