"""Real workers and a real Redis. The tests are ordered so that few workers need starting."""

import json
import os
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

import sequencing
from sequencing.solver.ordered.build import build_ordered
from sequencing.solver.ordered.costs import CHAIN
from sequencing.solver.ordered.problem import Schedule
from sequencing.solver.ordered.window import Window
from sequencing.solver.stop import Stop
from tests import worker_faults as faults
from tests.worker_processes import ROOT, SEQ, wait_for
from worker.executor import Patience, Workers
from worker.wire import PREFIX, Reply, build, queue_key, replies_key

CALM = Patience(start_s=60, silence_s=60, queue_s=60)  # However busy the machine, nothing is lost.
HASTY = replace(CALM, silence_s=1.5)


@contextmanager
def planner(fleet, patience=CALM):
    warnings = []
    with Workers(fleet.url, warnings.append, patience=patience) as workers:
        workers.warnings = warnings
        yield workers


def survive(case, fleet, fault, patience=HASTY):
    with (
        planner(fleet, patience) as workers,
        faults.Ambush(workers, fleet, fleet.workers[-1], fault) as ambush,
    ):
        while not ambush.struck:
            assert case.agrees(workers)
    assert "hunter2" not in "".join(workers.warnings)
    return workers


def all_serve(case, fleet):
    """The workers alone make the local plan, and each of them has a part in it."""
    with planner(fleet) as workers:
        for _ in range(20):
            assert case.agrees(workers)
            if len(workers.tally.solved_by) == len(fleet.workers):
                break
    assert set(workers.tally.solved_by) == {one.name for one in fleet.workers}
    assert (workers.tally.solved_here, workers.tally.failures, workers.warnings) == (0, 0, [])


def test_one_worker_makes_the_local_plan_and_logs_each_batch(case, fleet):
    (only,) = fleet.exactly(1)
    all_serve(case, fleet)
    assert "window task(s) in" in only.log


def test_departures_are_planned_on_workers_as_they_are_here(fleet, seq_here, samples):
    (only,) = fleet.exactly(1)
    logged = only.log.count("solved")
    command = "plan", samples / "mixed_hour.csv", "--departures", "--effort", 3, "--format", "csv"
    assert seq_here(*command, "--broker", fleet.url).stdout == seq_here(*command).stdout
    assert only.log.count("solved") > logged


def test_a_worker_makes_the_local_proof(fleet):
    flights, (only,) = sequencing.generate(30, rate=34, seed=1), fleet.exactly(1)
    here = sequencing.plan(flights, prove=True, effort=0.01)
    with planner(fleet) as workers:
        there = sequencing.plan(flights, prove=True, effort=0.01, workers=workers)
    assert there.flights == here.flights
    assert there.summary.lower_bound == here.summary.lower_bound > 0
    assert "piece task(s)" in only.log and not workers.tally.solved_here


def test_the_command_plans_through_seq_broker(case, fleet, seq_here, monkeypatch):
    (only,) = fleet.exactly(1)
    monkeypatch.setenv("SEQ_BROKER", fleet.url)
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")  # Some other program's.
    logged = only.log.count("solved")
    assert seq_here(*case.arguments()).stdout.splitlines() == case.local_csv()
    assert only.log.count("solved") > logged


def test_the_examples_of_the_manual_run(fleet, seq_here, monkeypatch):
    fleet.exactly(1)  # In place of the lines that start a server and a worker.
    monkeypatch.setenv("SEQ_BROKER", fleet.url)
    page = (ROOT / "docs" / "workers.md").read_text()
    commands = re.findall(r"^seq (.*[^&\n])$", page, re.MULTILINE)
    assert len(commands) == 3
    for command in commands:
        seq_here(*command.split())
    (program,) = re.findall(r"```py\n(.*?)```", page, re.DOTALL)
    names = {}
    exec(program, names)
    assert names["workers"].tally.solved_by


def test_status_shows_the_broker_the_workers_and_the_queue(fleet, seq_here):
    (only,) = fleet.exactly(1)
    table = seq_here("status", "--broker", fleet.url).stdout
    assert only.name in table and f"0 batch(es) for {build()}" in table and "hunter2" not in table
    shown = json.loads(seq_here("status", "--broker", fleet.url, "--format", "json").stdout)
    assert [(one["worker"], one["version"]) for one in shown["workers"]] == [(only.name, build())]


def test_under_a_time_limit_the_workers_improve_the_plan(case, fleet):
    fleet.exactly(1)
    with planner(fleet) as workers:
        for time_limit_s in (0.5, 2, 8):
            plan = sequencing.plan(case.file, time_limit_s=time_limit_s, workers=workers)
            if workers.tally.solved_by:
                break
    assert workers.tally.solved_by and not plan.conflicts
    assert plan.summary.cost < plan.summary.fcfs_cost


def five_variables(iterations):
    chains = np.zeros(5, CHAIN)
    chains["variable"], chains["latest"], chains["late_rate"] = range(5), 99, 1
    problem = build_ordered(chains, 1, {(0, 0): [[2]]})
    return Window(problem, Schedule(np.arange(5), 9 * np.arange(5)), (0, 5), 0, 0, iterations)


def test_a_search_cut_short_comes_back_no_sooner_than_its_time_limit(fleet):
    fleet.exactly(1)
    endless = five_variables(iterations=1 << 30)
    with planner(fleet) as workers:
        for time_limit_s in (0.3, 0.3, 0.3, 1, 1, 1, 2, 2, 2):  # A busy machine may miss some.
            (answer,) = workers.solve([endless], stop := Stop(time_limit_s))
            assert stop()
            if answer:
                break
    assert sorted(answer.time) == [0, 2, 4, 6, 8]


