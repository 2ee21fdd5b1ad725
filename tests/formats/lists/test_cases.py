"""Lists in the shapes of public sources. What a refusal offers is pasted, and must plan rightly."""

import json
import lzma
import random
import shlex
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from benchmarks.bench_lists import national_list, untrue

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def planned(seq_here):
    """The plan, after pasting the offered line if `asks`."""

    def run(path, *options, asks=False):
        command = ["plan", CASES / path, "--format", "json", "--method", "fcfs", *options]
        if asks:
            command += shlex.split(seq_here(*command, exits=2).stderr.split("to go on, add:")[1])
        return json.loads(seq_here(*command).stdout)

    return run


def wanted(plan):
    """Each flight with the day and minute at which it prefers to land."""
    flights = sorted(
        (
            datetime.fromisoformat(one["landing_time"]) - timedelta(0, one["delay_s"]),
            one["callsign"],
        )
        for one in plan["flights"]
    )
    return ", ".join(f"{callsign} {time:%m-%dT%H:%M}" for time, callsign in flights)


@pytest.mark.parametrize(
    ("name", "options", "flights"),
    [
        ("overnight.csv", "", "ZZ101 03-14T20:35, ZZ102 03-14T23:58, ZZ103 03-15T00:00, "
         "ZZ104 03-15T00:01, ZZ105 03-15T01:40"),
        ("code_shares.csv", "", "ZA6101 03-04T08:32, ZB804 03-04T08:40"),
        ("arrival_flag.csv", "", "ZZA101 03-02T13:38, ZZB203 03-02T14:59"),
        ("first_and_last_seen.json", "",
         "ZZA101 06-01T08:00, ZZA202 06-01T08:02, ZZA303 06-01T08:05"),
        ("both_ends.json", "", "ZZA7NW 08-14T19:35, ZB 72 08-14T19:36, ZZC3K 08-14T19:40"),
        ("dotted_header.csv", "",
         "ZZA701 06-01T08:00, ZB702 06-01T08:05, ZZC48P 06-01T08:10, ZD704 06-01T08:15"),
        ("no_year.csv", "--date 2015-01-01",
         "ZZ232 03-13T20:41, ZZ232 03-14T20:41, ZY1839 06-19T16:56"),
        ("seconds_of_day.csv", "--time-unit s",
         "ZZA1 01-01T07:00, ZZA2 01-01T07:01, ZZA3 01-01T07:04"),
        ("minutes_from_start.csv", "--time-unit min --date 2026-06-01",
         "2 06-01T00:25, 3 06-01T01:13, 6 06-01T01:51, 7 06-01T06:22"),
        ("no_header.txt", "--column callsign=1 --column eta=5",
         "ZZA7100 01-01T14:55, ZZB7096 01-01T14:55, ZZC2061 01-01T15:00, ZZD1330 01-01T15:05"),
    ],
)  # fmt: skip
def test_the_right_flights_at_the_right_times(name, options, flights, planned):
    assert wanted(planned(name, *options.split())) == flights


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("code_shares.csv", "type", ["A21N", "B77W"]),
        ("both_ends.json", "type", ["B738", "A320", "B77W"]),
        ("arrival_flag.csv", "airport", ["XMPL", "XMPL"]),
        ("wake_placeholder.csv", "wake", ["M", "M", "H"]),
    ],
)
def test_what_else_is_read(name, field, values, planned):
    assert [one[field] for one in planned(name)["flights"]] == values


def test_the_year_is_that_of_the_date_option(planned):
    flights = planned("no_year.csv", "--date", "2015-01-01")["flights"]
    assert {one["landing_time"][:4] for one in flights} == {"2015"}


def test_flights_with_no_callsign_go_by_their_rows(planned):
    plan = planned("no_callsign.csv", asks=True)
    assert wanted(plan) == "ROW2 01-01T07:00, ROW3 01-01T07:20, ROW4 01-01T07:20, ROW5 01-01T07:21"
    assert [one["wake"] for one in plan["flights"]] == ["H", "M", "M", "L"]


def test_a_list_with_no_header_says_so_and_accounts_for_every_flight(planned, seq_here):
    assert "has no header" in seq_here("plan", CASES / "no_header.txt", exits=2).stderr
    plan = planned("no_header.txt", asks=True)
    assert wanted(plan) == "ZZA7100 01-01T14:55, ZZB7096 01-01T14:55, ZZD1330 01-01T15:05"
    assert [one["type"] for one in plan["flights"]] == ["A320", "B763", "A319"]
    assert any("1 departure(s), by column 4: row 4 (ZZC2061)" in one for one in plan["warnings"])


@pytest.mark.parametrize("name", ["seconds_of_day.csv", "minutes_from_start.csv"])
def test_the_unit_of_counts_is_not_guessed(name, seq_here):
    message = seq_here("plan", CASES / name, exits=2).stderr
    assert "--time-unit" in message and "to go on" not in message


