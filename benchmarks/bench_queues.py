"""Long queues: the default beside the best known, and what each part of the search earns."""

import csv
import math
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from statistics import mean, median
from typing import Any, NamedTuple

from benchmarks.common import ROOT, data_folder, table, verdict
from benchmarks.landing_cases import Case, airland_cases, tight_cases
from benchmarks.landing_solvers import one_variable_tabu, order_search
from benchmarks.queue_cases import TWO_RUNWAYS, Traffic, held_out, like_the_sample
from sequencing import plan
from sequencing.solver.executor import Threads
from sequencing.solver.stop import Stop

_LONG_EFFORT = 30
_SEEDS, _TARGET_SEEDS = 100, 50  # The target is for the first ones. More show how rare a miss is.
_NOTE_S = 1
_PARTS = {"beam": "beam_width", "order moves": "iterations"}


class Measured(NamedTuple):
    traffic: Traffic
    best: float
    cost: float
    seconds: float

    @property
    def gap(self) -> float:
        return _gap(self.cost, self.best)


@dataclass(frozen=True)
class _Without:
    """Solves windows with one of their budgets taken away."""

    budget: str

    def solve(self, tasks: Sequence[Any], stop: Stop) -> Sequence[Any]:
        return Threads().solve([replace(task, **{self.budget: 0}) for task in tasks], stop)


def run(quick: bool) -> str:
    sample = Traffic("sample", ROOT / "samples" / "rush_hour.csv", {"airport": TWO_RUNWAYS})
    _cost(sample)  # Compiles.
    step = 5 if quick else 1
    linate = [_measure(*one) for one in _linate()[::step]]
    rush = _beside_a_long_search([sample, *like_the_sample(2 if quick else _SEEDS)])
    family = _beside_a_long_search(held_out(2 if quick else 20))
    cases = {"OR-Library": airland_cases()[::step], "Tight": tight_cases()[::step]}
    published = {name: [_measure_case(case) for case in some] for name, some in cases.items()}
    sets = {"Linate": linate, "Like the sample": rush, "Held out": family, **published}
    return "\n\n".join(
        (
            "# Long queues",
            "Each time is a whole `plan()` call on one core, compiling excluded. The checker "
            "passed every plan whose cost is given. Nothing was tuned on the generated seeds.",
            table(("", "Measured", "Target", ""), list(_targets(linate, rush))),
            "## Linate",
            "By `seq plan FILE --departures --airport samples/plain_seconds.toml`, in weighted "
            "minutes.",
            table(("Case", "Best known", "Default", "Above", "Time, s"), _rows(linate, 60)),
            "## A held-out family",
            "Generated flights from four fixes, at or above what the runways can take.",
            table(
                ("Traffic", f"Effort {_LONG_EFFORT}", "Default", "Above", "Time, s"), _rows(family)
            ),
            "## What each part earns",
            "The default with one part left out: how far it is above the best cost on average and "
            "at worst, and the mean time. Plans that miss a latest time are counted apart.",
            table(("Cases", "Whole", *(f"No {part}" for part in _PARTS)), _parts(sets)),
            _the_notes_search([case for some in cases.values() for case in some]),
        )
    )


def _cost(traffic: Traffic, **search: Any) -> float:
    result = plan(traffic.flights, **traffic.options, **search)
    return math.inf if result.conflicts else result.summary.cost


def _measure(traffic: Traffic, best: float, **search: Any) -> Measured:
    started_s = time.process_time()
    cost = _cost(traffic, **search)
    return Measured(traffic, best, cost, time.process_time() - started_s)


def _measure_case(case: Case) -> Measured:
    return _measure(Traffic(case.name, case.landing, {"runways": case.runways}), case.record)


def _gap(cost: float, best: float) -> float:
    """Per cent above the best."""
    return 100 * (round(cost, 2) - best) / max(1, best)


def _linate() -> list[tuple[Traffic, float]]:
    folder = data_folder("linate")
    options = {"airport": ROOT / "samples" / "plain_seconds.toml", "departures": True}
    return [
        (
            Traffic(row["instance"], folder / f"{row['instance']}.csv", options),
            60 * int(row["cost"]),
        )
        for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines())
    ]


