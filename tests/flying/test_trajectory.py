"""The flight model, against figures that can be worked out by hand and against slow twins."""

import csv

import numpy as np
import pytest

from sequencing import Airport, plan
from sequencing.flying.curves import FAST, SLOW, fly_curve, to_go_nm
from sequencing.flying.paths import Course, new_paths
from sequencing.flying.trajectory import speed_changes, track_nm
from sequencing.formats.winds import read_wind
from sequencing.model.aircraft import find_type
from sequencing.model.airport import Speeds
from sequencing.solver.ordered.problem import Schedule
from sequencing.solver.ordered.score import fits
from tests.cases import GROUND_SPEEDS, at, flight, job_of, small_case

STEADY = {"entry_speed_kt": 120, "distance_nm": 20}  # A mile in 30 s, all the way.


def gap_s(leader, follower, airport=None, **options):
    airport = (airport or Airport()).model_copy(update={"descent": None})
    flights = [flight("A", 0, **STEADY, **leader), flight("B", 1, **STEADY, **follower)]
    first, second = plan(flights, airport, method="fcfs", **options).flights
    return (second.landing_time - first.landing_time).total_seconds()


@pytest.mark.parametrize(
    ("wake", "leader", "follower", "miles"),
    [
        ("icao", "A388", "B77W", 6), ("icao", "A388", "A320", 7), ("icao", "B77W", "A320", 5),
        ("icao", "A320", "A388", 3), ("icao", "B752", "A320", 3), ("icao", "XXXX", "XXXX", 5),
        ("recat-eu", "A388", "B744", 4), ("recat-eu", "B752", "E190", 4),
        ("recat-eu", "B77W", "A320", 4), ("faa-cwt", "B763", "B752", 3.5),
        ("faa-cwt", "A388", "B77W", 5), ("faa-cwt", "B77W", "A320", 5),
    ],
)  # fmt: skip
def test_at_a_steady_speed_the_gap_is_the_wake_distance(wake, leader, follower, miles):
    assert gap_s({"type": leader}, {"type": follower}, wake=wake) == 30 * miles


@pytest.mark.parametrize(
    ("airport", "seconds"),
    [
        ({"separation": {"final_nm": 2.5}}, 75),
        ({"separation": {"wake_nm": {"M": {"M": 4}}}}, 120),
        ({"separation": {"buffer_s": 7}}, 97),
        ({"runways": {"09": {"occupancy_s": 100}}}, 100),
        ({"runways": {"09": {"minimum_nm": 6}}}, 180),
    ],
)
def test_the_airport_file_changes_the_gap(airport, seconds):
    assert gap_s({}, {}, Airport(**airport)) == seconds


@pytest.mark.parametrize(("first", "second"), ["LR", "RL"])
@pytest.mark.parametrize(
    ("pair", "seconds"), [(None, 1), ({"stagger_nm": 2}, 60), ({"wake": True}, 150)]
)
def test_runways_are_independent_unless_the_airport_pairs_them(first, second, pair, seconds):
    dependent = [{"runways": ["L", "R"], **pair}] if pair else []
    airport = Airport(runways={"L": {}, "R": {}}, dependent=dependent)
    assert gap_s({"runway": first, "type": "B77W"}, {"runway": second}, airport) == seconds


def test_a_slow_follower_needs_its_distance_where_the_leader_joins_the_final():
    # The leader flies the last 10 NM in 300 s. The follower needs 520 s for the last 13.
    flights = [flight("A", 0, **STEADY), flight("B", 1, entry_speed_kt=90, distance_nm=20)]
    assert plan(flights, GROUND_SPEEDS, method="fcfs").flights[1].gap_s == 220


@pytest.mark.parametrize("seed", range(10))
def test_tracks_equal_a_step_by_step_flight(seed):
    rng, speeds = np.random.default_rng(seed), Speeds()
    distance_nm, entry_kt, approach_kt = rng.uniform((45, 280, 110), (140, 480, 157))
    approach = new_paths([Course(distance_nm, entry_kt, approach_kt)], GROUND_SPEEDS)
    flown_s = int(rng.integers(approach["fastest_s"][0], approach["slowest_s"][0] + 1))
    change_s = speed_changes(approach, np.array([float(flown_s)]))[1, 0]
    profile, cap_kt, flown = np.array([(0, approach_kt), *speeds.profile]).T, np.inf, [distance_nm]
    for step in range(5 * flown_s):
        speed_kt = min(entry_kt, np.interp(flown[-1], *profile), cap_kt)
        if step / 5 >= change_s:
            cap_kt = max(250, speed_kt - speeds.deceleration_kt_per_s / 5)
        flown.append(flown[-1] - speed_kt / 3600 / 5)
    assert track_nm(approach, 0, flown_s) == pytest.approx(flown[::5], abs=0.04)


