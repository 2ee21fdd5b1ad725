"""Recorded days of traffic: the default plan beside its baselines and a far longer search."""

from pathlib import Path
from statistics import mode

from benchmarks.common import data_folder, table, verdict
from sequencing import plan, read_flights


def run(quick: bool) -> str:
    effort = 3 if quick else 100
    rows, efforts, queues = [], [], []
    for path in sorted(data_folder("arrivals").glob("*.csv")):
        ours = plan(path).summary
        timed_s, timed_cost = ours.timed_fcfs_mean_delay_s, ours.timed_fcfs_cost
        assert timed_s is not None and timed_cost is not None
        rows.append(
            (
                *(path.stem, ours.flights, ours.conflicts),
                f"{ours.mean_delay_s:.0f} s, {timed_s:.0f} s, {ours.fcfs_mean_delay_s:.0f} s",
                _saved(ours.mean_delay_s, timed_s),
                _saved(ours.cost, timed_cost),
                f"{ours.max_delay_s} s, {ours.timed_fcfs_max_delay_s} s",
                f"{ours.solve_s:.2f} s",
            )
        )
        if path.stem.startswith("EGLL"):
            best = plan(path, effort=effort, jobs=2).summary.cost
            gap = 100 * (ours.cost / best - 1)
            costs = f"{ours.cost:,.1f}", f"{best:,.1f}"
            efforts.append((path.stem, *costs, f"{gap:.2f} %", "1 %", verdict(gap <= 1)))
            queues += [_in_wind(path, knots, 2 if quick else 15) for knots in (15, 25)]
    header = (
        "Mean delay: plan, timed FCFS, FCFS",
        "Less delay than timed FCFS",
        "Less cost than timed FCFS",
        "Longest: plan, timed FCFS",
        "Solve time",
    )
    return "\n\n".join(
        (
            "# Recorded days",
            "Default settings and no airport file. Each flight keeps the runway that it really "
            "used. Delay is the model's, not what was flown on the day. Timed FCFS may gain "
            "time as the plan may, so that comparison is like for like; plain FCFS may not.",
            table(("Day", "Flights", "Conflicts", *header), rows),
            table(
                ("Day", "Default cost", f"`--effort {effort}`", "Above it", "Limit", ""), efforts
            ),
            "Heathrow has no slack, so an invented headwind makes a queue that lasts for hours.",
            table(("Day", "Wind", "Mean delay", "Solve time", "Above `--effort 15`"), queues),
        )
    )


def _in_wind(path: Path, knots: int, effort: int) -> tuple[str, ...]:
    runway = mode(flight.runway or "" for flight in read_flights(path))
    wind = f"{runway[:2]}0/{knots}"
    ours, best = (plan(path, wind=wind, effort=own).summary for own in (1, effort))
    figures = f"{ours.mean_delay_s:.0f} s", f"{ours.solve_s:.2f} s"
    return path.stem, wind, *figures, f"{100 * (ours.cost / best.cost - 1):.2f} %"


def _saved(ours: float, baseline: float) -> str:
    return f"{100 * (1 - ours / baseline):.0f} %" if baseline else "none to save"
