"""The options of the simulator's commands."""

import inspect
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from dispatch.cli.days import DayOption, DayStartsOption
from dispatch.errors import InputError
from dispatch.history.period import parse_day_start
from dispatch_sim.days.load import TOWN
from dispatch_sim.days.reading import Reading
from dispatch_sim.tables.dialect import DateOrder, DecimalMark, Dialect

InputArgument = Annotated[
    str,
    typer.Argument(
        metavar="INPUT",
        help=f"An order file, a folder of them, a journal, a scenario, or `{TOWN}`.",
    ),
]
SeedOption = Annotated[int, typer.Option(metavar="N", help="Decides the town and the search.")]
OrdersOption = Annotated[int | None, typer.Option(min=1, metavar="N", help="The town's orders.")]
VehiclesOption = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="The size of the fleet.")
]
SolutionOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write the files for Grubhub's evaluator here.")
]
PrintConfigOption = Annotated[
    bool, typer.Option("--print-config", help="Print the config that the daemon needs, and stop.")
]
NewJournalOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Store the day here, for `dispatch explain`.")
]
_Roster = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The couriers and their shifts.")
]
_Columns = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="FIELD=HEADING", help="Map a column. May be repeated."),
]
_Sheets = Annotated[
    list[str] | None,
    typer.Option("--sheet", metavar="NAME", help="A workbook's sheet. May be repeated."),
]
_Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="A code page, such as cp1251.")]
_DateOrder = Annotated[
    DateOrder | None, typer.Option(case_sensitive=False, help="How to read 03/04/26.")
]
_Decimal = Annotated[
    DecimalMark | None, typer.Option(case_sensitive=False, help="How to read 1,250.")
]
_Skips = Annotated[bool, typer.Option("--skip-bad-rows", help="Report bad rows and go on.")]


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options for reading files, in place of its parameter `reading`."""
    own = [
        each for each in inspect.signature(command).parameters.values() if each.name != "reading"
    ]
    added = inspect.signature(_reading).parameters

    @wraps(command)
    def run(**arguments: Any) -> None:
        reading = _reading(**{name: arguments.pop(name) for name in added})
        command(reading=reading, **arguments)

    parameters = [each.replace(kind=each.KEYWORD_ONLY) for each in (*own, *added.values())]
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _reading(
    roster: _Roster = None,
    day: DayOption = None,
    day_starts: DayStartsOption = None,
    columns: _Columns = None,
    sheets: _Sheets = None,
    encoding: _Encoding = None,
    date_order: _DateOrder = None,
    decimal: _Decimal = None,
    skips_bad_rows: _Skips = False,
) -> Reading:
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"--encoding {encoding}: give a code page such as cp1252") from None
    return Reading(
        roster=roster,
        columns=_mapping(columns or ()),
        dialect=Dialect(
            encoding=encoding, date_order=date_order, decimal=decimal, sheets=tuple(sheets or ())
        ),
        day=day,
        day_starts_s=parse_day_start(day_starts),
        skips_bad_rows=skips_bad_rows,
    )


def _mapping(flags: Sequence[str]) -> dict[str, str]:
    if wrong := [flag for flag in flags if "=" not in flag]:
        raise InputError(f"--column {wrong[0]}: write it as field=heading, such as id=Ticket")
    pairs = (flag.split("=", 1) for flag in flags)
    return {field.strip().lower(): heading.strip() for field, heading in pairs}
