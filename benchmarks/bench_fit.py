"""How near to real unimpeded times the defaults come, and times that are fitted on one day."""

import csv
import json
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from benchmarks.common import data_folder, run_seq, table, verdict
from sequencing import Airport, plan
from sequencing.model.clock import to_seconds

DAY = "EGLL_2019-05-06"
FEWEST_FLIGHTS = 30
GOAL_S = 15
DEFAULTS_GOALS_S = {"EGLL": 60, "EHAM": 60, "LSZH": 161, "LFPG": None, "LFPO": None}

ByRoute = dict[tuple[str, str], list[float]]


def _recorded_s(path: Path) -> ByRoute:
    """Read without the product's reader, so that the two cannot share a mistake."""
    times_s = defaultdict(list)
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
        entry, landed = map(datetime.fromisoformat, (row["entry_time"], row["actual_landing_time"]))
        times_s[row["fix"], row["runway"]].append((landed - entry).total_seconds())
    return times_s


def _planned_s(path: Path, airport: Path | Airport | str | None) -> ByRoute:
    """From entry to preferred landing, as a plan has it."""
    times_s: ByRoute = defaultdict(list)
    for one in plan(path, airport, method="fcfs").flights:
        flown_s = to_seconds(one.landing_time) - to_seconds(one.entry_time or 0)
        times_s[one.fix or "", one.runway].append(flown_s - one.delay_s)
    return times_s


def _errors_s(folder: Path, code: str, airport: Airport | str) -> list[list[float]]:
    """For each route, those of its flights on all of the airport's days."""
    fixes = json.loads((folder / f"{code}.json").read_text(encoding="utf-8"))["fixes"]
    errors_s: ByRoute = defaultdict(list)
    for path in sorted(folder.glob(f"{code}_*.csv")):
        for (fix, runway), own_s in _planned_s(path, airport).items():
            if real_s := fixes.get(fix, {}).get("routes", {}).get(runway, {}).get("unimpeded_s"):
                errors_s[fix, runway] += [one_s - real_s for one_s in own_s]
    return list(errors_s.values())


def _defaults(folder: Path) -> str:
    no_gain = {"speeds": {"time_to_gain_s": 0}}
    rows = []
    for code, goal_s in DEFAULTS_GOALS_S.items():
        models: dict[str, Airport | str] = {
            "**defaults**": Airport(),
            f"`--airport {code}`": code,
            "earliest landing": Airport.model_validate(no_gain),
            "ground speeds": Airport(descent=None),
            "ground speeds, earliest landing": Airport.model_validate({"descent": None, **no_gain}),
        }
        for name, airport in models.items() if goal_s else list(models.items())[:2]:
            routes = _errors_s(folder, code, airport)
            by_route_s = median(abs(median(own)) for own in routes)
            by_flight_s = median(abs(one) for own in routes for one in own)
            errors_s = by_route_s, by_flight_s
            if airport != Airport():
                rows.append(("", name, *(f"{one_s:.0f}" for one_s in errors_s), ""))
                continue
            label = f"{code}: {len(routes)} routes, {sum(map(len, routes))} flights"
            cells = (
                f"{one_s:.0f}" + (f", {verdict(one_s <= goal_s)}" if goal_s else "")
                for one_s in errors_s
            )
            rows.append((label, name, *cells, str(goal_s or "")))
    return table(("airport", "model", "by route", "by flight", "goal"), rows)


def run(quick: bool) -> str:
    folder = data_folder("arrivals")
    path = folder / f"{DAY}.csv"
    fixes = json.loads((folder / "EGLL.json").read_text(encoding="utf-8"))["fixes"]
    with TemporaryDirectory() as scratch:
        airport = Path(scratch) / "EGLL.toml"
        run_seq("airport", "init", path, "--out", airport)
        fitted = _planned_s(path, airport)
    unfitted = _planned_s(path, None)
    rows, off_day_s, off_month_s, unfitted_off_s = [], [], [], []
    for (fix, runway), flown_s in sorted(_recorded_s(path).items()):
        if len(flown_s) < FEWEST_FLIGHTS:
            continue
        day_s = quantiles(flown_s, n=100, method="inclusive")[14]
        month_s = fixes[fix]["routes"][runway]["unimpeded_s"]
        fit_s, unfitted_s = median(fitted[fix, runway]), median(unfitted[fix, runway])
        off_day_s.append(max(abs(own_s - day_s) for own_s in fitted[fix, runway]))
        off_month_s.append(abs(fit_s - month_s))
        unfitted_off_s.append(abs(unfitted_s - month_s))
        times = (f"{seconds:.0f}" for seconds in (day_s, fit_s, month_s))
        errors = (f"{seconds - month_s:+.0f}" for seconds in (fit_s, unfitted_s))
        rows.append((f"{fix} to {runway}", len(flown_s), *times, *errors))
    header = (
        "route", "flights", "day's 15th percentile", "fitted", "month", "fitted error",
        "unfitted error",
    )  # fmt: skip
    return f"""# Unimpeded times

## With defaults

The median error, in seconds, of the time from entry to preferred landing, against each route's real
unimpeded time. The defaults have no airport and no wind: only the list's own speeds and distances.
"By route" takes each route's median flight. A route has one real time, so "by flight" also counts
as error that some flights enter faster than others. The airport's code adds the field's elevation.
"Earliest landing" leaves no `time_to_gain_s` in hand. "Ground speeds" is the `profile` of the first
release, whose earliest landings by route come nearest to Zurich's goal.

{_defaults(folder)}

The jets' one schedule was chosen on these same days. Zurich lies at 1,400 ft, where the same
indicated speeds cover more ground, and a list does not say so. Even then its routes are flown
faster than Heathrow's, so no schedule suits both: name the airport, and fit its own times where you
can.

## Fitted on one day

`seq airport init` on {DAY}, for the routes with {FEWEST_FLIGHTS} flights or more. Times are seconds
from the 100 NM ring to landing. "Fitted" is read back from a plan made with the fitted file.
"Month" is the route's unimpeded time over the whole month, in EGLL.json, and errors are measured
from it. "Unfitted" is the route's median with no airport file, from the list's own speeds and
distances. The data are the OpenSky Network's, processed by EUROCONTROL PRU.

{table(header, rows)}

- No flight's unimpeded time is more than {max(off_day_s):.1f} s from its route's percentile of the
  day. Goal of {GOAL_S} s: {verdict(max(off_day_s) <= GOAL_S)}.
- From the month's figures, fitted times are a median {median(off_month_s):.0f} s off, and
  {max(off_month_s):.0f} s at most. Unfitted ones are a median {median(unfitted_off_s):.0f} s off,
  and {max(unfitted_off_s):.0f} s at most.
"""
