import json
import random
from itertools import count

import pytest

import sequencing
from sequencing import Airport
from sequencing.feeds.checkpoint import Checkpoint, decode
from sequencing.model.clock import iso
from tests.cases import at
from tests.live.feeds import Tower, announce, event, lines, seconds, wild_events

HERE = {"latitude": 51.4706, "longitude": -0.4619}
MODES = Airport(
    runways={"L": {}, "R": {}},
    modes={
        "left": {"arrivals": ["L"], "departures": ["R"]},
        "right": {"arrivals": ["R"], "departures": ["L"]},
    },
)


class Mixed(Tower):
    def __init__(self, airport=None):
        super().__init__(airport)
        self.state.takes_departures = True

    @property
    def leaving(self):
        return {one.callsign: seconds(one.takeoff_time) for one in self.plan.departures}


def ready(time_s, callsign, ready_s, **fields):
    return event(time_s, "departure", callsign, **{"type": "A320", "ready_time": ready_s, **fields})


def stream(tower, first_s, flights):
    tower.hear(*(announce(0, f"A{n}", first_s + 60 * n) for n in range(flights)))
    return tower.times


def test_departures_alone_keep_their_gaps_and_leave_when_their_time_comes():
    tower = Mixed()
    tower.hear(ready(0, "H", 1000, type="B77W", weight=9), ready(0, "M", 1000))
    assert tower.leaving == {"H": 1000, "M": 1120}
    assert seconds(tower.plan.departures[1].start_up_time) == 520
    tower.hear(event(1001, "tick"))
    assert tower.leaving == {"M": 1120} and "passed" in tower.why("H", "departed")
    tower.hear(event(1040, "departed", "H"))
    assert tower.leaving == {"M": 1160}


def test_frozen_arrivals_never_move_for_a_departure():
    tower = Mixed()
    before = stream(tower, 1500, 6)
    tower.hear(event(1200, "tick"))
    assert {one.state for one in tower.plan.flights} == {"frozen"}
    tower.hear(ready(1201, "D", 1500, weight=50))
    assert tower.times == before and tower.leaving == {"D": max(before.values()) + 55}


def test_a_long_stream_opens_a_gap_within_the_fairness_limit():
    tower = Mixed()
    before = stream(tower, 3000, 25)
    tower.hear(ready(1, "D", 3000))
    limit_s = Airport().max_extra_delay_s
    assert tower.leaving["D"] <= 3000 + 120 + limit_s < max(before.values())
    kept = tower.times, tower.leaving
    tower.hear(event(30, "tick"))
    assert (tower.times, tower.leaving) == kept


def test_a_slot_is_kept_and_one_that_is_lost_is_a_conflict():
    tower = Mixed()
    tower.hear(ready(0, "D", 1000, ctot=2000))
    assert tower.leaving == {"D": 1700}
    plan = tower.hear(ready(10, "D", 2700), conflicts=1)
    assert plan.conflicts[0].rule == "slot"


def test_one_that_waits_at_the_gate_still_has_to_taxi_when_a_gap_opens():
    tower = Mixed(Airport(live={"frozen_s": 0}))
    tower.hear(event(0, "close", runway="1", start=0, end=3000), ready(0, "D", 700))
    assert tower.leaving == {"D": 3000}
    tower.hear(event(1000, "close", runway="1", start=0, end=0))
    assert tower.leaving == {"D": 1600}


def test_a_controller_cancels_restores_and_pins_a_departure_but_cannot_swap_it():
    tower = Mixed()
    tower.hear(ready(0, "D", 1000), ready(0, "E", 1000), event(0, "departure", "F"))
    assert [one.callsign for one in tower.plan.pending] == ["F"]
    tower.hear(event(1, "cancel", "D"))
    assert list(tower.leaving) == ["E"] and tower.plan.cancelled == ("D",)
    assert [one.what for one in tower.plan.changes if one.callsign == "D"] == ["removed"]
    tower.hear(event(2, "restore", "D"), event(3, "pin", "D", landing_time=1500))
    assert tower.leaving["D"] == 1500
    tower.hear(event(4, "swap", "D", other="E"), skips=1)
    assert (
        tower.hear(event(5, "pin", "D", landing_time=900), conflicts=1).conflicts[0].rule == "pin"
    )


def test_a_turnaround_may_keep_its_callsign():
    tower = Mixed()
    tower.hear(announce(0, "X", 1500), event(0, "flight", "X", movement="D", ready_time=4000))
    assert tower.times == {"X": 1500} and tower.leaving == {"X": 4000}


def test_a_mode_gives_departures_their_runway_now_and_after_a_change():
    tower = Mixed(MODES)
    tower.hear(announce(0, "A", 1500), ready(0, "D", 1500), ready(0, "E", 3000))
    assert [one.runway for one in tower.plan.departures] == ["R", "R"]
    tower.hear(event(1, "mode", name="right", start=2000))
    assert [one.runway for one in tower.plan.departures] == ["R", "L"]
    assert tower.leaving == {"D": 1500, "E": 3000} and tower["A"].runway == "L"


def test_one_that_is_pushed_past_the_end_of_its_runway_takes_the_other():
    tower = Mixed(MODES)
    tower.hear(ready(0, "D", 1990), event(0, "mode", name="right", start=2000))
    tower.hear(ready(1, "E", 1980, runway="R"), event(1, "pin", "E", landing_time=1980))
    assert tower.leaving == {"E": 1980, "D": 2000}


