"""The kinds of task that can travel. Each module `worker/*_task.py` adds one, as its `CODEC`."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Generic, TypeVar

SomeTask = TypeVar("SomeTask")
SomeAnswer = TypeVar("SomeAnswer")

Json = dict[str, Any]


@dataclass(frozen=True)
class Codec(Generic[SomeTask, SomeAnswer]):
    """Both decoders face a stranger's data, and raise ValueError for anything unsound."""

    kind: str
    task_type: type[SomeTask]
    encode: Callable[[Sequence[SomeTask]], Json]  # A batch at once, so that tasks can share parts.
    decode: Callable[[Json], Sequence[SomeTask]]
    encode_answer: Callable[[SomeAnswer], Json]
    decode_answer: Callable[[SomeTask, Json], SomeAnswer]
    warm_up: Callable[[], None]  # Compiles every kernel that a task may call.
    is_whole: bool = False  # A job in itself: it travels alone, and seldom asks whether to stop.
    # Equal for two rounds whose tasks take about as long, so that one tells the other's pace.
    scale: Callable[[Sequence[SomeTask]], Hashable] = lambda _: None


@cache
def codecs() -> dict[str, Codec[Any, Any]]:
    paths = sorted(Path(__file__).parent.glob("*_task.py"))
    found = [import_module(f"worker.{path.stem}").CODEC for path in paths]
    return {codec.kind: codec for codec in found}


def codec_for(tasks: Sequence[object]) -> Codec[Any, Any] | None:
    """None unless the tasks are all of one kind that can travel."""
    types = set(map(type, tasks))
    return next((codec for codec in codecs().values() if types == {codec.task_type}), None)


@cache
def warm_up() -> None:
    for codec in codecs().values():
        codec.warm_up()
