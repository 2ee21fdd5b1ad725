"""A planner's traffic with Redis. Two threads carry it, so that no call here ever waits on it."""

import secrets
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, cast

from redis import RedisError

from sequencing.solver.stop import Stop
from worker.connection import TIMEOUT_S, new_client, reason
from worker.roster import Roster, read_roster
from worker.wire import (
    BEAT_S,
    KEY_LIFE_S,
    Batch,
    Ticket,
    bell_key,
    celery_task,
    queue_key,
    replies_key,
    ringing,
    round_key,
)

_FAILURES = (RedisError, OSError)
_NAP_S = 1

# The ticket that planner ARGV[1] has had on queue KEYS[1] for longest. Mostly that is the next
# of all to be taken, and the rest need not be read. Behind a long task it may wait for longer than
# the queue would otherwise live.
_OLDEST = f"""
redis.call('EXPIRE', KEYS[1], {KEY_LIFE_S})
for _, from in ipairs({{-1, 0}}) do
    local messages = redis.call('LRANGE', KEYS[1], from, -1)
    for place = #messages, 1, -1 do
        local first = string.find(messages[place], ARGV[1], 1, true)
        if first then return string.match(messages[place], '^[%x%-]+', first) end
    end
end
"""
_PURGE = """
for _, message in ipairs(redis.call('LRANGE', KEYS[1], 0, -1)) do
    if string.find(message, ARGV[1], 1, true) then redis.call('LREM', KEYS[1], 1, message) end
end
"""


class Queued(NamedTuple):
    """This batch was just seen waiting for a worker. So are all that were sent after it."""

    oldest: Ticket


News = bytes | Queued  # Bytes are a worker's reply, as yet unchecked.


@dataclass(frozen=True)
class _Round:
    number: int
    stop: Stop


class Link:
    """`roster` and `trouble` are kept up to date. What cannot be sent is dropped."""

    def __init__(self, url: str, silence_s: float) -> None:
        self.planner = secrets.token_hex(8)
        self.roster = Roster([])
        self.trouble: str | None = None  # Why Redis cannot be used at present.
        # Replies may gather, since waking up costs more than reading one. A worker that finds the
        # queue empty rings the bell.
        self.may_nap = False
        self._url, self._silence_s = url, silence_s
        self._redis = new_client(url)
        self._outbox: deque[tuple[Ticket, Batch]] = deque()
        self._round: _Round | None = None
        self._rounds = self._batches = 0
        self._chores: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._news: SimpleQueue[list[News]] = SimpleQueue()
        self._closed = threading.Event()
        self._sender = threading.Thread(target=self._do_chores, daemon=True)

    def start(self, roster: Roster) -> None:
        self.roster = roster
        self._sender.start()
        threading.Thread(target=self._listen, daemon=True).start()

    def close(self) -> None:
        """Take back what is still queued, if Redis lets that be done soon."""
        self.end_round(purge=True)
        self._closed.set()
        self._chores.put(None)
        self._sender.join(BEAT_S if self.trouble else TIMEOUT_S)

    def send(self, batch: Batch, stop: Stop) -> str:
        """Queue a batch of the present round, which begins if need be. Returns its ticket."""
        if self._round is None:
            self._rounds += 1
            self._round = _Round(self._rounds, stop)
        self._batches += 1
        ticket = Ticket(self.planner, self._round.number, self._batches)
        self._outbox.append((ticket, batch))
        self._chores.put(self._publish)
        return str(ticket)

    def end_round(self, *, purge: bool) -> None:
        """Workers drop what they have of it. With `purge`, so does the queue."""
        ended, self._round, self.may_nap = self._round, None, False
        if ended:
            self._chores.put(lambda: self._forget(ended))
        if purge:
            self._chores.put(self._purge)

    def news(self, wait_s: float) -> list[News]:
        """All that has come in, after waiting at most so long for the first."""
        news = []
        with suppress(Empty):
            news += self._news.get(timeout=wait_s)
            while True:
                news += self._news.get_nowait()
        return news

    def _do_chores(self) -> None:
        due_s = time.monotonic() + BEAT_S
        while True:
            try:
                chore = self._chores.get(timeout=max(0.0, due_s - time.monotonic()))
            except Empty:
                pass
            else:
                if chore is None:
                    break
                if not self.trouble or self._closed.is_set():
                    self._attempt(chore)
            if time.monotonic() >= due_s:
                self._attempt(self._look_around)
                due_s = time.monotonic() + BEAT_S + _NAP_S * self.may_nap
        self._attempt(lambda: self._delete_and_wake(replies_key(self.planner)))

    def _attempt(self, chore: Callable[[], None]) -> None:
        try:
            chore()
        except _FAILURES as error:
            self.trouble = reason(error, self._url)

    def _publish(self) -> None:
        """All that waits, in one trip."""
        waiting = [self._outbox.popleft() for _ in range(len(self._outbox))]
        present = self._round
        wanted = [one for one in waiting if present and one[0].round == present.number]
        if present and wanted:
            commands = self._renewing(present)
            commands.lpush(queue_key(), *(celery_task(*one) for one in wanted))
            commands.expire(queue_key(), KEY_LIFE_S).execute()

    def _renewing(self, present: _Round) -> Any:
        """A pipeline that begins by saying that the round's answers are still wanted."""
        left_s = present.stop.remaining_s
        life_ms = round(1000 * min(KEY_LIFE_S if left_s is None else left_s, 1e9))
        key = round_key(self.planner, present.number)
        return self._redis.pipeline().set(key, 1, px=max(1, life_ms))

    def _forget(self, ended: _Round) -> None:
        self._delete_and_wake(round_key(self.planner, ended.number))

    def _look_around(self) -> None:
        if self.trouble:
            self._purge()
        elif present := self._round:
            found = self._renewing(present).eval(_OLDEST, 1, queue_key(), self.planner).execute()[1]
            if oldest := Ticket.parse(found and found.decode()):
                self._news.put([Queued(oldest)])
        self.roster = read_roster(self._redis, self._silence_s)
        self.trouble = None

    def _purge(self) -> None:
        self._redis.eval(_PURGE, 1, queue_key(), self.planner)

    def _delete_and_wake(self, key: str) -> None:
        ringing(self._redis, self.planner, 100).delete(key).execute()

    def _listen(self) -> None:
        while not self._closed.is_set():
            try:
                self._news.put(self._replies())
            except _FAILURES:  # The other thread finds that out too, and tells.
                self._closed.wait(BEAT_S)
        self._sender.join()
        self._redis.close()

    def _replies(self) -> list[News]:
        key, bell = replies_key(self.planner), bell_key(self.planner)
        if self.may_nap:
            self._redis.blpop([bell], _NAP_S)
            commands = self._redis.pipeline()
            commands.lrange(key, 0, -1)
            commands.delete(key, bell)
            return list(commands.execute()[0])
        popped = cast(Any, self._redis.blpop([key, bell], _NAP_S))
        return [popped[1]] if popped and popped[1] else []
