"""The options that choose a day."""

from typing import Annotated

import typer

DayOption = Annotated[
    str | None,
    typer.Option(metavar="DATE", help="Only this day: 2026-05-01, today or yesterday."),
]
DayStartsOption = Annotated[
    str | None,
    typer.Option(metavar="HH:MM", help="Earlier orders belong to the evening before."),
]
