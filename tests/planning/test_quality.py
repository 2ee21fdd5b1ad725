"""The search against an exact solver and against published records, on iteration budgets."""

import csv

import pytest

from benchmarks.landing_cases import read_tight
from sequencing import generate, plan
from tests.cases import job_of, small_case
from tests.exact import optimum


def test_small_cases_are_solved_exactly():
    misses = []
    for seed in range(200):
        flights, airport = small_case(seed)
        result = plan(flights, airport)
        cost = round(1000 * result.summary.cost)
        best = optimum(job_of(flights, airport).problem, at_most=cost)
        assert result.conflicts == ()
        assert best is not None, "the plan costs less than any legal one"
        if cost > best:
            misses.append(seed)
    assert len(misses) <= 2, misses


def test_default_settings_are_within_half_a_percent_of_every_record(data):
    with (data / "airland" / "best_known.csv").open() as file:
        records = list(csv.DictReader(file))
    reached = 0
    for record in records:
        result = plan(
            data / "airland" / f"{record['instance']}.txt", runways=int(record["runways"])
        )
        assert result.conflicts == ()
        assert result.summary.cost <= 1.005 * float(record["best"]), record
        reached += result.summary.cost <= float(record["best"])
    assert reached >= len(records) - 4


@pytest.mark.parametrize(
    ("name", "runways", "record"),
    [("airland8", 1, 1950), ("airland12", 1, 16122.18), ("airland13", 1, 37064.11)],
)
def test_a_little_more_effort_reaches_the_hardest_records(data, name, runways, record):
    result = plan(data / "airland" / f"{name}.txt", runways=runways, effort=7)
    assert (result.summary.cost, result.conflicts) == (record, ())


@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("alp_n100_r1_c3_std10_s4", 24762),
        ("alp_n25_r2_c2_std20_s4", 3043),
        ("alp_n75_r1_c4_std20_s1", 26667),
    ],
)
def test_tight_latest_times_are_met_at_the_optimum(data, name, best):
    case, runways = read_tight(data / "tight" / f"{name}.txt")
    result = plan(case, runways=runways, effort=31)
    assert (result.summary.cost, result.conflicts) == (best, ())


def test_default_settings_reach_the_best_known_at_linate(data, samples):
    with (data / "linate" / "best_known.csv").open() as file:
        for row in csv.DictReader(file):
            path = data / "linate" / f"{row['instance']}.csv"
            result = plan(path, samples / "plain_seconds.toml", departures=True)
            assert (result.summary.cost, result.conflicts) == (60 * int(row["cost"]), ()), row


def test_more_effort_gains_little_on_the_sample(samples):
    given = samples / "rush_hour.csv", samples / "two_runways.toml"
    assert plan(*given).summary.cost <= 1.02 * plan(*given, effort=7).summary.cost


@pytest.mark.parametrize(("seed", "best"), [(93, 9657), (175, 6242)])
def test_default_settings_reach_the_proved_optimum_of_an_overloaded_runway(seed, best):
    flights = generate(30, rate=44, seed=seed)
    assert plan(flights).summary.cost == plan(flights, prove=True).summary.lower_bound == best


@pytest.mark.parametrize("seed", [1179, 1414])
def test_a_second_hunch_mends_the_first_on_dependent_runways(samples, seed):
    airport = samples / "two_runways.toml"
    given = generate(60, airport, rate=72, seed=seed), airport
    assert plan(*given).summary.cost <= 1.01 * plan(*given, effort=3).summary.cost


@pytest.mark.parametrize(("seed", "best"), [(6041, 1738), (2236, 1337), (2002, 6213.5)])
def test_an_order_is_not_dropped_for_one_that_leaves_less_room_under_a_rule(samples, seed, best):
    """The room is that of a flight far behind, or of one that is to be first at its fix."""
    airport = samples / "two_runways.toml"
    result = plan(generate(60, airport, rate=72, seed=seed), airport)
    assert (result.summary.cost, result.conflicts) == (best, ())


@pytest.mark.parametrize("seed", [1, 4])
def test_a_queue_longer_than_a_window_is_planned_about_as_well_as_in_one(seed, monkeypatch):
    """Built side by side, each window would start from the late end of FCFS before it."""
    flights = generate(450, rate=42, seed=seed)
    in_windows = plan(flights).summary
    monkeypatch.setattr("sequencing.solver.ordered.spans.MOST_IN_A_WINDOW", 2048)
    assert not in_windows.conflicts
    assert in_windows.cost <= 1.05 * plan(flights).summary.cost
