"""Read the wind: `270/35`, a table, METARs, Open-Meteo or an FB bulletin. See docs/wind.md."""

import json
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar

from pydantic import ValidationError

from sequencing.errors import InputError, printable, some_of
from sequencing.formats.source import PathLike, Source, read_source
from sequencing.formats.tables.frames import Rows, records_of
from sequencing.formats.tables.table import Row, read_table
from sequencing.formats.tables.times import TimeReader
from sequencing.formats.tables.workbook import is_workbook
from sequencing.model.wind import Wind, WindLevel

Levels = Mapping[datetime | None, list[Any]]  # By time: each level, or its fields.
Winds = Wind | PathLike | Rows  # What a caller may give.
Report = TypeVar("Report")

# What is meant as a wind, even if it is a wrong one.
_TYPED = re.compile(r"[\d\s.+-]*([/@][\w\s.+-]{0,9})?|VRB.*|(?i:[\dG]+(KT|MPS)|calm)")
_METAR = re.compile(r"\b[A-Z][A-Z0-9]{3} +(?:COR +)?\d{6}Z\b[^\n=]*")
_FB_HEIGHTS = re.compile(r"^ *FT(?: +\d{4,5})+ *$", re.MULTILINE)
_FB_GROUP = re.compile(r"(\d\d)(\d\d)(?:[+-]?\d\d)?")
_FORECAST_SPEED = re.compile(r"wind_?speed_(10m|\d+hPa)")
_KT_IN = {"kn": 1.0, "km/h": 1 / 1.852, "m/s": 3.6 / 1.852, "mp/h": 0.868976, "mph": 0.868976}
_LEAST_TOP_FT = 1000
_FT_IN = {"m": 1 / 0.3048, "ft": 1.0}


@dataclass(frozen=True)
class WindFile(Source):
    station: str = ""


def wind_file(given: PathLike | Rows) -> WindFile | None:
    """The file that is meant, read but not yet understood. None for a wind like `270/35`."""
    if isinstance(given, WindFile):
        return given
    if not isinstance(given, str | os.PathLike):
        try:
            return WindFile("the wind's table", json.dumps(records_of(given)).encode())
        except InputError as error:
            raise InputError(f"--wind: {error}; or else text, like '270/35'") from None
    name = os.fspath(given)
    if not os.path.exists(name) and _TYPED.fullmatch(name):
        return None
    path, _, station = name.rpartition(":")
    if os.path.exists(name) or not os.path.exists(path):
        path, station = name, ""
    source = read_source(path)
    return WindFile(source.name, source.data, station)


def read_wind(
    given: Winds, near: datetime | None = None, codes: Collection[str | None] = ()
) -> Wind:
    """A surface wind like `270/35`, or a file of any of the forms.

    Bulletins give only the day of the month, so it is the one nearest to `near`, or to now. Of
    several stations, `FILE:STATION` chooses one; else it is the one with one of the `codes`.
    """
    if isinstance(given, Wind):
        return given
    file = wind_file(given)
    name = os.fspath(given) if isinstance(given, str | os.PathLike) else "table"
    try:
        if file is None:
            return Wind.model_validate(name)
        notes: list[str] = []
        levels = _levels(file, near or datetime.now(UTC), file.station, codes, notes)
        if not any(levels.values()):
            raise InputError(f"{file.name}: it holds no wind")
        soundings = [{"time": time, "levels": own} for time, own in levels.items() if own]
        return Wind.model_validate({"soundings": soundings, "notes": notes})
    except ValidationError as error:
        fault = error.errors()[0]
        key = fault["loc"][-1] if fault["loc"] else None
        figure = f"{key} = {fault['input']}: " if key in WindLevel.model_fields else ""
        reason = fault["msg"].removeprefix("Value error, ")
        raise InputError(printable(f"--wind {name[:200]}: {figure[:80]}{reason}")) from None


