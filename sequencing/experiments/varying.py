"""What a study may vary, and the rules that follow from each combination."""

import os
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from sequencing.errors import InputError, printable
from sequencing.model.airport import Airport
from sequencing.model.study import TRAFFIC, Setting
from sequencing.validation import invalid, nearest

OPTIONS = ("wake", "runways", "mode")  # Those of `new_settings`.
_OWN_KEYS = (*OPTIONS, "wind", "method", TRAFFIC)
_NAMES = ("wake", "mode", "wind", "method")  # Runway 09 is no number.
_NAMED_TABLES = ("runways", "fixes", "modes")
_MOST_PERCENT = 1000

Varied = dict[str, tuple[Any, ...]]


def read_vary(options: Iterable[str]) -> Varied:
    """From `KEY=A,B` as typed. Values are read as in an airport file, but text needs no quotes."""
    varied: Varied = {}
    for option in options:
        key, equals, values = (part.strip() for part in option.partition("="))
        if not equals:
            raise InputError(f"--vary {option!r}: expected KEY=A,B, like wake=icao,recat-eu")
        if key in varied:
            raise InputError(f"--vary names {key!r} twice: list its values once")
        varied[key] = tuple(_value(key, text.strip()) for text in _split(values))
    return varied


def _split(text: str) -> list[str]:
    """At the commas outside brackets."""
    values: list[str] = []
    for piece in text.split(","):
        if values and sum(map(values[-1].count, "[{")) > sum(map(values[-1].count, "]}")):
            values[-1] += f",{piece}"
        else:
            values.append(piece)
    return values


def _value(key: str, text: str) -> Any:
    if key not in _NAMES:
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"value = {text.removesuffix('%')}")["value"]
    return text


def checked(vary: Mapping[str, Iterable[Any]]) -> Varied:
    """The same keys, with values as they will stand in the rows."""
    if not isinstance(vary, Mapping):
        raise InputError("vary: expected values by key, like {'wake': ['icao', 'recat-eu']}")
    varied: Varied = {}
    for key, given in vary.items():
        if key not in _OWN_KEYS and key.partition(".")[0] not in Airport.model_fields:
            hint = nearest(key, [*_OWN_KEYS, *_airport_keys()]) or _ending_in(key)
            raise InputError(
                f"--vary cannot vary {key!r}: expected {', '.join(_OWN_KEYS)}, "
                f"or a dotted key of the airport file{hint and '; ' + hint}"
            )
        values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
        varied[key] = plain = tuple(_plain(key, value) for value in values)
        if not plain or "" in plain:
            raise InputError(f"--vary has a blank value for {key!r}")
        if len({repr(float(one) if type(one) is int else one) for one in plain}) < len(plain):
            raise InputError(f"--vary has the same value twice for {key!r}")
    return varied


def _airport_keys() -> list[str]:
    top = Airport().model_dump()
    tables = {name: table for name, table in top.items() if isinstance(table, dict)}
    return [*top, *(f"{name}.{key}" for name, table in tables.items() for key in table)]


def _ending_in(key: str) -> str:
    inner = (one for one in _airport_keys() if one.partition(".")[2].startswith(key))
    return nearest(key, inner, 0)


def _plain(key: str, value: Any) -> Any:
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    value = value.tolist() if hasattr(value, "tolist") else value  # NumPy's numbers.
    if key == TRAFFIC and not (type(value) in (int, float) and 0 < value <= _MOST_PERCENT):
        expected = f"per cent of the list, above 0 and up to {_MOST_PERCENT}"
    elif key == "runways" and type(value) is not int:
        expected = "a number of runways; to name them, vary mode"
    elif key in _NAMES and not isinstance(value, str):
        expected = "text"
    else:
        return to_jsonable_python(value)
    raise InputError(f"--vary has {value!r:.60} for {key!r}: expected {expected}")


def options_of(setting: Setting) -> dict[str, Any]:
    """A comma parts values, so the runways of one mode are joined by a plus."""
    options = {key: setting[key] for key in OPTIONS if key in setting}
    return options | ({"mode": options["mode"].replace("+", ",")} if "mode" in options else {})


def airports_of(setting: Setting, airports: Sequence[Airport]) -> list[Airport]:
    """The airports with the setting's dotted keys, and one more for flights that have no file."""
    keys = {key: value for key, value in setting.items() if key not in _OWN_KEYS}
    if not keys:
        return list(airports)
    given = list(airports) or [Airport()]
    spare = [Airport()] if all(airport.code for airport in given) else []
    tables = [airport.model_dump(exclude_unset=True) for airport in given + spare]
    for key, value in keys.items():
        path = key.split(".")
        homes = tables
        if path[0] in _NAMED_TABLES and len(path) > 1:
            homes = _naming(key, path, tables[: len(given)])
        for table in homes:
            _put(table, path, value, key)
    try:
        return [Airport.model_validate(table) for table in tables]
    except ValidationError as error:
        raise invalid("--vary", error, Airport) from None


def _naming(key: str, path: list[str], tables: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The airports that have this runway, fix or mode. A misspelt one must not be added."""
    names = {name.upper(): name for table in tables for name in table.get(path[0], ())}
    if not names and path[0] == "fixes":  # Those of a list need no entry.
        return tables
    if path[1].upper() not in names:
        hint = nearest(path[1], names.values(), 0) or "give an --airport that has it"
        raise InputError(printable(f"--vary {key!r}: no airport has {path[1]!r}; {hint}"))
    path[1] = names[path[1].upper()]
    return [table for table in tables if path[1] in table.get(path[0], ())]


def _put(table: Any, path: Sequence[str], value: object, key: str) -> None:
    for part in path[:-1]:
        table = table.setdefault(part, {})
        if not isinstance(table, dict):
            raise InputError(f"--vary {key!r}: {part!r} is no table, so give its whole value")
    table[path[-1]] = value