def test_the_pace_of_cheap_windows_does_not_put_dear_ones_in_one_batch(fleet):
    fleet.exactly(1)
    cheap, dear = five_variables(iterations=1), five_variables(iterations=1000)
    with planner(fleet) as workers:
        workers.solve([cheap] * 20, Stop())
        before = workers.tally.batches
        workers.solve([dear] * 2, Stop())
    assert workers.tally.batches == before + 2


def test_malformed_tasks_cost_the_only_worker_nothing(case, fleet):
    (only,) = fleet.exactly(1)
    children = only.children()
    workers = survive(case, fleet, faults.queue_malformed_tasks, CALM)
    assert (workers.tally.solved_here, workers.tally.failures) == (0, 0)
    assert only.children() == children
    assert "no Celery task" in only.log and "no kind of task is named 'other'" in only.log


class MakesFolder:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_pickle_is_refused_and_another_version_is_named(fleet, tmp_path):
    fleet.exactly(1)
    redis, key = fleet.server.client(), replies_key("0" * 16)
    redis.delete(key)
    redis.lpush(
        queue_key(),
        faults.pickled_message(MakesFolder(tmp_path / "unpickled")),
        faults.task_message({"format_version": 2}),
        faults.task_message({"format_version": 1, "build": "9.9"}),
    )
    first, second = (Reply.model_validate_json(redis.blpop([key], 25)[1]) for _ in range(2))
    assert "format version 2 and this worker reads version 1" in first.reason
    assert f"planner runs version 9.9 and this worker {build()}" in second.reason
    assert not (tmp_path / "unpickled").exists()


def test_a_duplicated_result_is_ignored(case, fleet):
    fleet.exactly(1)
    workers = survive(case, fleet, faults.duplicate_result, CALM)
    assert (workers.tally.ignored, workers.tally.failures) == (2, 0)


def test_a_killed_child_is_replaced_and_its_batch_sent_again(case, fleet):
    (only,) = fleet.exactly(1)
    children = only.children()
    workers = survive(case, fleet, faults.kill_child)
    assert any(f"{only.name} fell silent" in line or "is left" in line for line in workers.warnings)
    assert wait_for(lambda: set(only.children()) - set(children), "a new child")


def test_after_a_redis_restart_the_plan_is_the_same_and_the_worker_serves_again(case, fleet):
    (only,) = fleet.exactly(1)
    survive(case, fleet, faults.restart_redis)
    assert fleet.exactly(1) == [only]
    all_serve(case, fleet)
    assert "hunter2" not in only.log


def test_ctrl_c_leaves_no_work_queued_and_every_key_is_ours_and_expires(case, fleet):
    (only,) = fleet.exactly(1)
    redis = fleet.server.client()
    command = [*SEQ, "plan", case.file, "--effort=1e6", "--format=json", f"--broker={fleet.url}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as client:
        try:
            wait_for(lambda: redis.llen(queue_key()), "a batch to be queued")
            lives = {key.decode(): redis.pttl(key) for key in redis.scan_iter()}
            only.process.send_signal(signal.SIGSTOP)  # So only the planner can empty the queue.
            client.send_signal(signal.SIGINT)
            out, err = client.communicate()
        finally:
            client.kill()
            left = redis.llen(queue_key())
            only.process.send_signal(signal.SIGCONT)
    assert (client.returncode, left, redis.keys(f"{PREFIX}round:*")) == (0, 0, [])
    assert b"interrupted" in err and json.loads(out)["summary"]["conflicts"] == 0
    assert all(key.startswith(PREFIX) and life != -1 for key, life in lives.items()), lives


def test_three_workers_make_the_same_plan(case, fleet):
    fleet.exactly(3)
    all_serve(case, fleet)


def test_the_batch_of_a_killed_worker_goes_to_the_others(case, fleet):
    fleet.exactly(3)
    assert survive(case, fleet, faults.kill_worker).warnings
    assert len(fleet.workers) == 2


def test_two_workers_make_the_same_plan(case, fleet):
    fleet.exactly(2)
    all_serve(case, fleet)


def test_two_clients_at_once_each_get_their_own_plan(case, fleet):
    fleet.exactly(2)
    other_local = sequencing.plan(case.file, runways=2, seed=1, effort=3)
    with planner(fleet) as one, planner(fleet) as other, ThreadPoolExecutor() as pool:
        first = pool.submit(case.agrees, one)
        second = sequencing.plan(case.file, runways=2, seed=1, effort=3, workers=other)
        assert first.result() and second.flights == other_local.flights
    assert one.tally.solved_here == other.tally.solved_here == 0


def test_the_batch_of_a_stopped_worker_goes_to_the_other(case, fleet):
    fleet.exactly(2)
    assert survive(case, fleet, faults.stop_worker).warnings


def test_on_sigterm_a_worker_finishes_its_batch_and_signs_out(case, fleet):
    _, leaving = fleet.exactly(2)
    tickets = []

    def terminate(scene):
        tickets.append(scene.ticket)
        scene.victim.process.terminate()

    survive(case, fleet, terminate, replace(CALM, silence_s=10))
    assert leaving.process.wait() == 0
    assert f"batch {tickets[0]}: solved" in leaving.log
    last_words = leaving.log.partition("Warm shutdown")[2]
    assert "stopped" in last_words and "warning" not in last_words and "error" not in last_words
    assert leaving.name.encode() not in fleet.server.client().hkeys(f"{PREFIX}workers")


def test_when_the_last_worker_dies_the_client_finishes_locally_and_says_so(case, fleet):
    fleet.exactly(1)
    workers = survive(case, fleet, faults.kill_worker)
    assert workers.tally.solved_here
    assert "no worker is left; solving locally for now" in workers.warnings
