"""The wind, by height and time. Directions are true, and say where it blows from."""

import re
from itertools import pairwise
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from sequencing.model.airport_section import Section
from sequencing.model.clock import UtcTime

MOST_SURFACE_KT = 100
MOST_LEVELS = 100
_SHORT = re.compile(r"(\d+(?:\.\d*)?)\s*[/@]\s*(\d+(?:\.\d*)?)(?:G\d+)?\s*(?:KTS?)?")
_AS_IN_METAR = re.compile(r"(\d{3})(\d{2,3})(?:G\d+)?KT")


class WindLevel(Section):
    altitude_ft: float | None = Field(None, ge=-2000, le=70_000)  # None at the surface.
    from_deg: float = Field(ge=0, le=360)
    speed_kt: float = Field(ge=0, le=300)

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.altitude_ft is None and self.speed_kt > MOST_SURFACE_KT:
            raise ValueError(f"no aircraft lands in a surface wind above {MOST_SURFACE_KT} kt")
        return self


class Sounding(Section):
    """The wind at one time, or with no `time` at every time."""

    time: UtcTime | None = None
    levels: tuple[WindLevel, ...] = Field(min_length=1, max_length=MOST_LEVELS)

    @field_validator("levels")
    @classmethod
    def _upwards(cls, levels: tuple[WindLevel, ...]) -> Any:
        ordered = sorted(
            set(levels), key=lambda one: (one.altitude_ft is not None, one.altitude_ft or 0)
        )
        for low, high in pairwise(ordered):
            if low.altitude_ft == high.altitude_ft:
                where = "the surface" if low.altitude_ft is None else f"{low.altitude_ft:g} ft"
                raise ValueError(f"two different winds are given at {where}")
        return tuple(ordered)


class Wind(Section):
    """One or more soundings. A surface wind may also be written as text, like `270/35`."""

    soundings: tuple[Sounding, ...] = Field(min_length=1, max_length=10_000)
    notes: tuple[str, ...] = ()  # What its reader had to assume.

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        if (text := given.strip().upper()) == "CALM":
            text = "0/0"
        if not (found := _SHORT.fullmatch(text) or _AS_IN_METAR.fullmatch(text)):
            raise ValueError("expected degrees and knots, like 270/35")
        return {"soundings": [{"levels": [{"from_deg": found[1], "speed_kt": found[2]}]}]}

    @field_validator("soundings")
    @classmethod
    def _in_order(cls, soundings: tuple[Sounding, ...]) -> Any:
        times = {one.time for one in soundings}
        if len(soundings) > 1 and (None in times or len(times) < len(soundings)):
            raise ValueError("each of several soundings needs a time of its own")
        return tuple(sorted(soundings, key=lambda one: one.time or 0))
