import csv
import json
import os
import pty
import re
import subprocess
import sys

import pytest

from sequencing import check, read_plan
from tests.conftest import ROOT, SEQ

COLUMNS = [
    "callsign", "type", "wake", "fix", "runway", "entry_time", "hold_s", "fix_time",
    "speed_change_time", "speed_change_nm", "speed_kt", "landing_time", "delay_s", "gap_s",
]  # fmt: skip
SUMMARY = ["flights", "conflicts", "cost", "fcfs_cost", "mean_delay_s", "max_delay_s", "solve_s"]


@pytest.fixture
def rush_hour(samples):
    return samples / "rush_hour.csv", "--airport", samples / "two_runways.toml"


def test_json_and_csv_have_the_promised_fields_and_agree(seq_here, rush_hour, tmp_path):
    result = json.loads(seq_here("plan", *rush_hour, "--format", "json", "--out", "p.csv").stdout)
    assert result["format_version"] == 1
    assert list(result["summary"])[: len(SUMMARY)] == SUMMARY
    rows = list(csv.DictReader((tmp_path / "p.csv").read_text().splitlines()))
    assert list(rows[0]) == list(result["flights"][0])
    assert list(rows[0])[: len(COLUMNS)] == COLUMNS
    times = [row["landing_time"] for row in rows]
    assert times == sorted(times) == [one["landing_time"] for one in result["flights"]]
    assert all(re.fullmatch(r"2026-06-01T\d\d:\d\d:\d\dZ", time) for time in times)
    delays_s = [max(0, one["delay_s"]) for one in result["flights"]]
    assert result["summary"]["mean_delay_s"] == pytest.approx(sum(delays_s) / len(rows), abs=0.01)


def test_the_table_gives_advice_and_a_summary_beside_fcfs(seq_here, rush_hour):
    table = seq_here("plan", *rush_hour).stdout
    assert len(re.findall(r"^ ?\d+  \d\d:\d\d:\d\d  27[LR]", table, re.M)) == 60
    for pattern in (
        r"cross NORTH at \d\d:\d\d:\d\d, slow to 220 kt at \d+ NM",
        r"vectors \d+ NM, cross",
        r"gain 0:\d\d",
        "Plan +Timed FCFS +FCFS",
    ):
        assert re.search(pattern, table)
    assert "Checked: no conflict" in table


def test_a_terminal_gets_an_abridged_table_and_a_progress_bar(rush_hour):
    screen, terminal = pty.openpty()
    command = [*SEQ, "plan", *rush_hour, "--time-limit", "2"]
    with subprocess.Popen(command, stdout=terminal, stderr=terminal) as child:
        os.close(terminal)
        shown = b""
        with open(screen, "rb", buffering=0) as file, pytest.raises(OSError):
            while chunk := file.read(4096):
                shown += chunk
            raise OSError  # Linux ends a terminal's output with an error, and macOS without.
    assert child.returncode == 0
    assert b"... 35 more" in shown
    assert re.search(rb"Searching .*100%", shown)


def test_standard_input_is_planned_without_importing_celery(samples):
    command = [sys.executable, "-X", "importtime", "-m", "cli", "plan", "-", "--format", "json"]
    done = subprocess.run(
        command, input=(samples / "minimal.csv").read_text(), capture_output=True, text=True
    )
    assert json.loads(done.stdout)["summary"]["flights"] == 6
    assert not re.search(r"\| +(celery|redis|kombu)$", done.stderr, re.M)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "cli", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "plan" in done.stdout
    assert re.search(r"\| +typer$", done.stderr, re.M)
    assert not re.search(r"\| +(numba|numpy|pydantic|celery|rich)$", done.stderr, re.M)


