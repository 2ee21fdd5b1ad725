"""`sequencing.LivePlanner`: the replanning of `seq watch`, with no feed and no clock."""

import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from sequencing.api import new_settings, with_wind
from sequencing.arguments import for_python
from sequencing.errors import InputError
from sequencing.feeds.batches import believable, latest_s
from sequencing.feeds.checkpoint import FileStore, decode
from sequencing.feeds.decode import from_document, from_documents
from sequencing.feeds.feed import Message
from sequencing.feeds.reports import new_scope
from sequencing.feeds.watcher import Watcher
from sequencing.formats.airports.airport_file import Airports, zone_for
from sequencing.formats.lists.reading import Arrivals, Reading
from sequencing.formats.source import PathLike, read_source
from sequencing.formats.winds import Winds
from sequencing.model.airport import WakeScheme
from sequencing.model.flight import FlightList
from sequencing.model.live_plan import LivePlan
from sequencing.model.plan import airport_for
from sequencing.planning.planner import PlanOptions

Told = Mapping[str, Any] | str | bytes


class LivePlanner:
    """Events in, plans out. The same calls give the same plans. Use one from one thread.

    Args:
        airport: Its runways, fixes and rules: an `Airport`, its file or its code.
        wake, runways, reassign, mode, wind, method, seed, effort, departures: As for `plan`.
        flights: The expected arrivals, for snapshots that name no destinations.
        resume: A file from `save`, or from `seq watch --state`, to go on from.
    """

    def __init__(
        self,
        airport: Airports = None,
        *,
        wake: WakeScheme | None = None,
        runways: int | None = None,
        reassign: bool = False,
        mode: str | None = None,
        wind: Winds | None = None,
        method: Literal["tabu", "fcfs"] = "tabu",
        seed: int = 0,
        effort: float = 1.0,
        departures: bool = False,
        flights: Arrivals | None = None,
        resume: PathLike | None = None,
    ) -> None:
        settings = with_wind(new_settings(airport, wake, runways, reassign, mode=mode), wind)
        if sum(one.code is not None for one in settings.airports) > 1:
            raise InputError("a LivePlanner serves one airport: make one for each")
        reading = Reading(timezone=zone_for(None, settings.airports))
        listed = None if flights is None else reading.read(flights)
        if not isinstance(listed, FlightList | None):
            raise InputError("--flights: an OR-Library file names no callsigns")
        self._scope = new_scope(airport_for(None, settings), listed)
        saved = None if resume is None else read_source(resume)
        self._watcher = Watcher(
            settings,
            PlanOptions(method, seed, effort),
            start=decode(saved.name, saved.data) if saved else None,
            deadline_s=math.inf,
            departures=departures,
        )
        self._doubted_s = 0

    __init__ = for_python(__init__, __name__)

    @property
    def plan(self) -> LivePlan | None:
        """The latest. None before the first event."""
        return self._watcher.plan

    def update(self, events: Told | Iterable[Told]) -> LivePlan:
        """Apply one event or snapshot, or several, and replan once at the latest of their times.

        Each is a dict, or JSON. One that is refused is named in the plan's `warnings`.
        If none can be read, this raises InputError and changes nothing.
        """
        read, clock_s = list(self._read(events)), self._watcher.state.time_s
        # A leap of the clock that was refused once is believed when the next call bears it out.
        if clock_s is not None and 0 <= latest_s(read) - self._doubted_s <= 3600:
            clock_s = max(clock_s, self._doubted_s)
        batch = list(filter(None, believable(read, clock_s)))
        self._doubted_s = latest_s(read)
        if not any(message.events for message in batch):
            faults = (warning for message in batch for warning in message.warnings)
            raise InputError(next(faults, "no event was given; a `tick` only moves the clock"))
        self._watcher.take(batch)
        assert self.plan
        return self.plan

    def save(self, path: PathLike) -> None:
        """Write all that it knows, atomically, in the format of `seq watch --state`."""
        FileStore(Path(path)).save(self._watcher.checkpoint)

    def _read(self, events: Told | Iterable[Told]) -> Iterator[Message]:
        is_one = isinstance(events, Mapping | str | bytes)
        for count, one in enumerate([events] if is_one else events, 1):
            where = f"event {count}"
            if isinstance(one, str):
                one = one.encode(errors="surrogatepass")
            if isinstance(one, bytes):
                yield from from_documents(one, self._scope, where)
            else:
                document = dict(one) if isinstance(one, Mapping) else one
                yield from_document(document, self._scope, where, None)
