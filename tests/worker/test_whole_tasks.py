"""Studies and whole airports on real workers, with each party killed in its turn."""

import json
import os
import signal
import subprocess
import sys
from functools import partial

import pytest

import sequencing
from tests.studies import untimed
from tests.worker_processes import wait_for
from worker.executor import Patience, Workers

CALM = Patience(start_s=60, silence_s=60, queue_s=60)
HASTY = Patience(start_s=60, silence_s=1.5, queue_s=60)
OPTIONS = {"vary": {"wake": ["icao", "recat-eu"]}, "runs": 6, "flights": 12, "rate": 60}
RUNS = 12

DIES_AT_HALF = f"""
import os, sys, sequencing, worker
def progress(done):
    if done >= 0.5:
        os.kill(os.getpid(), 9)
with worker.open_workers(sys.argv[1]) as workers:
    sequencing.study(**{OPTIONS}, journal=sys.argv[2], workers=workers, progress=progress)
"""


@pytest.fixture(scope="module")
def local_rows():
    rows = untimed(sequencing.study(**OPTIONS, jobs=1).rows)
    assert len({row["cost"] for row in rows}) > RUNS / 2  # Or a mix-up would go unnoticed.
    return rows


@pytest.fixture
def study(fleet, local_rows, tmp_path):
    """Runs it on the workers, with a blow after the first row, and wants each row just once."""

    def run(blow=lambda: None, patience=CALM):
        blows, journal = [blow], tmp_path / "journal"
        with Workers(fleet.url, print, patience=patience) as workers:
            found = sequencing.study(
                **OPTIONS,
                journal=journal,
                workers=workers,
                progress=lambda done: done and blows and blows.pop()(),
            )
        assert untimed(found.rows) == local_rows
        saved = [json.loads(line)["run"] for line in journal.read_text().splitlines()[1:]]
        assert len(saved) == len(set(saved)) == RUNS
        return workers.tally

    return run


def test_each_run_is_one_task_and_gives_the_local_row(fleet, study):
    fleet.exactly(2)
    tally = study()
    assert (tally.batches, sum(tally.solved_by.values())) == (RUNS, RUNS)


def test_a_worker_that_runs_out_of_work_wakes_the_napping_coordinator(fleet, study, monkeypatch):
    """Here nothing else can end a nap, so without the bell the runs would be given up as lost."""
    monkeypatch.setattr("worker.link._NAP_S", 100)
    fleet.exactly(2)
    tally = study(patience=Patience(start_s=60, silence_s=30, queue_s=30))
    assert (tally.failures, tally.solved_here) == (0, 0)


def test_the_workers_need_none_of_the_files(fleet, seq_here, tmp_path):
    fleet.exactly(2)
    (tmp_path / "wind.txt").write_text("EGLL 010750Z 27030KT 9999\nEGKK 010750Z 09005KT 9999\n")
    seq_here("generate", "--flights=8", "--rate=80", "--out=day.csv")
    command = "study", "day.csv", "--vary=wind=wind.txt:EGLL,wind.txt:EGKK", "--format=json"
    remote, local = (
        untimed(json.loads(seq_here(*command, where).stdout)["rows"])
        for where in (f"--broker={fleet.url}", "--jobs=1")
    )
    assert remote == local and remote[0]["fcfs_cost"] != remote[1]["fcfs_cost"]


def test_many_airports_travel_whole_and_give_the_local_plan(fleet):
    workers = fleet.exactly(2)
    traffic = sequencing.generate(120, airports=4, rate=45, departures=True)
    plan = partial(sequencing.plan, traffic, wind="270/20", departures=True)
    with Workers(fleet.url, print, patience=CALM) as pool:
        remote, local = plan(workers=pool), plan()
    assert (remote.flights, remote.departures) == (local.flights, local.departures)
    assert untimed([dict(remote.summary)]) == untimed([dict(local.summary)])
    assert (pool.tally.batches, pool.tally.solved_here) == (4, 0)
    wait_for(lambda: any("airports task(s)" in one.log for one in workers), "the log", 30)


def test_a_killed_coordinator_is_followed_by_one_that_does_only_the_rest(fleet, study, tmp_path):
    fleet.exactly(2)
    killed = subprocess.run([sys.executable, "-c", DIES_AT_HALF, fleet.url, tmp_path / "journal"])
    assert killed.returncode == -signal.SIGKILL
    assert study().batches == RUNS / 2


def test_the_run_of_a_killed_worker_goes_to_the_other(fleet, study):
    victim, _ = fleet.exactly(2)
    for child in victim.children():  # So that it still holds its first run when it is killed.
        os.kill(child, signal.SIGSTOP)
    tally = study(victim.kill, HASTY)
    assert tally.failures and victim.name not in tally.solved_by


def test_without_redis_the_study_is_finished_here(fleet, study):
    fleet.exactly(1)
    tally = study(fleet.server.stop)
    assert tally.solved_here and tally.solved_here + sum(tally.solved_by.values()) == RUNS
