"""The executor that solves tasks on workers, and here whenever they cannot."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import ValidationError

from sequencing.errors import BrokerError
from sequencing.solver.executor import Answer, Task, Threads
from sequencing.solver.stop import Stop
from worker.codec import Codec, codec_for
from worker.connection import redacted
from worker.dispatch import ATTEMPTS, Dispatch
from worker.find_workers import find_workers
from worker.link import Link, News, Queued
from worker.roster import SILENCE_S, Roster
from worker.wire import RETURN_S, Batch, Reply, build, complaint

_POLL_S = 0.02  # How soon Ctrl-C is noticed.
_WHOLE_POLL_S = 0.6  # Likewise among whole tasks, beside which waking up is most of our work.
_LOCAL_SPELL_S = 0.5  # Of work here, between two looks at whether the workers are back.
_MOST_GIVEN_UP = 2  # Batches in a row, before the workers as a whole are held to be at fault.


@dataclass(frozen=True)
class Patience:
    start_s: float = 3.0  # For a first worker to sign in.
    silence_s: float = SILENCE_S  # After which a batch or a worker is lost.
    queue_s: float = 10.0  # For workers that are there to take any batch of ours.
    shun_s: float = 60.0  # For which workers that fail or take nothing are left alone.


@dataclass
class Tally:
    batches: int = 0  # Sent, repeats included.
    failures: int = 0
    ignored: int = 0  # Late, repeated and unreadable results.
    solved_here: int = 0
    solved_by: dict[str, int] = field(default_factory=dict)


class Workers:
    """Use in a `with` block. Unless workers are `required`, it is entered even without any."""

    def __init__(
        self,
        url: str,
        warn: Callable[[str], None],
        *,
        jobs: int = 1,
        required: bool = True,
        patience: Patience | None = None,
    ) -> None:
        self.tally = Tally()
        self._url, self._warn, self._required = url, warn, required
        self._patience = patience or Patience()
        self._here = Threads(jobs)
        self._link = Link(url, self._patience.silence_s)
        self._lock = threading.Lock()
        self._warned: set[str] = set()
        self._task_s: dict[Hashable, float] = {}  # How long the last task of each sort took.
        self._is_away = False
        self._unheard_s = 0.0  # Time spent waiting since any worker last replied.
        self._given_up = 0
        self._shunned: tuple[float, str] = (0.0, "")  # Until when, and why.

    def __enter__(self) -> Self:
        wait_s = self._patience.start_s if self._required else None
        try:
            roster = find_workers(self._url, wait_s, self._patience.silence_s, self._warn)
        except BrokerError as error:
            if self._required:
                raise
            roster, self._is_away = Roster([]), True
            self._warn(f"{str(error).splitlines()[0]}; solving locally until there are workers")
        self._link.start(roster)
        return self

    def __exit__(self, *_: object) -> None:
        self._link.close()

    @property
    def slots(self) -> int:
        return 0 if self._absence() else self._link.roster.slots

    def solve(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Sequence[Answer | None]:
        answers = dict(self.stream(tasks, stop))
        return [answers.get(place) for place in range(len(tasks))]

    def stream(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Iterator[tuple[int, Answer]]:
        codec = codec_for(tasks)
        if codec is None:
            yield from self._answers_here(tasks, range(len(tasks)), stop)
            return
        dispatch = Dispatch(tasks, codec)
        with self._lock:
            try:
                while not dispatch.is_over and not stop():
                    self._step(tasks, codec, dispatch, stop)
                    yield from dispatch.answers
                    dispatch.answers.clear()
            finally:
                self._link.end_round(purge=bool(dispatch.out))
        if dispatch.cut_short:  # Callers take answers given before the time limit to be whole.
            time.sleep(min(stop.remaining_s or 0, 2 * RETURN_S))

    def _step(
        self, tasks: Sequence[Task[Any]], codec: Codec[Any, Any], dispatch: Dispatch, stop: Stop
    ) -> None:
        task_s, left_s = self._task_s.get(dispatch.sort), stop.remaining_s
        is_away = self._note_absence(self._absence())
        if is_away and dispatch.out:
            dispatch.recall()
            self._link.end_round(purge=True)
        is_too_late = left_s is not None and left_s < 2 * RETURN_S
        if not is_away and not is_too_late:
            slots = max(1, self._link.roster.slots)
            most_out = dispatch.most_out(slots, task_s)
            while dispatch.waiting and len(dispatch.out) < most_out and not stop():
                places = dispatch.next_batch(slots, task_s)
                payload = codec.encode([tasks[place] for place in places])
                batch = Batch(
                    build=build(), timed=left_s is not None, kind=codec.kind, tasks=payload
                )
                dispatch.sent(self._link.send(batch, stop), places)
                self.tally.batches += 1
            self._link.may_nap = dispatch.is_well_ahead(slots)
        if dispatch.given_up:
            places, dispatch.given_up = dispatch.given_up, []
            self._solve_here(tasks, places, dispatch, stop)
        elif not dispatch.out:
            each = max(1, round(_LOCAL_SPELL_S / task_s)) if task_s and not codec.is_whole else 1
            places = dispatch.take(each * self._here.jobs)
            self._solve_here(tasks, places, dispatch, stop)
        self._listen(codec, dispatch, stop)

    def _solve_here(
        self, tasks: Sequence[Task[Any]], places: list[int], to: Dispatch, stop: Stop
    ) -> None:
        started_s = time.monotonic()
        to.answers += self._answers_here(tasks, places, stop)
        self.tally.solved_here += len(places)
        self._note_pace(to, time.monotonic() - started_s, -(-len(places) // self._here.jobs))

    def _answers_here(
        self, tasks: Sequence[Task[Answer]], places: Sequence[int], stop: Stop
    ) -> list[tuple[int, Answer]]:
        answers = self._here.solve([tasks[place] for place in places], stop)
        return [(place, one) for place, one in zip(places, answers, strict=True) if one is not None]

    def _note_pace(self, dispatch: Dispatch, spent_s: float, tasks: int) -> None:
        if tasks:
            self._task_s[dispatch.sort] = max(1e-5, spent_s / tasks)

    def _listen(self, codec: Codec[Any, Any], dispatch: Dispatch, stop: Stop) -> None:
        started_s, left_s = time.monotonic(), stop.remaining_s
        poll_s = _WHOLE_POLL_S if codec.is_whole else _POLL_S
        wait_s = min(poll_s, poll_s if left_s is None else left_s) if dispatch.out else 0
        news = self._link.news(wait_s)
        self._unheard_s += min(time.monotonic() - started_s, 2 * wait_s)
        for item in news:
            self._hear(item, dispatch, timed=left_s is not None)
        for ticket, worker in dispatch.silent(self._patience.silence_s):
            what = f"worker {worker} fell silent" if worker else "a batch was lost on its way"
            self._fail(dispatch, ticket, what)
        if self._unheard_s > self._patience.queue_s:
            self._shun(f"the workers have taken no batch for {self._patience.queue_s:g} s")

    def _hear(self, news: News, dispatch: Dispatch, *, timed: bool) -> None:
        if isinstance(news, Queued):
            dispatch.queued_from(news.oldest)
            return
        try:
            reply = Reply.model_validate_json(news)
        except ValidationError as error:
            self.tally.ignored += 1
            self._warn_once(f"ignored a reply that cannot be read ({complaint(error)})")
            return
        self._unheard_s = 0.0
        if reply.state == "working":
            dispatch.heard_of(reply.ticket, reply.worker)
        elif reply.ticket not in dispatch.out:
            self.tally.ignored += 1
        elif reply.state == "done":
            self._take(reply, dispatch, timed=timed)
        else:
            what = f"failed ({reply.reason})" if reply.state == "failed" else "dropped a batch"
            self._fail(dispatch, reply.ticket, f"worker {reply.worker} {what}")

    def _take(self, reply: Reply, dispatch: Dispatch, *, timed: bool) -> None:
        try:
            dispatch.accept(reply, timed=timed)
        except ValueError as error:
            what = f"worker {reply.worker} gave a wrong answer ({complaint(error)})"
            self._fail(dispatch, reply.ticket, what)
            return
        self._given_up = 0
        self._note_pace(dispatch, reply.solve_s, len(reply.answers))
        solved = self.tally.solved_by
        solved[reply.worker] = solved.get(reply.worker, 0) + len(reply.answers)

    def _fail(self, dispatch: Dispatch, ticket: str, what: str) -> None:
        self.tally.failures += 1
        if dispatch.fail(ticket):
            self._warn_once(f"{what}; sending the batch again")
            return
        self._warn_once(f"{what}; after {ATTEMPTS} attempts, solving the batch locally")
        self._given_up += 1
        if self._given_up >= _MOST_GIVEN_UP:
            self._shun("batches keep failing on the workers")

    def _shun(self, why: str) -> None:
        self._shunned = (time.monotonic() + self._patience.shun_s, why)
        self._unheard_s, self._given_up = 0.0, 0

    def _absence(self) -> str | None:
        """Why no batch should be sent at present."""
        if trouble := self._link.trouble:
            return f"lost Redis at {redacted(self._url)} ({trouble})"
        if not self._link.roster.slots:
            return "no worker is left"
        until_s, why = self._shunned
        return why if time.monotonic() < until_s else None

    def _note_absence(self, why: str | None) -> bool:
        if why and not self._is_away:
            self._warn(f"{why}; solving locally for now")
        elif self._is_away and not why:
            self._warn("workers are there now; using them")
        self._is_away = why is not None
        if self._is_away:
            self._unheard_s = 0.0
        return self._is_away

    def _warn_once(self, warning: str) -> None:
        if warning not in self._warned:
            self._warned.add(warning)
            self._warn(warning)
