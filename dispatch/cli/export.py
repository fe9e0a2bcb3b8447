"""`dispatch export`."""

import csv
import io
import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli.days import DayOption, DayStartsOption
from dispatch.cli.options import ConfigOption, JournalOption, SetOption
from dispatch.cli.stored import journal_of
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.history.day import read_history
from dispatch.history.period import Calendar, parse_day_start
from dispatch.history.tables import Sheet, Tables
from dispatch.logs import printable
from dispatch.text import inert


class Subject(StrEnum):
    ORDERS = "orders"
    TRIPS = "trips"
    COURIERS = "couriers"


class Format(StrEnum):
    CSV = "csv"
    JSONL = "jsonl"


SubjectArgument = Annotated[
    Subject | None,
    typer.Argument(metavar="[TABLE]", help="orders (the default), trips or couriers."),
]
FormatOption = Annotated[Format, typer.Option("--format", case_sensitive=False)]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Write all three tables here, as files.")
]


def export(
    subject: SubjectArgument = None,
    form: FormatOption = Format.CSV,
    out: OutOption = None,
    day: DayOption = None,
    day_starts: DayStartsOption = None,
    config: ConfigOption = None,
    sets: SetOption = None,
    journal: JournalOption = None,
) -> None:
    """Write a day's orders, trips or shifts from the journal. The daemon may be running."""
    loaded = load_config(Sources(file=config, assignments=sets or ()))
    calendar = Calendar(loaded.timezone, parse_day_start(day_starts))
    chosen = None if day is None else calendar.named(day, loaded.clock.now())
    with journal_of(loaded, journal) as stored:
        history = read_history(stored, calendar, chosen)
    configured = {name: kitchen.location for name, kitchen in loaded.rules.kitchens.items()}
    tables = Tables(history, configured | dict(history.kitchens), loaded.timezone)
    sheets = {
        Subject.ORDERS: tables.orders,
        Subject.TRIPS: tables.trips,
        Subject.COURIERS: tables.couriers,
    }
    render = _as_csv if form is Format.CSV else _as_json_lines
    if out is None:
        _print(render(sheets[subject or Subject.ORDERS]()))
    else:
        for each in [subject] if subject else Subject:
            _write(out / f"{each}.{form}", render(sheets[each]()))
    print(f"Exported {history.period.day}: {len(history.orders)} orders.", file=sys.stderr)


def _as_json_lines(sheet: Sheet) -> str:
    records = (dict(zip(sheet.headings, row, strict=True)) for row in sheet.rows)
    return "".join(json.dumps(record) + "\n" for record in records)


def _as_csv(sheet: Sheet) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(sheet.headings)
    writer.writerows(map(_csv_cell, row) for row in sheet.rows)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False)
    return inert(value) if isinstance(value, str) else value


def _print(text: str) -> None:
    if sys.stdout.isatty():  # A customer's text must not drive the terminal.
        text = "".join(printable(line) + "\n" for line in text.splitlines())
    sys.stdout.buffer.write(text.encode())


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # Without a byte-order mark, Excel reads a CSV file in the machine's code page.
        path.write_bytes(text.encode("utf-8-sig" if path.suffix == ".csv" else "utf-8"))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