def test_conflicts_exit_3_name_the_flights_and_still_write_the_plan(seq_here, tmp_path):
    (tmp_path / "a.csv").write_text("callsign,eta,latest_time\nAAA,08:00,08:00\nBBB,08:00,08:00\n")
    done = seq_here("plan", "a.csv", "--out", "p.json", exits=3)
    assert "NOT SAFE" in done.stdout
    assert re.search("conflict: .*(AAA.*BBB|BBB.*AAA)", done.stderr)
    assert read_plan(tmp_path / "p.json").summary.conflicts == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--out", "plan.txt"), "plan.txt"),
        (("--out", "nowhere/plan.csv"), "folder does not exist"),
        (("--out", "a.csv"), "also an input"),
        (("--runways", 0), "--runways 0"),
        (("--effort", 0), "--effort 0"),
        (("--time-limit", "nan"), "--time-limit nan"),
        (("--wake", "new"), "new"),
        (("--airport", "none.toml"), "none.toml"),
    ],
)
def test_bad_options_exit_2_and_touch_nothing(seq_here, tmp_path, options, message):
    (tmp_path / "a.csv").write_text("callsign,eta\nA,08:00\n")
    assert message in seq_here("plan", "a.csv", *options, exits=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["callsign,eta\nA,08:00\n"]


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_check_passes_a_saved_plan_and_rejects_an_edited_one(seq_here, rush_hour, tmp_path, suffix):
    saved = tmp_path / f"plan.{suffix}"
    seq_here("plan", *rush_hour, "--wake", "recat-eu", "--out", saved)
    arrivals, *airport = rush_hour
    rules = [*airport, "--wake", "recat-eu"] if suffix == "csv" else []
    assert "no conflict" in seq_here("check", saved, "--arrivals", arrivals, *rules).stdout
    stricter = seq_here("check", saved, "--arrivals", arrivals, *rules, "--wake", "icao", exits=3)
    assert "wake: " in stricter.stdout
    saved.write_text(saved.read_text().replace("T07:5", "T08:5", 1))
    assert "NOT SAFE" in seq_here("check", saved, "--arrivals", arrivals, *rules, exits=3).stdout


def test_a_plan_stored_in_format_1_opens_whole_and_passes(samples):
    path = ROOT / "tests" / "stored" / "plan_v1.json"
    stored, result = json.loads(path.read_text()), read_plan(path)
    reread = result.model_dump(mode="json")
    assert reread["summary"].items() >= stored["summary"].items()
    for ours, theirs in zip(reread["flights"], stored["flights"], strict=True):
        assert ours.items() >= theirs.items()
    assert check(result, samples / "minimal.csv") == []


def test_generate_is_seeded_and_made_the_sample(seq_here, samples):
    options = ("--airport", samples / "two_runways.toml", "--flights", 60, "--rate", 72)
    assert seq_here("generate", *options).stdout == (samples / "rush_hour.csv").read_text()
    assert (
        seq_here("generate", *options, "--seed", 1).stdout != seq_here("generate", *options).stdout
    )


def test_nothing_is_compiled_or_loaded_within_the_time_of_a_search(samples):
    script = f"""
from sequencing.api import new_problems, new_settings
from sequencing.jit import compile_times_s
from sequencing.solver.ordered.search import Stop, Threads, improve, warm_up

job = new_problems({str(samples / "rush_hour.csv")!r}, new_settings(None, None, 2, False))[0][None]
start = job.problem, job.fcfs
warm_up()
with compile_times_s() as times_s:
    improve([start], Threads(), Stop())
assert times_s == []
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_piped_output_is_utf_8_in_any_locale():
    done = subprocess.run(
        [*SEQ, "plan", "-", "--format", "json"],
        input="callsign,eta\nZOË1,08:00\n".encode(),
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert json.loads(done.stdout)["flights"][0]["callsign"] == "ZOË1"


def test_a_table_checked_without_its_wind_is_told_so(seq_here):
    seq_here("generate", "--flights=8", "--out=day.csv")
    seq_here("plan", "day.csv", "--wind=27035KT", "--out=plan.csv")
    command = "check", "plan.csv", "--arrivals=day.csv"
    assert "does not hold its wind" in seq_here(*command, exits=3).stderr
    assert "does not hold" not in seq_here(*command, "--wind=270/35").stderr
