"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ConfigOption = Annotated[
    Path | None,
    typer.Option("--config", "-c", metavar="FILE", help="A TOML config. Every key has a default."),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Set one config key. May be repeated."),
]
StrategyOption = Annotated[
    str | None,
    typer.Option("--strategy", metavar="NAME", help="Use this strategy, not the config's."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
JournalOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Read this journal, not the config's.")
]
