"""Turn a table's rows into flights, and account for every row that gives none."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sequencing.errors import InputError, printable, some_of
from sequencing.formats.lists.board import LeftOut, never_flew, split_board
from sequencing.formats.lists.flight_columns import ACTUAL, FIELDS, find_flight_columns
from sequencing.formats.lists.flight_records import Record, RowReader
from sequencing.formats.lists.flight_times import settle_days
from sequencing.formats.lists.movements import (
    Movements,
    find_movements,
    movement_marks,
    origin_columns,
)
from sequencing.formats.lists.survey import ARRIVAL, DEPARTURE, Survey
from sequencing.formats.source import Source
from sequencing.formats.tables.columns import is_name_of, known_source
from sequencing.formats.tables.rows import MISSING, Row
from sequencing.formats.tables.table import Table, read_table, screenful
from sequencing.formats.tables.times import Question, TimeReader
from sequencing.model.flight import Departure, FlightList

_DEPARTURES = "departure(s)"
_MOST_LISTED = 10
_MOST_LINES = 7  # Of warnings about a list, so that ten will hold those of its plan too.


class FlightRows(NamedTuple):
    flights: FlightList
    landed: list[datetime | None]  # Each flight's actual landing time, if that was asked for.


def read_flight_rows(
    source: Source | Table,
    theirs: Mapping[str, str],
    times: TimeReader,
    skip_bad_rows: bool,
    with_landings: bool = False,
    departures: bool = False,
) -> FlightRows:
    """Whatever stands in the way is told in one error, with the options that get past it all."""
    table = source if isinstance(source, Table) else read_table(source, theirs.values(), True)
    if not table.header and not table.rows:
        return FlightRows(FlightList((), tuple(table.notes)), [])
    theirs = {**known_source(table.header), **theirs}
    marks = movement_marks(table, theirs)
    whole = Survey(table, [*FIELDS, *[ACTUAL] * with_landings], theirs, times.unit, marks)
    aircraft, left_out = split_board(whole)
    movements = find_movements(whole.of(aircraft), marks, departures)
    _leave_out_movements(aircraft, movements, departures, left_out)
    readers = _readers(whole, movements, times, departures, left_out)
    notes = settle_days([reader.times for reader in readers], times)
    read = {one.columns.end: one.survey.table.sort_rows(one.read) for one in readers}
    faults = list(dict.fromkeys(fault for _, own in read.values() for fault in own))
    good = sum(len(records) for records, _ in read.values())
    _refuse(readers, [] if skip_bad_rows else faults, good)

    firsts: dict[Any, Record] = {}
    records = [record for own, _ in read.values() for record in own]
    repeats = [one.row for one in records if firsts.setdefault(one.flight, one) is not one]
    arrivals = [one for one in firsts.values() if not isinstance(one.flight, Departure)]
    leaving = [one for one in firsts if isinstance(one, Departure)]
    notes = [
        *_column_notes(whole, readers, movements, left_out),
        *notes,
        *(note for reader in readers for note in reader.notes()),
        *(
            f"left out {len(rows)} {what}, by column {some_of(map(table.label, places))}: "
            + _listed(rows, readers[0])
            + "; --departures plans them" * (what == _DEPARTURES)
            for what, (places, rows) in left_out.items()
        ),
        *_unmarked_code_shares(arrivals, whole),
    ]
    if repeats:
        listed = _listed(repeats, readers[0])
        notes.append(f"an earlier row is repeated, and planned once, in {listed}")
    if departures and not movements.departures:
        notes.append("no row is a departure; a column movement, with A or D, would tell")
    said = [*table.notes, *(f"{table.name}: {note}" for note in notes)]
    said += _skipped(faults, room=_MOST_LINES - len(said))
    flights = tuple(one.flight for one in arrivals)
    leaving = _at_home(leaving, {flight.airport for flight in flights})
    return FlightRows(
        FlightList(flights, tuple(dict.fromkeys(said)), tuple(leaving)),
        [one.landed for one in arrivals],
    )


def _leave_out_movements(
    rows: Sequence[Row], movements: Movements, departures: bool, left_out: LeftOut
) -> None:
    moving = {row.number for row in (*movements.arrivals, *movements.departures)}
    if others := [row for row in rows if row.number not in moving]:
        left_out["overflight(s)"] = list(movements.by), others
    if movements.departures and not departures and not movements.is_turnaround:
        left_out[_DEPARTURES] = list(movements.by), list(movements.departures)


def _readers(
    whole: Survey, movements: Movements, times: TimeReader, departures: bool, left_out: LeftOut
) -> list[RowReader]:
    """One for the arrivals, one for the departures, or both."""
    readers: list[RowReader] = []
    are_all_leaving = bool(movements.departures) and not movements.arrivals
    if are_all_leaving and not departures and not whole.named.keys() & {"eta", "entry_time"}:
        text = f"{whole.table.name} has departures only, by column "
        text += f"{whole.table.label(movements.by[0])}; if that is wrong, name the landing time "
        text += "with --column eta=THEIRS"
        origins = [len(whole.values(place)) for place in origin_columns(whole)[:1]]
        is_sure = origins <= [1] and ACTUAL not in whole.fields
        raise InputError(text + "\nto go on, add: --departures" * is_sure)
    ends = {} if departures and are_all_leaving else {ARRIVAL: movements.arrivals}
    ends |= {DEPARTURE: movements.departures} if departures and movements.departures else {}
    for end, rows in ends.items():
        survey = whole.of(rows or whole.table.rows)
        columns = find_flight_columns(survey, end, movements, *(one.columns for one in readers))
        if gone := never_flew(survey, columns.main, movements.is_trip) if rows else []:
            left_out[f"{end}(s) with a placeholder for a time"] = [columns.main], gone
        numbers = {row.number for row in gone}
        if gone or not rows:
            survey = whole.of([row for row in rows if row.number not in numbers])
        readers.append(RowReader(survey, columns, times, whole))
    return readers


def _at_home(departures: list[Departure], airports: set[str | None]) -> list[Departure]:
    """Where the list gives one end no airport, both are at the same one."""
    if len(airports) != 1:
        return departures
    (home,) = airports
    return [
        one if one.airport and home else one.model_copy(update={"airport": home})
        for one in departures
    ]


def _refuse(readers: Sequence[RowReader], faults: Sequence[str], good: int) -> None:
    asked = (q for one in readers for q in (*one.columns.questions, *one.times.questions))
    questions = list(dict.fromkeys(asked))
    counts = list(dict.fromkeys(one.times.counts for one in readers if one.times.counts))
    if not (questions or counts or faults):
        return
    lines = [*(question.text for question in questions), *screenful(faults)]
    troubled = sum((reader.troubled for reader in readers), Counter[str]())
    if faults and good and not counts:
        lines.append(f"mend {len(faults)} bad row(s), or leave them out and read the other {good}")
    # When most of a column is wrong, it is likelier to mean something else than to need mending.
    foreign = [name for name, count in troubled.items() if count > max(good, 2)]
    if counts:
        lines += [question.text for question in counts]
        questions += counts
    elif faults and foreign and "airport" not in foreign:
        lines.append(f"if that column is not our {foreign[0]}, it can be ignored")
        questions += [Question("", f"--column {name}=") for name in foreign]
    elif faults:
        questions.append(Question("", "--skip-bad-rows" * bool(good)))
    # A line that is offered must give the right plan, so it answers everything or is not there.
    if all(options := [question.option for question in questions]):
        lines.append(f"to go on, add: {' '.join(dict.fromkeys(options))}")
    elif any(options):
        lines.append(f"the rest is settled by {' '.join(filter(None, options))}")
    raise InputError("\n".join(lines))


def _column_notes(
    whole: Survey, readers: Sequence[RowReader], movements: Movements, left_out: LeftOut
) -> Iterator[str]:
    table = whole.table
    for reader in readers:
        table.note_columns(reader.readings(), " for departures" * (reader.columns.end != ARRIVAL))
    used = {at for own in (*(one.used for one in readers), movements.by) for at in own}
    used |= {at for one in readers for at in one.columns.names[:1]}
    used |= {at for places, _ in left_out.values() for at in places}
    roles, ends = ("time", "callsign", "type", "runway"), (ARRIVAL, DEPARTURE, "")
    known = {at for role in roles for at in whole.meant(role, *ends)}
    known |= {*whole.meant("place", ARRIVAL)}
    fields = [name for name in FIELDS if name != "origin"]
    known |= {at for at, heading in enumerate(table.header) if is_name_of(heading, fields)}
    if unused := sorted(known - used):
        yield f"not used: column {', '.join(map(table.label, unused))}; --column can choose them"
    if movements.is_turnaround:
        left = f"; left out {len(movements.departures)} departure(s); --departures plans them"
        text = f"each row is a turnaround, so {table.label(movements.by[0])} is its next departure"
        yield text + left * (readers[-1].columns.end == ARRIVAL)
    place = readers[0].columns.places.get("airport")
    if place is None or origin_columns(whole) or "airport" in whole.theirs:
        return
    is_named = not whole.end(place) and not whole.mostly(place, lambda cell: len(cell) <= 4)
    is_board = whole.hidden or is_named or any(is_name_of(one, ["status"]) for one in table.header)
    if is_board and (count := len(readers[0].survey.values(place))) > 1:
        yield (
            f"column {table.label(place)} gives {count} airports, which are planned apart; "
            "if it is the other end of each flight, add --column airport="
        )


def _listed(rows: Sequence[Row], reader: RowReader) -> str:
    names = (f"{row.number} ({printable(reader.name(row)[0][:20])})" for row in sorted(rows))
    return f"row {some_of(names, _MOST_LISTED)}"


def _skipped(faults: Sequence[str], room: int) -> list[str]:
    """Every one is named: on a line each if there is room, or else all on one."""
    if len(faults) <= max(1, room):
        return [f"left out: {fault}" for fault in faults]
    rows = (re.search(r", row (\d+)[,:]", fault) for fault in faults[1:])
    others = ", ".join(row[1] for row in rows if row)
    return [f"left out: {len(faults)} bad rows. The first is {faults[0]}. The others: {others}"]


def _unmarked_code_shares(arrivals: Sequence[Record], whole: Survey) -> list[str]:
    """Two airlines seldom land from one place in the same minute, but they can."""
    places = origin_columns(whole) or whole.meant("place", "")
    places = [at for at in places if at not in whole.named.get("airport", ())]
    groups = defaultdict(list)
    for row, flight, _ in arrivals if places else ():
        if (origin := row.cells[places[0]]) not in MISSING:
            when = flight.entry_time or flight.eta
            groups[flight.airport, when, origin, flight.type].append(flight.callsign)
    alike = [names for names in groups.values() if len({name[:2] for name in names}) > 1]
    if not alike:
        return []
    listed = some_of((printable(" and ".join(names[:4])) for names in alike), 3)
    return [
        f"{listed} share a time and an origin, so may be code shares; those "
        f"{sum(map(len, alike))} are each planned, unless a column code_share says yes"
    ]
