"""What a worker's process does with one batch."""

import logging
import signal
import time
from contextlib import nullcontext, suppress
from typing import Any

from redis import Redis, RedisError

from sequencing.solver.stop import Stop
from worker.codec import codecs
from worker.repeating import repeating
from worker.wire import (
    BEAT_S,
    KEY_LIFE_S,
    RETURN_S,
    Reply,
    State,
    Ticket,
    complaint,
    queue_key,
    read_batch,
    replies_key,
    ringing,
    round_key,
)

_log = logging.getLogger("worker")
_STUCK_S = 120  # A process that ends no slice of its search for this long is killed and replaced.


class _Line:
    """The way back to the planner of one batch."""

    def __init__(self, redis: Redis, ticket: Ticket, worker: str) -> None:
        self._redis, self._ticket, self._worker = redis, ticket, worker

    def tell(self, state: State, **fields: Any) -> float:
        """Reply. Returns how long the round's key has to live: less than 0 once it is gone."""
        reply = Reply(ticket=str(self._ticket), worker=self._worker, state=state, **fields)
        key = replies_key(self._ticket.planner)
        commands = self._redis.pipeline()
        commands.rpush(key, reply.model_dump_json())
        commands.expire(key, KEY_LIFE_S)
        commands.pttl(round_key(self._ticket.planner, self._ticket.round))
        return int(commands.execute()[-1]) / 1000

    def ring_if_idle(self) -> None:
        """Its planner cannot know how soon what it queued will be done."""
        if not self._redis.llen(queue_key()):
            ringing(self._redis, self._ticket.planner, 1000).execute()


class _Beating(Stop):
    """Gives a sign of life when the search asks whether to stop, so a stuck search gives none."""

    def __init__(self, line: _Line, time_limit_s: float | None) -> None:
        super().__init__(time_limit_s)
        self._line = line
        self._due_s = self._alarm_due_s = time.monotonic() + BEAT_S

    def __call__(self) -> bool:
        if time.monotonic() >= self._alarm_due_s:
            signal.alarm(_STUCK_S)
            self._alarm_due_s = time.monotonic() + BEAT_S
        self.beat()
        return super().__call__()

    def beat(self) -> None:
        if time.monotonic() >= self._due_s:
            with suppress(RedisError):  # It may be back by the time the batch is done.
                if self._line.tell("working") < 0:
                    self.request()
            self._due_s = time.monotonic() + BEAT_S


def run_batch(redis: Redis, worker: str, task_id: object, message: object) -> None:
    """Solve a batch, reply to its planner, and log one line."""
    ticket = Ticket.parse(task_id)
    if ticket is None:
        _log.warning("refused a task: its id %.60r is not a planner's", task_id)
        return
    line = _Line(redis, ticket, worker)
    signal.alarm(_STUCK_S)
    try:
        try:
            _log.info("batch %s: %s", ticket, _solve(line, message))
        except RedisError:
            raise
        except Exception as error:
            _log.warning("batch %s: failed: %s", ticket, complaint(error))
            line.tell("failed", reason=complaint(error))
    except RedisError as error:
        _log.warning("batch %s: could not reply: %s", ticket, complaint(error))
    finally:
        signal.alarm(0)


def _solve(line: _Line, message: object) -> str:
    started_s = time.monotonic()
    batch = read_batch(message)
    codec = codecs().get(batch.kind)
    if codec is None:
        raise ValueError(f"no kind of task is named {batch.kind!r:.40}")
    # A whole task has no deadline to learn, so its first sign of life can wait for a beat.
    life_s = KEY_LIFE_S if codec.is_whole and not batch.timed else line.tell("working")
    stop = _Beating(line, max(0.0, life_s - RETURN_S) if batch.timed else None)
    if life_s < 0:
        stop.request()
    # A whole task reads and checks for seconds on end. Should it be stuck, the alarm ends it.
    with repeating(stop.beat) if codec.is_whole else nullcontext():
        tasks, answers = codec.decode(batch.tasks), []
        for task in tasks:
            if stop() or (answer := task.solve(stop)) is None:
                break
            answers.append(codec.encode_answer(answer))
    solve_s = time.monotonic() - started_s
    cut_short = stop.remaining_s == 0
    if stop.requested:  # An answer cut short must not pass for a whole one.
        line.tell("dropped")
        return "dropped, since its planner no longer waits for it"
    line.tell("done", answers=answers, cut_short=cut_short, solve_s=solve_s)
    if codec.is_whole:
        line.ring_if_idle()
    return f"solved {len(answers)} of {len(tasks)} {batch.kind} task(s) in {solve_s:.3f} s"
