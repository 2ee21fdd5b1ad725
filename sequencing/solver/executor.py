"""Who solves the tasks of a search. The answers are the same whoever does."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Protocol, TypeVar

from sequencing.errors import InputError
from sequencing.solver.stop import Stop

Answer = TypeVar("Answer", covariant=True)


class Task(Protocol[Answer]):
    """A pure, seeded piece of search, such as a window."""

    def solve(self, stop: Stop) -> Answer: ...


class Executor(Protocol):
    def solve(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Sequence[Answer | None]:
        """Answer each task, in order. Once `stop()` is true, return soon with what there is."""


def solve_together(
    executor: Executor, groups: Sequence[Sequence[Task[Answer]]], stop: Stop
) -> list[list[Answer | None]]:
    """Each group's answers. The groups go as one batch, so that a small one leaves nobody idle."""
    answers = iter(executor.solve([task for group in groups for task in group], stop))
    return [list(islice(answers, len(group))) for group in groups]


class Threads:
    """Solves tasks in this process. Kernels release the GIL, so threads do run side by side."""

    def __init__(self, jobs: int = 1) -> None:
        if jobs < 1:
            raise InputError(f"--jobs {jobs}: expected 1 or more")
        self.jobs = jobs

    def solve(self, tasks: Sequence[Task[Answer]], stop: Stop) -> Sequence[Answer | None]:
        def answer(task: Task[Answer]) -> Answer | None:
            return None if stop() else task.solve(stop)

        if self.jobs == 1 or len(tasks) == 1:
            return [answer(task) for task in tasks]
        with ThreadPoolExecutor(self.jobs) as pool:
            try:
                return list(pool.map(answer, tasks))
            except BaseException:
                stop.request()  # Or leaving the pool would wait for every task.
                raise