def _levels(
    source: Source, near: datetime, station: str, codes: Collection[str | None], notes: list[str]
) -> Levels:
    text = "" if is_workbook(source) else re.sub(r"\r\n?", "\n", source.text())
    if text.lstrip().startswith(("{", "[")) and ('"hourly' in text or '"reason"' in text):
        return _open_meteo(source.name, text)
    if heights := _FB_HEIGHTS.search(text):
        lines = {
            line.split()[0]: line
            for line in text[heights.end() :].split("\n")
            if re.match(r" *[A-Z0-9]{3,4} +\d{4}", line)
        }
        valid = re.search(r"VALID +(\d\d)(\d\d)(\d\d)Z", text)
        time = _dated(near, *map(int, valid.groups())) if valid else None
        line = _chosen(source.name, lines, station, codes)
        return {time: list(_bulletin_levels(source.name, heights[0], line))}
    reports = defaultdict(list)
    for report in _METAR.findall(text.upper()):
        reports[report[:4]].append(report)
    if reports:
        return _metars(source.name, _chosen(source.name, reports, station, codes), near, notes)
    return _table(source, near)


def _chosen(
    name: str, by_station: Mapping[str, Report], station: str, codes: Collection[str | None]
) -> Report:
    wanted = {station.upper()} if station else set(filter(None, codes))
    # In North America a station is its airport's ICAO code less the first letter.
    matches = [
        own
        for own in by_station
        if any(own in (code, code[1:]) or own[1:] == code for code in wanted)
    ]
    if len(matches) == 1 or (len(by_station) == 1 and not station):
        return by_station[(matches or list(by_station))[0]]
    if not by_station:
        raise InputError(f"{name}: it holds no wind")
    choice = f"--wind {name}:{next(iter(by_station))}"
    raise InputError(f"{name} has the wind at {some_of(by_station)}: choose one, like {choice}")


def _dated(near: datetime, day: int, hour: int, minute: int) -> datetime:
    times = []
    for days in range(-31, 32):
        if (date := near + timedelta(days)).day == day:
            midnight = datetime(date.year, date.month, day, tzinfo=UTC)
            times.append(midnight + timedelta(hours=hour, minutes=minute))
    if not times:
        raise InputError(f"--wind: no month has a day {day}")
    return min(times, key=lambda time: abs(time - near))


def _metars(name: str, reports: list[str], near: datetime, notes: list[str]) -> Levels:
    from metar.Metar import Metar

    levels: dict[datetime | None, list[Any]] = {}
    for text in reports:
        with warnings.catch_warnings(action="ignore"):  # Of groups that are not the wind.
            report = Metar(text, month=1, year=2000, strict=False)
        where = printable(f"{name}: {' '.join(text.split()[:3])}")
        if report.time is None or report.wind_speed is None:
            notes.append(f"{where} has no time or no wind, and is left out")
            continue
        speed_kt = round(report.wind_speed.value("KT"), 1)
        if report.wind_dir is None and speed_kt:
            notes.append(f"{where} has no direction, and is taken as calm")
        time = _dated(near, report.time.day, report.time.hour, report.time.minute)
        from_deg = report.wind_dir.value() if report.wind_dir else 0
        levels[time] = [{"from_deg": from_deg, "speed_kt": speed_kt if report.wind_dir else 0}]
    return levels


def _bulletin_levels(name: str, heights: str, line: str) -> Iterator[dict[str, int]]:
    """High stations leave the low levels blank, so a short line lacks its first groups."""
    altitudes_ft, groups = heights.split()[1:], line.split()[1:]
    ends = [found.end() for found in re.finditer(r"\S+", heights)][1:]
    own_ends = [found.end() for found in re.finditer(r"\S+", line)][1:]
    if set(own_ends) <= set(ends):
        altitudes_ft = [altitudes_ft[ends.index(end)] for end in own_ends]
    for altitude_ft, group in zip(reversed(altitudes_ft), reversed(groups), strict=False):
        if not (found := _FB_GROUP.fullmatch(group)):
            raise InputError(printable(f"{name}: {group[:20]!r} is no wind, like 2714+05"))
        tens, speed_kt = (0, 0) if found[1] == "99" else (int(found[1]), int(found[2]))
        if tens > 50:
            tens, speed_kt = tens - 50, speed_kt + 100
        yield {"altitude_ft": int(altitude_ft), "from_deg": 10 * tens, "speed_kt": speed_kt}


