"""The books of one round: which tasks wait, which are out, and what has come back."""

import time
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sequencing.solver.executor import Task
from worker.codec import Codec
from worker.wire import MOST_TASKS, Reply, Ticket

ATTEMPTS = 3

# Shorter batches spend their time in transit. Longer ones are more to lose, and share badly.
_SHORTEST_BATCH_S = 0.03
_LONGEST_BATCH_S = 0.5
# Whole tasks are queued this far ahead, so that they can be sent and collected many at a time.
# Further would keep other planners waiting.
_AHEAD_S = 4.0
_MOST_AHEAD = 64  # For each slot.


@dataclass
class _Out:
    places: list[int]
    heard_s: float
    worker: str | None = None


class Dispatch:
    """A task is always in one place: `waiting`, out under one ticket, `given_up`, or answered."""

    def __init__(self, tasks: Sequence[Task[Any]], codec: Codec[Any, Any]) -> None:
        self.answers: list[tuple[int, Any]] = []  # By place, until they are handed over.
        self.waiting = deque(range(len(tasks)))
        self.given_up: list[int] = []
        self.out: dict[str, _Out] = {}
        self.cut_short = False  # Some answer is that of a search ended by the time limit.
        self.sort = codec.kind, codec.scale(tasks)  # Rounds of one sort go at one pace.
        self._tasks, self._codec = tasks, codec
        self._failures: Counter[int] = Counter()

    @property
    def is_over(self) -> bool:
        return not (self.waiting or self.out or self.given_up)

    def most_out(self, slots: int, task_s: float | None) -> int:
        """A batch at work in each slot, and at least one behind it so that no slot waits for us."""
        ahead = int(_AHEAD_S / task_s) if task_s and self._codec.is_whole else 0
        return slots * (1 + max(1, min(ahead, _MOST_AHEAD)))

    def is_well_ahead(self, slots: int) -> bool:
        return self._codec.is_whole and len(self.out) > 2 * slots

    def next_batch(self, slots: int, task_s: float | None) -> list[int]:
        """Batches shrink as the round goes on, so that the workers end it together."""
        size = 1
        if task_s is not None and not self._codec.is_whole:
            share = -(-len(self._tasks) // slots)
            least = min(share, round(_SHORTEST_BATCH_S / task_s))
            size = max(least, len(self.waiting) // (2 * slots))
            size = max(1, min(size, round(_LONGEST_BATCH_S / task_s), MOST_TASKS))
        return self.take(size)

    def take(self, most: int) -> list[int]:
        return [self.waiting.popleft() for _ in range(min(most, len(self.waiting)))]

    def sent(self, ticket: str, places: list[int]) -> None:
        self.out[ticket] = _Out(places, time.monotonic())

    def heard_of(self, ticket: str, worker: str) -> None:
        if out := self.out.get(ticket):
            out.heard_s, out.worker = time.monotonic(), worker

    def queued_from(self, oldest: Ticket) -> None:
        for ticket, out in self.out.items():
            if out.worker is None and int(ticket.rpartition("-")[2]) >= oldest.number:
                out.heard_s = time.monotonic()

    def accept(self, reply: Reply, *, timed: bool) -> None:
        """Take the answers of a batch that is out, or raise ValueError and take none."""
        places = self.out[reply.ticket].places
        if reply.cut_short and not timed:
            raise ValueError("it was cut short, though there is no time limit")
        if not (0 if reply.cut_short else len(places)) <= len(reply.answers) <= len(places):
            raise ValueError(f"{len(reply.answers)} answer(s) to {len(places)} task(s)")
        answers = {
            place: self._codec.decode_answer(self._tasks[place], answer)
            for place, answer in zip(places, reply.answers, strict=False)
        }
        self.answers += answers.items()
        self.cut_short |= reply.cut_short
        self.waiting.extend(self.out.pop(reply.ticket).places[len(answers) :])

    def silent(self, silence_s: float) -> list[tuple[str, str | None]]:
        """The ticket and worker of each batch that is neither queued nor being worked on."""
        since_s = time.monotonic() - silence_s
        return [(ticket, out.worker) for ticket, out in self.out.items() if out.heard_s < since_s]

    def fail(self, ticket: str) -> bool:
        """Put a batch's tasks back. False if some have now had all their attempts."""
        places = self.out.pop(ticket).places
        self._failures.update(places)
        spent = [place for place in places if self._failures[place] >= ATTEMPTS]
        self.waiting.extendleft(place for place in reversed(places) if place not in spent)
        self.given_up += spent
        return not spent

    def recall(self) -> None:
        """Stop waiting for whatever is out."""
        for out in self.out.values():
            self.waiting.extend(out.places)
        self.out.clear()
