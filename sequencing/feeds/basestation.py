"""BaseStation (SBS) lines, as receivers give them on port 30003. See docs/feeds.md.

A line holds only what one radio message did, so each aircraft's fields are gathered by address.
"""

import math
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from sequencing.errors import some_of
from sequencing.feeds.feed import Message
from sequencing.feeds.reports import SCAN_S, Reports, Scope, number
from sequencing.live.events import Tick
from sequencing.model.clock import from_seconds
from sequencing.model.notice import Notice

LINE = re.compile(rb'\s*"?(MSG|MLAT|SEL|ID|AIR|STA|CLK)"?,(?:[^,]*,){6}')

_FIGURES = {"altitude_ft": 11, "speed_kt": 12, "track_deg": 13, "vertical_rate_fpm": 16}
_FIELDS, _MOST_FIELDS = 22, 30  # Multilateration adds a few.
_FRESH_S = 30  # An older figure says nothing of a new position.
_FORGOTTEN_S = 600
_LATE_SCANS = 3  # Multilateration's results come some seconds after their time.
_LULL_S = 1.0
_ZONE_STEP_S, _WIDEST_ZONE_S, _CLOCK_ERROR_S = 900, 14 * 3600, 20


@dataclass
class _Aircraft:
    heard_s: float = 0
    callsign: str = ""
    on_ground: bool = False
    figures: dict[str, tuple[float, float]] = field(default_factory=dict)  # With their times.


class BaseStation:
    """Makes a message of each scan, with every aircraft's last position in it.

    Lines name no time zone. If they `may_be_live` and the first shows the present time of some
    zone, that is taken for the receiver's.
    """

    def __init__(self, name: str, scope: Scope, may_be_live: bool) -> None:
        self._name, self._may_be_live, self._zone_s = name, may_be_live, 0
        self._aircraft: dict[str, _Aircraft] = {}
        self._reports, self._is_of_use = Reports(scope), False
        self._positions: dict[str, dict[str, Any]] = {}
        self._latest_s: float | None = None  # Of the scan in hand.
        self._bad: list[str] = []

    def read(self, lines: Iterable[bytes | None], mark: int = 0) -> Iterator[Message | None]:
        """A message's place counts the lines that are in it, or before it."""
        count, came_s = 0, time.monotonic()
        for line in lines:
            if line is None:
                if time.monotonic() - came_s > _LULL_S:
                    yield from self._end_scan(mark, count)
                yield None
                continue
            count, came_s = count + 1, time.monotonic()
            cells = [one.strip('" \r\n') for one in line.decode("latin-1").split(",")]
            time_s = self._time_s(cells) if LINE.match(line) and _is_whole(cells) else None
            if time_s is None:
                self._bad += [str(count)] * bool(line.strip())
                continue
            ahead = time_s // SCAN_S - (self._latest_s or time_s) // SCAN_S
            if not -_LATE_SCANS <= ahead <= 0:
                yield from self._end_scan(mark, count - 1)
            self._latest_s = max(time_s, self._latest_s or time_s)
            self._hear(cells, time_s)
        yield from self._end_scan(mark, count)
        summary = self._reports.losses if self._is_of_use else self._reports.verdict
        yield Message(self._name, None, (), summary(self._name) if self._aircraft else ())

    def _time_s(self, cells: list[str]) -> float | None:
        """When the message was made, or else when it was logged."""
        for day, clock in (cells[6:8], cells[8:10]):
            with suppress(ValueError):
                told = datetime.fromisoformat(f"{day.replace('/', '-')}T{clock}")
                if 1970 < told.year < 2200:
                    return self._in_utc(told.replace(tzinfo=UTC).timestamp())
        return None

    def _in_utc(self, local_s: float) -> float:
        if self._may_be_live:  # With every line, since summer time moves the zone.
            ahead_s = local_s - time.time()
            zone_s = _ZONE_STEP_S * round(ahead_s / _ZONE_STEP_S)
            if abs(ahead_s - zone_s) <= _CLOCK_ERROR_S and abs(zone_s) <= _WIDEST_ZONE_S:
                self._zone_s = zone_s
            elif not self._aircraft:
                self._may_be_live = False
        return local_s - self._zone_s

    def _hear(self, cells: list[str], time_s: float) -> None:
        address = cells[4].lower()
        own = self._aircraft.setdefault(address, _Aircraft())
        own.heard_s = time_s
        if cells[0] in ("MSG", "SEL", "ID") and len(cells) > 10:
            own.callsign = cells[10].strip("@_ ") or own.callsign
        if cells[0] not in ("MSG", "MLAT"):
            return
        for name, place in _FIGURES.items():
            # An H marks a height by satellite.
            if (value := number(cells[place].rstrip("H"))) is not None:
                own.figures[name] = value, time_s
            elif cells[place]:
                self._reports.ignored[name] += 1
        if cells[21] or cells[1] in ("2", "3"):  # A position on the surface, or in the air.
            own.on_ground = cells[1] == "2" or cells[21] in ("-1", "1")
        is_newest = time_s >= self._positions.get(address, {}).get("time", -math.inf)
        if is_newest and (cells[14] or cells[15]):  # Half a position is counted as discarded.
            self._positions[address] = {
                "time": time_s,
                "latitude": cells[14],
                "longitude": cells[15],
            }

    def _end_scan(self, mark: int, count: int) -> Iterator[Message]:
        latest_s, reports, where = self._latest_s, self._reports, f"{self._name}, line {count}"
        if self._bad:
            text = f"{self._name}, line {some_of(self._bad)}: skipped: not a whole BaseStation line"
            yield Message(where, {"mark": mark, "count": count}, (), [Notice(text)])
        if latest_s is not None:
            reports.events = []
            for address, position in self._positions.items():
                own = self._aircraft[address]
                fresh = {
                    name: value
                    for name, (value, told_s) in own.figures.items()
                    if position["time"] - told_s <= _FRESH_S
                }
                named = {"address": address, "callsign": own.callsign, "on_ground": own.on_ground}
                reports.add(**position, **fresh, **named)
            self._is_of_use |= any(not event.unlisted for event in reports.events)
            tick = Tick(time=from_seconds(round(latest_s)))
            yield Message(where, {"mark": mark, "count": count}, [*reports.events, tick])
            self._aircraft = {
                address: one
                for address, one in self._aircraft.items()
                if abs(latest_s - one.heard_s) <= _FORGOTTEN_S
            }
        self._positions, self._latest_s, self._bad = {}, None, []


def _is_whole(cells: list[str]) -> bool:
    if cells[0] == "MSG" and any(cells[_FIELDS:]):  # A comma in a figure has moved those after it.
        return False
    return (_FIELDS if cells[0] in ("MSG", "MLAT") else 10) <= len(cells) <= _MOST_FIELDS