def _open_meteo(name: str, text: str) -> Levels:
    try:
        reply = json.loads(text)
        if "reason" in reply:
            raise InputError(printable(f"{name}: Open-Meteo refused: {reply['reason']!s:.200}"))
        hourly, units = reply["hourly"], reply.get("hourly_units", {})
        times = [_forecast_time(one, reply.get("utc_offset_seconds", 0)) for one in hourly["time"]]
        levels: dict[datetime | None, list[Any]] = defaultdict(list)
        for key in filter(_FORECAST_SPEED.fullmatch, hourly):
            directions, knots = (
                hourly[key.replace("speed", "direction")],
                _KT_IN[units.get(key, "km/h")],
            )
            columns = (
                times,
                _forecast_ft(key.rpartition("_")[2], hourly, units),
                directions,
                hourly[key],
            )
            for time, altitude_ft, from_deg, speed in zip(*columns, strict=True):
                if from_deg is not None and speed is not None:
                    level = {"altitude_ft": altitude_ft, "from_deg": from_deg}
                    levels[time].append({**level, "speed_kt": round(speed * knots, 1)})
    except InputError:
        raise
    except KeyError as error:
        raise InputError(printable(f"{name}: a missing key or an unknown unit: {error}")) from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        reason = f"{name}: not Open-Meteo's hourly forecast for one place ({error!s:.100})"
        raise InputError(printable(reason)) from None
    return dict(levels)


def _forecast_time(time: str | int, offset_s: int) -> datetime:
    if isinstance(time, str):
        return datetime.fromisoformat(time).replace(tzinfo=UTC) - timedelta(seconds=offset_s)
    return datetime.fromtimestamp(time, UTC)


def _forecast_ft(level: str, hourly: Any, units: Any) -> list[int | None]:
    """A pressure level's altitudes: as forecast, or else in the standard atmosphere."""
    hours = len(hourly["time"])
    if level == "10m":
        return [None] * hours
    usual_ft = round(145_442 * (1 - (int(level.removesuffix("hPa")) / 1013.25) ** 0.190263))
    key = f"geopotential_height_{level}"
    feet = _FT_IN[units.get(key, "m")]
    heights = hourly.get(key, [None] * hours)
    return [usual_ft if height is None else round(height * feet) for height in heights]


def _table(source: Source, near: datetime) -> Levels:
    columns = (*WindLevel.model_fields, "time")
    table = read_table(source, columns, keep_faults=True)
    places = table.find_columns(columns, {})
    if not places.keys() >= {"from_deg", "speed_kt"}:
        raise InputError(
            f"{source.name}: not a wind: expected the columns altitude_ft, from_deg and speed_kt, "
            "METARs, Open-Meteo's JSON or an FB bulletin"
        )
    if "altitude_ft" not in places and len(places) < len(list(filter(None, table.header))):
        raise InputError(f"{source.name}: no column altitude_ft in {table.listing}")
    times = TimeReader(near.date(), None)

    def level(row: Row) -> tuple[datetime | None, WindLevel]:
        values = {name: row.cells[at] for name, at in places.items() if row.cells[at]}
        time = None
        if text := values.pop("time", None):
            try:
                time = times.read(text)
            except ValueError as error:
                raise table.cell_error(row, places["time"], str(error)) from None
        return time, table.validate(WindLevel, row, places, values)

    levels = defaultdict(list)
    for time, own in table.convert_rows(level):
        levels[time].append(own)
    aloft_ft = {one.altitude_ft or 0 for own in levels.values() for one in own} - {0}
    if len(aloft_ft) > 1 and max(aloft_ft) < _LEAST_TOP_FT:
        raise InputError(
            f"{source.name}: the highest altitude_ft is {max(aloft_ft):g}: write feet in full, "
            "not flight levels, and with no mark between the thousands"
        )
    return dict(levels)
