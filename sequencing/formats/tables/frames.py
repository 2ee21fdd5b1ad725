"""Take rows that are in memory already as a table, like any that was read from a file."""

from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from typing import Any, Protocol

from sequencing.errors import InputError
from sequencing.formats.tables.json_rows import flat_rows
from sequencing.formats.tables.table import Table

_NAME = "the table"


class DataFrame(Protocol):
    """One of pandas or Polars. Neither is imported."""

    @property
    def columns(self) -> Any: ...


Rows = DataFrame | Iterable[Mapping[str, Any]]


def table_of(rows: Rows) -> Table:
    """Rows are counted from 1."""
    return Table(_NAME, *flat_rows(_NAME, list(enumerate(records_of(rows), 1))))


def records_of(rows: Rows) -> list[Any]:
    """Each row as a JSON file would hold it."""
    given: Any = rows
    if hasattr(given, "itertuples"):
        if any(name is not None and name not in given.columns for name in given.index.names):
            given = given.reset_index()  # The callsign or the time may be the index.
        headings = [_heading(one) for one in given.columns]
        if len(set(headings)) < len(headings):
            raise InputError(f"{_NAME} has two columns of one name: rename or drop one")
        records = [dict(zip(headings, row, strict=True)) for row in given.itertuples(False, None)]
    elif hasattr(given, "lazy"):  # Polars, whether the frame is lazy or not.
        records = given.lazy().collect().to_dicts()
    else:
        records = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError("expected a file, a pandas or Polars frame, or a dict for each row")
    return list(map(_as_json, records))


def _heading(label: object) -> str:
    return ".".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _as_json(value: Any) -> Any:
    """Each value as the text that a file would hold."""
    if isinstance(value, Mapping):
        return {str(key): _as_json(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return value
    if (text := str(value)) in ("None", "nan", "NaT", "<NA>") and not isinstance(value, str):
        return None
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return text.removesuffix(".0") if isinstance(value, float) else text
