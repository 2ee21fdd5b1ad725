"""A run's traffic and wind, in a form that can travel to a worker."""

import zlib
from base64 import b64decode, b64encode
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from pydantic import TypeAdapter

from sequencing.errors import InputError
from sequencing.experiments.simulating import synthetic
from sequencing.formats.limits import MOST_BYTES
from sequencing.formats.lists.reading import Reading
from sequencing.formats.source import Source
from sequencing.formats.winds import WindFile, Winds, read_wind, wind_file
from sequencing.model.flight import FlightList
from sequencing.model.landing_case import LandingCase
from sequencing.model.plan import Settings
from sequencing.model.wind import Wind

_FLIGHT_LIST = TypeAdapter(FlightList)


@dataclass(frozen=True)
class Packed:
    """A file as it is, for whoever does the run to read. With no `reading`, flights as JSON."""

    name: str
    text: str
    reading: Reading | None = field(hash=False)

    def traffic(self, _: int) -> FlightList | LandingCase:
        return _unpacked(self)


@dataclass(frozen=True)
class Generated:
    """Each seed has traffic of its own. It is made for the settings as they are before varying."""

    flights: int
    rate: float | None
    settings: Settings
    name: str = "generated"
    departures: bool = False

    def traffic(self, seed: int) -> FlightList:
        return synthetic(self.flights, self.rate, self.settings, seed, self.departures)


Input = Packed | Generated


@dataclass(frozen=True)
class PackedWind:
    """A file of winds. Its month and its station may depend on the run's flights."""

    name: str
    text: str
    station: str

    def file(self) -> WindFile:
        return WindFile(self.name, unpack(self.name, self.text), self.station)


def packed_wind(given: Winds | None) -> Wind | PackedWind | None:
    if given is None or isinstance(given, Wind):
        return given
    file = wind_file(given)
    return PackedWind(file.name, pack(file.data), file.station) if file else read_wind(given)


def packed_file(source: Source, reading: Reading) -> Packed:
    return Packed(source.name, pack(source.data), reading)


def packed_flights(name: str, flights: FlightList) -> Packed:
    return Packed(name, pack(_FLIGHT_LIST.dump_json(flights, exclude_defaults=True)), None)


def pack(data: bytes) -> str:
    return b64encode(zlib.compress(data, 3)).decode()


def unpack(name: str, text: str) -> bytes:
    inflater = zlib.decompressobj()
    with suppress(ValueError, zlib.error):
        data = inflater.decompress(b64decode(text), MOST_BYTES + 1)
    if not inflater.eof:
        raise InputError(f"{name} is damaged, or larger than {MOST_BYTES // 2**20} MB")
    return data


@lru_cache(maxsize=1)  # The runs of one file come one after another.
def _unpacked(packed: Packed) -> FlightList | LandingCase:
    data = unpack(packed.name, packed.text)
    if packed.reading is None:
        return _FLIGHT_LIST.validate_json(data)
    return packed.reading.read(Source(packed.name, data))
