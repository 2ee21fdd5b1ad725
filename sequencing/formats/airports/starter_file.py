"""Write a commented airport file from a list of arrivals, or filled in. See docs/airport.md."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from statistics import median
from textwrap import wrap
from typing import NamedTuple

from sequencing.errors import InputError, printable, some_of
from sequencing.flying.fit import FEWEST_FLIGHTS, PERCENTILE, RouteFit, RouteKey, fit_routes
from sequencing.formats.airports.airport_text import airport_lines, toml_key, toml_value
from sequencing.model.airport import DEFAULT_AIRPORT, MOST_RUNWAYS, Airport, Dependency, Runway
from sequencing.model.airport_section import Section
from sequencing.model.flight import Flight

Landed = Sequence[tuple[Flight, datetime | None]]

_HEADER = (
    "# An airport for `seq plan --airport`. docs/airport.md explains every key.",
    "# A key that is commented out shows its default, or an example.",
)
_SECTIONS = {
    "separation": {
        "wake": "or recat-eu, faa-cwt",
        "radar_nm": "the least distance between two flights",
        "final_length_nm": "wake distances hold along this much of the final",
        "buffer_s": "planned on top of every gap",
        "turn_round_s": "between landings in opposite directions",
    },
    "speeds": {"time_to_gain_s": "how much sooner than preferred a flight can land"},
    "costs": {"gain": "of a second early", "delay": "of a second late", "hold": "of a second held"},
}


class StarterFile(NamedTuple):
    text: str
    summary: str


def draft_airport(landed: Landed, code: str | None = None) -> StarterFile:
    """`landed` pairs each flight with its actual landing time. `code` picks one of its airports."""
    code, landed = _one_airport(landed, code)
    flights = [flight for flight, _ in landed]
    runways = sorted({flight.runway for flight in flights if flight.runway})
    if len(runways) > MOST_RUNWAYS:
        raise InputError(
            f"{len(runways)} runways ({some_of(runways)}); an airport may have {MOST_RUNWAYS}. "
            "Ignore that column with --column runway="
        )
    by_fix = defaultdict(list)
    for flight in flights:
        by_fix[flight.fix].append(flight)
    fixes, fits = sorted(filter(None, by_fix)), fit_routes(landed)
    lines = [*_top(code, by_fix[None], fits), *_runways(runways)]
    for fix in fixes:
        lines += _fix(fix, by_fix[fix], fits)
    lines += _rest(lines)
    fitted = sum(1 for fit in fits.values() if fit.unimpeded_s)
    summary = f"found {len(runways)} runway(s) and {len(fixes)} fix(es); fitted {fitted} route(s)"
    if not fitted:
        summary += (
            f", as that takes {FEWEST_FLIGHTS} flights of a route "
            "with an entry_time and an actual_landing_time"
        )
    return StarterFile("\n".join(lines) + "\n", summary)


def filled_in(airport: Airport, notes: Sequence[str]) -> StarterFile:
    """An airport that was looked up or imported, with its notes as comments."""
    comments = (f"# {line}" for note in notes for line in wrap(printable(note), 98))
    lines = [*_HEADER, *comments, *airport_lines(airport)]
    lines += _rest(lines)
    routes = sum(len(fix.routes) for fix in airport.fixes.values())
    summary = (
        f"{airport.code or 'the airport'}: {len(airport.runways)} runway(s), "
        f"{len(airport.dependent)} dependent pair(s), {len(airport.modes)} mode(s), "
        f"{len(airport.fixes)} fix(es), {routes} route(s)"
    )
    return StarterFile("\n".join(lines) + "\n", summary)


def _rest(written: Sequence[str]) -> list[str]:
    """The tables that are still missing, commented out."""
    lines = []
    if not any(line.startswith("[fixes.") for line in written):
        lines += ["", "# One table for each entry fix:", "# [fixes.NORTH]", "# distance_nm = 96"]
    for name, comments in _SECTIONS.items():
        if f"[{name}]" not in written:
            section = getattr(DEFAULT_AIRPORT, name)
            lines += ["", f"[{name}]", *(_default(section, *entry) for entry in comments.items())]
    return lines


def _one_airport(landed: Landed, code: str | None) -> tuple[str | None, Landed]:
    codes = sorted({flight.airport for flight, _ in landed if flight.airport})
    code = code.strip().upper() if code else None
    if not codes:
        return code, landed
    if (code or codes[1:]) and code not in codes:
        raise InputError(
            printable(f"the flights land at {some_of(codes)}: choose one, like --code {codes[0]}")
        )
    code = code or codes[0]
    return code, [pair for pair in landed if pair[0].airport in (code, None)]


def _top(
    code: str | None, unrouted: Sequence[Flight], fits: Mapping[RouteKey, RouteFit]
) -> Iterator[str]:
    yield from _HEADER
    if any(fit.unimpeded_s for fit in fits.values()):
        yield f"# Each unimpeded_s is the {PERCENTILE}th percentile of the recorded times from"
        yield "# entry to landing. Every flight of that route prefers to take so long."
    yield f"format_version = {DEFAULT_AIRPORT.format_version}"
    if code:
        yield f"code = {toml_value(code)}"
    yield _default(
        DEFAULT_AIRPORT, "max_extra_delay_s", "the most that a flight loses to the reordering"
    )
    measured = list(_route("", unrouted, fits.get((None, None))))
    yield from measured or [
        _default(DEFAULT_AIRPORT, "distance_nm", "for flights with no known fix")
    ]


def _runways(names: Sequence[str]) -> Iterator[str]:
    occupancy = _default(Runway(), "occupancy_s", "the least time between two landings")
    for name in names:
        yield from ("", f"[runways.{toml_key(name)}]", occupancy)
    if not names:
        yield from ("", "# One table for each landing runway:", "# [runways.27L]", occupancy)
    if len(names) > 1:
        yield from ("", "# Runways are independent, except for pairs named so:", "# [[dependent]]")
        yield f"# runways = [{toml_value(names[0])}, {toml_value(names[1])}]"
        yield _default(
            Dependency(runways=(names[0], names[1])), "stagger_nm", "between their flights"
        )


def _fix(name: str, flights: Sequence[Flight], fits: Mapping[RouteKey, RouteFit]) -> Iterator[str]:
    yield from ("", f"[fixes.{toml_key(name)}]  # {len(flights)} flight(s)")
    measured = list(_route("", flights, fits.get((name, None))))
    yield from measured or [_default(DEFAULT_AIRPORT, "distance_nm", "from here to the threshold")]
    if speeds_kt := [flight.entry_speed_kt for flight in flights if flight.entry_speed_kt]:
        yield f"entry_speed_kt = {round(median(speeds_kt))}  # for flights that give none"
    yield "# in_trail = true  # false for a wide sector, where flights may enter side by side"
    for runway in sorted({flight.runway for flight in flights if flight.runway}):
        own = [flight for flight in flights if flight.runway == runway]
        yield from _route(f"routes.{toml_key(runway)}.", own, fits.get((name, runway)))


def _route(prefix: str, flights: Sequence[Flight], fit: RouteFit | None) -> Iterator[str]:
    if distances_nm := [flight.distance_nm for flight in flights if flight.distance_nm]:
        yield f"{prefix}distance_nm = {max(0.1, round(median(distances_nm), 1))}"
    if fit and fit.unimpeded_s:
        yield f"{prefix}unimpeded_s = {fit.unimpeded_s}  # from {fit.flights} landings"
    elif fit:
        yield f"# {prefix}unimpeded_s is not fitted: only {fit.flights} landing(s)"


def _default(section: Section, key: str, comment: str) -> str:
    value = section.model_dump(mode="json", warnings=False)[key]
    return f"# {key} = {toml_value(value)}  # {comment}"
