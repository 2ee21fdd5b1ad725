"""`seq check`."""

import json
import sys
from typing import Annotated

import typer

from cli import options
from cli.console import Exit, compile_notice, warn


def check(
    plan: Annotated[str, typer.Argument(help="A plan saved as JSON or CSV; - for standard input.")],
    arrivals: Annotated[
        str, typer.Option(metavar="FILE", help="The arrivals that it is a plan of.")
    ],
    airport: options.Airports = None,
    wake: options.Wake = None,
    runways: options.Runways = None,
    reassign: options.Reassign = False,
    mode: options.Mode = None,
    wind: options.Wind = None,
    column: options.Columns = None,
    date: options.Date = None,
    timezone: options.Timezone = None,
    skip_bad_rows: options.SkipBadRows = False,
    time_unit: options.TimeUnit = None,
    departures: options.Departures = False,
    output_format: options.Format = "table",
) -> None:
    """List each rule that a saved or edited plan breaks.

    A JSON plan carries the rules that it was made under, and options here replace them.
    For a CSV plan, give the options that `seq plan` was given.
    """
    from sequencing.errors import printable
    from sequencing.formats.output import write_csv
    from sequencing.formats.plan_reader import has_departures, read_landings
    from sequencing.model.plan import Plan

    landings = read_landings(plan)
    departures |= has_departures(landings)
    flights = options.load_arrivals(
        arrivals, column, date, timezone, skip_bad_rows, time_unit, departures, airport
    )
    warn(*getattr(flights, "warnings", ()))

    from sequencing import api

    with compile_notice():
        conflicts = api.check(
            landings,
            flights,
            airport,
            wake=wake,
            runways=runways,
            reassign=reassign or None,
            mode=mode,
            wind=wind,
        )
    if output_format == "json":
        listed = [conflict.model_dump() for conflict in conflicts]
        print(json.dumps({"format_version": 1, "conflicts": listed}, indent=1))
    elif output_format == "csv":
        rows = ((one.rule, " ".join(one.callsigns), one.message) for one in conflicts)
        write_csv(sys.stdout, ("rule", "callsigns", "message"), rows)
    else:
        for conflict in conflicts:
            print(printable(f"{conflict.rule}: {conflict.message}"))
        print(f"NOT SAFE: {len(conflicts)} conflict(s)." if conflicts else "Checked: no conflict.")
    if conflicts:
        unflyable = sum(conflict.rule == "speed" for conflict in conflicts)
        if not isinstance(landings, Plan) and 2 * unflyable > len(landings):
            warn("a table does not hold its wind or airport: give the options that `seq plan` had")
        raise typer.Exit(Exit.CONFLICTS)