def _beside_a_long_search(cases: Sequence[Traffic]) -> list[Measured]:
    with ThreadPoolExecutor(2) as pool:
        bests = list(pool.map(lambda one: round(_cost(one, effort=_LONG_EFFORT), 2), cases))
    return [_measure(*one) for one in zip(cases, bests, strict=True)]


def _row(name: str, measured: float, limit: float, unit: str) -> tuple[str, ...]:
    return name, f"{measured:.2f} {unit}", f"{limit:g} {unit}", verdict(measured <= limit)


def _targets(linate: Sequence[Measured], rush: Sequence[Measured]) -> Iterator[tuple[str, ...]]:
    yield _row(
        "Linate: default above the best known, worst", max(one.gap for one in linate), 1, "%"
    )
    yield _row("Linate: its time, worst", max(one.seconds for one in linate), 0.3, "s")
    reached = sum(one.gap <= 0 or _cost(one.traffic, time_limit_s=2) <= one.best for one in linate)
    name, count = "Linate: cases at the best known within 2 s", len(linate)
    yield name, str(reached), str(count), verdict(reached == count)
    sample, others, more = rush[0], rush[1 : 1 + _TARGET_SEEDS], rush[1 + _TARGET_SEEDS :]
    yield _row(f"The sample: default above `--effort {_LONG_EFFORT}`", sample.gap, 2, "%")
    yield _row(f"{len(others)} other seeds of it: worst", max(one.gap for one in others), 2, "%")
    yield _row(
        f"{len(others)} other seeds of it: median", median(one.gap for one in others), 0.3, "%"
    )
    if more:
        over, worst = sum(one.gap > 2 for one in more), max(one.gap for one in more)
        yield f"{len(more)} more seeds: over 2 %, and the worst", f"{over}, {worst:.2f} %", "", ""
    times_s = [one.seconds for one in rush[1:]]
    shown = f"{sample.seconds:.2f}, {median(times_s):.2f}, {max(times_s):.2f} s"
    yield "Their times: the sample, the median, the worst", shown, "", ""


def _rows(cases: Sequence[Measured], unit: int = 1) -> Iterator[tuple[str, ...]]:
    for one in cases:
        costs = (f"{cost / unit:,.0f}" for cost in (one.best, one.cost))
        yield one.traffic.name, *costs, f"{one.gap:.2f} %", f"{one.seconds:.2f}"


def _parts(sets: dict[str, list[Measured]]) -> Iterator[tuple[str, ...]]:
    for name, whole in sets.items():
        lacking = (
            [_measure(one.traffic, one.best, workers=_Without(budget)) for one in whole]
            for budget in _PARTS.values()
        )
        yield f"{name}, {len(whole)}", *map(_summary, (whole, *lacking))


def _summary(cases: Sequence[Measured]) -> str:
    gaps = [one.gap for one in cases if math.isfinite(one.gap)]
    late = f", {len(cases) - len(gaps)} late" if len(gaps) < len(cases) else ""
    mean_ms = 1000 * mean(one.seconds for one in cases)
    return f"{mean(gaps):.2f} %, {max(gaps):.1f} %, {mean_ms:.0f} ms{late}"


def _the_notes_search(cases: Sequence[Case]) -> str:
    costs = ((case, order_search(case, 0, None).cost) for case in cases)
    left = [(case, cost) for case, cost in costs if cost > case.record]
    by_note = sum(one_variable_tabu(case, range(1), _NOTE_S, True)[0] < cost for case, cost in left)
    by_order = sum(order_search(case, 0, _NOTE_S).cost < cost for case, cost in left)
    return (
        f"One pass leaves {len(left)} of these {len(cases)} published cases above the record. From "
        f"there, the note's one-variable search improves {by_note} of them in {_NOTE_S} s. In that "
        f"time, more passes of the beam and the order moves improve {by_order}."
    )