def test_a_pin_on_a_runway_that_is_shut_by_then_is_a_conflict():
    tower = Mixed(MODES)
    tower.hear(ready(0, "D", 3000), event(0, "mode", name="right", start=2000))
    plan = tower.hear(event(1, "pin", "D", landing_time=3000, runway="R"), conflicts=1)
    assert plan.conflicts[0].rule == "pin" and plan.conflicts[0].message.endswith("on L")


def test_without_the_option_a_departure_is_refused_by_cause():
    tower = Tower()
    tower.hear(ready(0, "D", 1000), skips=1)
    assert "--departures" in tower.skipped[0] and not tower.plan.departures


def test_a_bad_time_costs_only_its_event():
    tower = Mixed()
    tower.hear(ready(0, "D", 1000))
    tower.hear(ready(1, "D", 900, off_block_time=950), skips=1)
    assert tower.leaving == {"D": 1000}


def test_an_aircraft_on_the_ground_is_followed_from_its_gate_into_the_air():
    tower = Mixed(sequencing.read_airport("EGLL"))

    def seen(time_s, speed_kt):
        filed = {"origin": "EGLL", "airport": "EHAM", "route": "N0400F230 BPK7G BPK Q295"}
        tower.hear(event(time_s, "position", "D", speed_kt=speed_kt, type="A320", **HERE, **filed))

    seen(0, 0)
    assert tower.leaving == {"D": 900} and tower.plan.departures[0].sid == "BPK"
    for time_s in (200, 310, 400):
        seen(time_s, 0)
    assert tower.leaving == {"D": 1300}  # It did not start up.
    seen(450, 8)
    assert tower.leaving == {"D": 1050} and tower.plan.departures[0].started
    for time_s in (800, 1040, 1060):
        seen(time_s, 0)
    assert tower.leaving == {"D": 1120}  # Still in sight, so it has not left.
    seen(1100, 120)
    assert tower.why("D", "departed") == "seen to take off" and not tower.plan.flights


def test_vatsims_aircraft_on_the_ground_are_planned_only_when_asked(seq, tmp_path):
    filed = {"departure": "EGLL", "arrival": "EHAM", "aircraft_short": "A320", "route": "BPK"}
    pilots = [
        {"callsign": "HERE", "groundspeed": 0, "altitude": 80, "flight_plan": filed, **HERE},
        {"callsign": "GONE", "groundspeed": 400, "flight_plan": filed, **HERE, "longitude": 2},
    ]  # fmt: skip
    feed = tmp_path / "vatsim.json"
    feed.write_text(json.dumps({"general": {"update_timestamp": iso(at(0))}, "pilots": pilots}))
    for option, expected in (["--departures"], ["HERE"]), ([], []):
        done = seq("watch", feed, "--airport", "EGLL", "--format", "json", *option)
        assert [one["callsign"] for one in json.loads(done.stdout)["departures"]] == expected


def test_a_saved_live_plan_with_departures_and_its_state_open_whole(seq, tmp_path):
    feed, plan, state = (tmp_path / name for name in ("feed.jsonl", "plan.json", "state.json"))
    feed.write_text(lines([announce(0, "A", 1500), ready(0, "D", 1500)]))
    seq("watch", feed, "--departures", "--out", plan, "--state", state)
    saved = decode("state", state.read_bytes())
    assert saved.state.takes_departures and saved.plan.departures[0].callsign == "D"
    assert sequencing.read_plan(plan).departures == saved.plan.departures


@pytest.mark.parametrize("seed", range(2))
def test_wild_mixed_feeds_keep_every_gap(seed):
    rng, names = random.Random(seed), (f"F{number}" for number in count())
    tower = Mixed(Airport(runways={"L": {}, "R": {}}))
    tower.hear(event(0, "tick"))
    for now_s in range(60, 2400, 60):
        tower.hear(event(now_s, "tick"), *wild_events(rng, now_s, tower.plan, ["L", "R"], names),
                   conflicts=None, skips=None)  # fmt: skip
        frozen = {
            one.callsign: one.landing_time for one in tower.plan.flights if one.state == "frozen"
        }
        name = rng.choice([next(names), next(names), *list(tower.leaving)[:1]])
        fields = {"type": rng.choice(["A320", "B77W"]), "sid": rng.choice("NS")}
        tower.hear(ready(now_s, name, now_s + rng.randint(0, 1500), **fields), conflicts=None)
        assert all(tower[name].landing_time == time for name, time in frozen.items())
        assert not [
            one for one in tower.plan.conflicts if tower.leaving.keys() & set(one.callsigns)
        ]
    text = Checkpoint(state=tower.state).model_dump_json()
    assert decode("state", text.encode()).state == tower.state


def test_a_simulation_flies_both_movements_and_beats_fcfs_without_errors():
    exact = {"estimate_error_s": 0, "speed_error_percent": 0, "pop_ups_percent": 0}
    flown = sequencing.simulate(flights=20, rate=70, departures=True, go_arounds_percent=0, **exact)
    ours, fcfs = flown.plan, flown.fcfs
    assert (ours.flights, ours.departures) == (fcfs.flights, fcfs.departures) == (10, 10)
    assert ours.takeoff_pairs_too_close == ours.plans_with_conflicts == ours.frozen_moves == 0
    assert (
        ours.mean_delay_s + ours.departure_mean_delay_s / 2
        < fcfs.mean_delay_s + fcfs.departure_mean_delay_s / 2
    )