def test_the_solvers_tables_forbid_what_the_checker_forbids_and_little_more():
    """Over random pairs of options. A table may err on the safe side only near a boundary."""
    rng, outcomes = np.random.default_rng(0), []
    for seed in range(60):
        flights, airport = small_case(seed)
        job = job_of([one.model_copy(update={"fix": "A"}) for one in flights[:2]], airport)
        problem, both = job.problem, np.arange(2)
        for _ in range(12):
            chain = rng.integers(problem.chain_start[:-1], problem.chain_start[1:])
            earliest, latest = problem.chains["earliest"][chain], problem.chains["latest"][chain]
            schedule = Schedule(chain, rng.integers(earliest, np.maximum(earliest, latest) + 1))
            passes = not job.check(job.movements(schedule))
            outcomes.append((fits(problem, schedule, both, both), passes))
    assert (True, False) not in outcomes
    assert outcomes.count((False, True)) < 0.02 * len(outcomes)
    assert min(outcomes.count((True, True)), outcomes.count((False, False))) > 100


def test_a_lone_flight_keeps_a_minute_to_gain():
    (preferred,) = plan([flight("A", entry_time=at(0))]).flights
    (hurried,) = plan([flight("A", entry_time=at(0), eta=at(0))]).flights
    assert (preferred.delay_s, preferred.hold_s, preferred.ias_kt) == (0, 0, 220)
    assert (preferred.landing_time - hurried.landing_time).total_seconds() == 60


def test_a_named_change_time_is_the_one_advised():
    (landing,) = plan([flight("A", entry_time=at(0), preferred_change_time=at(100))]).flights
    assert abs((landing.speed_change_time - at(100)).total_seconds()) <= 2
    assert landing.delay_s == 0


def test_a_flight_too_close_at_the_fix_takes_a_small_hold_and_keeps_its_speed_range():
    flights = [flight(name, entry_time=at(0), fix="X", runway=name) for name in "AB"]
    _, second = plan(flights).flights
    assert 28 <= second.hold_s <= 31  # 3 NM at about 380 kt.
    assert second.delay_s == 0
    sector = Airport(fixes={"X": {"in_trail": False}})
    assert [one.hold_s for one in plan(flights, sector).flights] == [0, 0]


def test_speed_absorbs_what_it_can_of_a_closure_and_the_rest_is_holding():
    airport = Airport(runways={"09": {"closures": [{"start": at(-100), "end": at(900)}]}})
    (landing,) = plan([flight("A", 0)], airport).flights
    assert landing.landing_time == at(900)
    assert 780 < landing.hold_s < 840
    assert landing.speed_change_nm > 99


def test_the_heavier_weight_goes_first():
    flights = [flight("A", 0, **STEADY), flight("B", 1, weight=5, **STEADY)]
    result = plan(flights, GROUND_SPEEDS)
    assert [one.callsign for one in result.flights] == ["B", "A"]
    assert result.summary.cost == 2 * 91  # A holds for B's second and the gap.


def test_the_aircraft_table_covers_the_public_lists(data):
    with (data / "types" / "faa_acd_2023.csv").open(encoding="utf-8-sig") as file:
        for row in csv.DictReader(file):
            assert (
                find_type(row["ICAO_Code"]).wake["faa-cwt"] == row["CWT"]
                or row["ICAO_Code"] == "SB20"
            )
    with (data / "types" / "vrs_model_types.csv").open(encoding="utf-8-sig") as file:
        assert all(
            find_type(row["ICAO"]) for row in csv.DictReader(file) if row["WakeTurbulenceCode"]
        )
    assert (find_type("A388").wake["icao"], find_type("A388").approach_kt) == ("J", 138)


@pytest.mark.parametrize("curve", [FAST, SLOW])
@pytest.mark.parametrize("airport", [GROUND_SPEEDS, Airport(wind=read_wind("200/45"))])
def test_a_curve_flown_second_by_second_is_the_curve_looked_up_at_each(airport, curve):
    (approach,) = new_paths([Course(120, 430, 140, type="A320")], airport)
    for left_s in (1700.25, approach["knot_s"][curve, 3], 0.5):
        track = np.empty(int(left_s) + 2)  # To just past the threshold.
        fly_curve(approach, curve, left_s, track)
        looked_up = [to_go_nm(approach, curve, left_s - second) for second in range(len(track))]
        assert track == pytest.approx(looked_up, abs=1e-9)
