"""Whatever a caller gives as flights, and the options that it is read with."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date as Date
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from sequencing.formats.lists.flights import read_arrivals, read_flights
from sequencing.formats.source import PathLike
from sequencing.formats.tables.frames import Rows
from sequencing.formats.tables.time_text import TimeUnit
from sequencing.model.flight import Departure, Flight, FlightList
from sequencing.model.landing_case import LandingCase

Model = TypeVar("Model", bound=BaseModel)
Arrivals = PathLike | Rows | Iterable[Flight | Departure] | LandingCase


@dataclass(frozen=True)
class Reading:
    """The keywords of `read_flights`."""

    columns: Mapping[str, str] | None = None
    date: Date | None = None
    timezone: str | None = None
    skip_bad_rows: bool = False
    time_unit: TimeUnit | None = None
    departures: bool = False

    def read(self, arrivals: Arrivals) -> FlightList | LandingCase:
        if isinstance(arrivals, FlightList | LandingCase):
            return arrivals
        if isinstance(arrivals, str | os.PathLike):
            return read_arrivals(arrivals, **vars(self))
        rows = rows_or_models(arrivals)
        if not isinstance(rows, tuple):
            return read_flights(rows, **vars(self))
        departures = tuple(one for one in rows if isinstance(one, Departure))
        return FlightList(tuple(one for one in rows if isinstance(one, Flight)), (), departures)


def rows_or_models(given: Rows | Iterable[Model]) -> Rows | tuple[Model, ...]:
    """A tuple if these are models already, and so need no reading."""
    if not isinstance(given, Iterable) or hasattr(type(given), "columns"):
        return cast(Rows, given)
    items: list[Any] = list(given)
    return tuple(items) if all(isinstance(one, BaseModel) for one in items) else items
