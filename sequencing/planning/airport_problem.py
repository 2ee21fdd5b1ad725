"""What the planner needs of one airport's flights, or of one benchmark file."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol

from sequencing.checking.checker import check_landings, not_expected
from sequencing.checking.takeoffs import check_takeoffs
from sequencing.errors import InputError, some_of
from sequencing.flying.modes import choice_notices, in_use, through_changes
from sequencing.flying.outbound import Outbound, build_outbound
from sequencing.flying.traffic import Ints, Traffic, build_traffic, middle_time_s
from sequencing.model.airport import Airport
from sequencing.model.flight import Departure, Flight, FlightList
from sequencing.model.plan import Conflict, Movement, Settings, airport_for, by_kind
from sequencing.planning.advice import advise, advise_departures
from sequencing.planning.demand import overload
from sequencing.planning.domains import COST_SCALE, Domains, build_domains, plan_cost
from sequencing.solver.ordered.problem import OrderedProblem, Schedule
from sequencing.solver.ordered.score import overshoots

_RELAXED_FAIRNESS_S = 1800
_FAR_S = 10 * 365 * 86_400  # Beyond the flights of any list.


class Plannable(Protocol):
    @property
    def problem(self) -> OrderedProblem: ...

    @property
    def fcfs(self) -> Schedule: ...

    @property
    def warnings(self) -> Sequence[str]: ...

    def cost(self, schedule: Schedule) -> float: ...

    def least_cost(self, score: int) -> float:
        """Of a legal schedule that scores this much or more."""

    def movements(self, schedule: Schedule) -> Sequence[Movement]: ...

    def check(self, movements: Sequence[Movement]) -> list[Conflict]: ...

    def relaxed(self) -> "Plannable | None":
        """The same problem with less fairness, if that might let it meet its latest times."""


def fair_from_s(airport: Plannable) -> Ints | None:
    """Fairness is measured from FCFS, so it is a rule only where FCFS is a legal plan."""
    return None if len(overshoots(airport.problem, airport.fcfs)) else airport.fcfs.time


@dataclass(frozen=True)
class AirportProblem:
    traffic: Traffic
    max_extra_delay_s: int | None = None  # The airport's own limit, unless given.
    threads: int = 1
    outbound: Outbound | None = None

    @cached_property
    def domains(self) -> Domains:
        return build_domains(self.traffic, self.max_extra_delay_s, self.threads, self.outbound)

    @property
    def problem(self) -> OrderedProblem:
        return self.domains.problem

    @property
    def fcfs(self) -> Schedule:
        return self.domains.fcfs

    @property
    def list_warnings(self) -> Sequence[str]:
        """Those that are known without FCFS."""
        return [*self.traffic.warnings, *(self.outbound.warnings if self.outbound else ())]

    @property
    def warnings(self) -> Sequence[str]:
        notices = [*self.list_warnings, *overload(self.traffic, self.domains, self.traffic.airport)]
        if self.max_extra_delay_s is not None:
            notices.append("the fairness limit was raised in order to meet latest times")
        return notices

    def cost(self, schedule: Schedule) -> float:
        return plan_cost(self.problem, schedule)

    def least_cost(self, score: int) -> float:
        return score / COST_SCALE

    def movements(self, schedule: Schedule) -> Sequence[Movement]:
        landings = advise(self.traffic, self.domains, schedule)
        if self.outbound is None:
            return landings
        takeoffs = advise_departures(self.outbound, self.problem, schedule, self.fcfs, landings)
        return [*landings, *takeoffs]

    def check(self, movements: Sequence[Movement]) -> list[Conflict]:
        return self.check_from(movements, fair_from_s(self))

    def check_from(self, movements: Sequence[Movement], fcfs_s: Ints | None) -> list[Conflict]:
        landings, takeoffs = by_kind(movements)
        conflicts = check_landings(self.traffic, landings, fcfs_s)
        if self.outbound is None:
            return conflicts + [not_expected(takeoff) for takeoff in takeoffs]
        return conflicts + check_takeoffs(self.traffic, landings, self.outbound, takeoffs, fcfs_s)

    def relaxed(self) -> "AirportProblem | None":
        limit_s = self.traffic.airport.max_extra_delay_s
        if limit_s >= _RELAXED_FAIRNESS_S:
            return None
        return replace(self, max_extra_delay_s=_RELAXED_FAIRNESS_S)


def airport_problems(
    flights: FlightList, settings: Settings, threads: int = 1
) -> dict[str | None, AirportProblem]:
    """One problem for each value of the flights' `airport`."""
    by_code: dict[str | None, list[Flight | Departure]] = defaultdict(list)
    listed: list[Flight | Departure] = [*flights.flights, *flights.departures]
    for flight in listed:
        by_code[flight.airport].append(flight)
    if None in by_code and len(by_code) > 1:
        # Planned apart, they could be given the very slots of the airport that they are bound for.
        blank = some_of(flight.callsign for flight in by_code[None])
        raise InputError(f"column airport is blank for {blank}, but not for others: fill it in")
    for airport in settings.airports:
        if airport.code in by_code and airport.iata in by_code.keys() - {None, airport.code}:
            raise InputError(f"column airport has both {airport.code} and {airport.iata}: keep one")
    return {
        code: replace(_problem(group, airport_for(code, settings), settings), threads=threads)
        for code, group in by_code.items()
    }


def _problem(
    listed: Sequence[Flight | Departure], airport: Airport, settings: Settings
) -> AirportProblem:
    flights = [one for one in listed if isinstance(one, Flight)]
    departures = [one for one in listed if isinstance(one, Departure)]
    time_s, reassign, departing = middle_time_s(flights or departures), settings.reassign, None
    if any(change.mode for change in airport.changes):
        first, reassign = in_use(airport, (), settings.runways, time_s), True
        scheduled = partial(
            through_changes, first, settings.runways, time_s - _FAR_S, time_s + _FAR_S
        )
        use, departing = scheduled(), scheduled(departing=True)
        traffic = build_traffic(flights, use.airport, use.arrivals, reassign)
        notices = [*traffic.warnings, *choice_notices(first, settings.runways)]
        if any(one.runway for one in listed) and not settings.reassign:
            notices.append(
                "the airport file schedules its modes, so the list's runways are ignored"
            )
        traffic = replace(traffic, warnings=notices)
    elif flights:
        traffic = build_traffic(flights, airport, settings.runways, reassign)
    else:
        use = in_use(airport, (), settings.runways, time_s)
        traffic = build_traffic(flights, use.airport, use.arrivals)
    outbound = build_outbound(departures, traffic, reassign, departing) if departures else None
    return AirportProblem(traffic, outbound=outbound)