@pytest.mark.parametrize(
    ("content", "flights"),
    [
        ("callsign,eta (min)\nA1,25\nA2,111\n", "A1 01-01T00:25, A2 01-01T01:51"),
        ("callsign,eta_s\nA1,1200\nA2,1320\n", "A1 01-01T00:20, A2 01-01T00:22"),
        ("flight,ELDT,ALDT,scheduleTime\nZA1,08:02,08:03,08:00\nZA2,,,09:00\n",
         "ZA1 01-01T08:00, ZA2 01-01T09:00"),
        ("Vol;Heure\nAF12;08h35\nAF14;08h40\n", "AF12 01-01T08:35, AF14 01-01T08:40"),
        ("AF12 0835 A320\nAF14 0840 B738\n", "AF12 01-01T08:35, AF14 01-01T08:40"),
        ("flight,SCHEDULED_DEPARTURE,SCHEDULED_TIME,SCHEDULED_ARRIVAL,ARRIVAL_TIME\n"
         "A1,0605,205,0930,0940\n", "A1 01-01T09:30"),
        ("flight,arr_time,arr_time_utc\nA1,10:00,08:00\n", "A1 01-01T08:00"),
        ("callsign,start,stop\nA1,06:00,08:00\n", "A1 01-01T08:00"),
        ("callsign,STA (local),STA (UTC)\nA1,10:00,08:00\n", "A1 01-01T08:00"),
        ("callsign,estimated,actual\nA1,,08:00\nA2,08:03,08:05\n",
         "A1 01-01T08:00, A2 01-01T08:05"),
        ("callsign,eta,dest\nA1,08:00,XAA\nA2,08:00,\nA3,08:00,XBB\n",
         "A1 01-01T08:00, A3 01-01T08:00"),
    ],
)  # fmt: skip
def test_an_offered_line_gives_the_right_plan(content, flights, planned, saved):
    assert wanted(planned(saved(content), asks=True)) == flights


@pytest.mark.parametrize(
    "content",
    [
        "callsign,t1,t2\nA1,06:00,08:00\n",
        "callsign,created\nA1,06:00\n",
        "callsign,eta\nA1,130\nA2,145\nA3,175\nA4,200\n",
        "callsign,origin,departure_time\nA1,XAA,06:00\nA2,XBB,06:10\n",
    ],
)
def test_where_no_choice_is_safe_none_is_offered(content, refusal):
    assert "to go on" not in refusal(content)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ((CASES / "flights.xml").read_bytes(), "XML"),
        (lzma.compress(b"callsign,eta\n"), "compressed with xz"),
        (b"# Arrivals\n00:00:00.00>CRE KL204,B744,52,4,90,FL100,250\n", "a BlueSky scenario"),
        (b"PSEUDOPILOT:ALL\n@N:BAW1:7000:1:51.4:-0.4:7000:0:1024:0\n", "a EuroScope scenario"),
    ],
)
def test_other_formats_are_named_with_those_that_are_read(content, kind, seq_here, saved):
    message = seq_here("plan", saved(content), exits=2).stderr
    assert f"is {kind}" in message and "CSV" in message and "JSON" in message


def test_unmarked_code_shares_get_a_hint(planned):
    plan = planned("unmarked_code_shares.csv")
    assert len(plan["flights"]) == 3
    assert any("ZA3601 and ZB8902 share a time and an origin" in one for one in plan["warnings"])


def test_several_airports_share_their_warnings(planned):
    _, *counted = planned("several_airports.csv")["warnings"]
    assert [line[:11] for line in counted] == ["4 flight(s)"] * 2


def test_a_national_list_has_few_warnings_with_true_counts(planned, saved):
    """A tenth of the size that benchmarks/bench_lists.py plans, with as many airports."""
    text, counts = national_list(3000, random.Random(0))
    warnings = planned(saved(text), "--skip-bad-rows")["warnings"]
    assert len(warnings) <= 10
    assert untrue(warnings, counts) == []


def test_a_few_bad_rows_do_not_take_a_national_list_past_ten_lines(planned, saved):
    text, counts = national_list(1500, random.Random(0))
    lines = text.splitlines()
    bad = [line for line in lines if line.split(",")[6] == "" and line.endswith("0")]
    kept = "\n".join(line for line in lines if line not in bad[5:])
    warnings = planned(saved(kept), "--skip-bad-rows")["warnings"]
    assert len(warnings) <= 10
    assert untrue(warnings, counts | {"bad rows": 5}) == []


def test_the_watcher_offers_no_option_that_it_lacks(seq_here, saved, samples):
    flights = saved("flight,STA,ATA\nA1,08:00,08:01\n")
    message = seq_here("watch", samples / "feed.jsonl", "--flights", flights, exits=2).stderr
    assert "seq plan FILE --column eta=STA --out FILE.csv" in message and "to go on" not in message
