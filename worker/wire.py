"""What planners and workers say to each other, and the keys that they say it in."""

import re
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import to_json
from redis import Redis

from sequencing.build import build as build
from worker.connection import PREFIX

FORMAT_VERSION = 1
TASK_NAME = "seq.solve"
MOST_TASKS = 256  # In one batch.
BEAT_S = 0.5  # How often a worker, and each batch at work, gives a sign of life.
KEY_LIFE_S = 60  # Of every key, from when it was last written.
RETURN_S = 0.05  # A worker stops this long before a time limit, for its answer to be in time.

QUEUES = f"{PREFIX}tasks:"
WORKERS = f"{PREFIX}workers"

_TICKET = re.compile(r"([0-9a-f]{16})-(\d{1,18})-(\d{1,18})")


def queue_key() -> str:
    """Each build has its own queue, so that two can share a Redis during an upgrade."""
    return QUEUES + build()


def replies_key(planner: str) -> str:
    return f"{PREFIX}replies:{planner}"


def bell_key(planner: str) -> str:
    """Wakes a planner that is letting its replies gather."""
    return f"{PREFIX}bell:{planner}"


def ringing(redis: Redis, planner: str, life_ms: int) -> Any:
    """A pipeline that begins by ringing the planner's bell."""
    commands = redis.pipeline()
    commands.rpush(bell_key(planner), "")
    return commands.pexpire(bell_key(planner), life_ms)


def round_key(planner: str, round_number: int) -> str:
    """Exists while the round's answers are wanted. Under a time limit, it expires with that."""
    return f"{PREFIX}round:{planner}:{round_number}"


class Ticket(NamedTuple):
    """Names one sending of one batch. As text, it is the id of the Celery task."""

    planner: str
    round: int
    number: int

    def __str__(self) -> str:
        return f"{self.planner}-{self.round}-{self.number}"

    @classmethod
    def parse(cls, text: object) -> Self | None:
        match = _TICKET.fullmatch(str(text))
        return cls(match[1], int(match[2]), int(match[3])) if match else None


class Message(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, allow_inf_nan=False)


class Batch(Message):
    format_version: Literal[1] = 1
    build: str
    timed: bool  # Whether the round's key expires with a time limit.
    kind: str
    tasks: dict[str, Any]


def celery_task(ticket: Ticket, batch: Batch) -> bytes:
    """A message of Celery's protocol 2. Its own `send_task` costs several times as much."""
    route = {"exchange": "", "routing_key": queue_key()}
    return to_json(
        {
            "headers": {"lang": "py", "task": TASK_NAME, "id": str(ticket), "ignore_result": True},
            "properties": {"delivery_tag": str(ticket), "delivery_info": route},
            "content-type": "application/json",
            "content-encoding": "utf-8",
            "body": f"[[{batch.model_dump_json()}], {{}}, {{}}]",
        }
    )


State = Literal["working", "done", "dropped", "failed"]


class Reply(Message):
    format_version: Literal[1] = 1
    ticket: str
    worker: Annotated[str, Field(max_length=300)]
    state: State
    answers: list[dict[str, Any]] = []
    cut_short: bool = False  # By the time limit: then only the first tasks have answers.
    solve_s: Annotated[float, Field(ge=0)] = 0.0
    reason: Annotated[str, Field(max_length=300)] = ""


def read_batch(message: object) -> Batch:
    """Raises ValueError. A batch of another version is refused in so many words."""
    if isinstance(message, dict):
        version, sender = message.get("format_version"), message.get("build")
        if version is not None and version != FORMAT_VERSION:
            raise ValueError(
                f"the batch is in format version {version!r:.20} and this worker reads version "
                f"{FORMAT_VERSION}: install the same release on both machines"
            )
        if isinstance(sender, str) and sender != build():
            raise ValueError(
                f"the planner runs version {sender:.40} and this worker {build()}: "
                "install the same release on both machines"
            )
    return Batch.model_validate(message)


def complaint(error: Exception) -> str:
    """An error as one short line."""
    text = str(error)
    if isinstance(error, ValidationError):
        fault = error.errors(include_input=False)[0]
        text = f"{'.'.join(map(str, fault['loc'])) or 'message'}: {fault['msg']}"
    elif not isinstance(error, ValueError):
        text = f"{type(error).__name__}: {text}"
    return " ".join(text.split())[:300]
