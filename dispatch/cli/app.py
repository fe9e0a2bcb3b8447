"""Putting the commands together, and turning errors into messages and exit codes."""

import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from dispatch.cli import backup, explain, export, listing, service, status
from dispatch.errors import InputError, RunError
from dispatch.garbage import collecting_after
from dispatch.logs import configure_logs, printable
from dispatch.plugins.registry import Registry


@collecting_after(20_000)
def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    configure_logs()
    registry = Registry()
    for problem in registry.problems:
        _tell("warning", problem)
    try:
        _app(registry)(prog_name="dispatch")
    except InputError as error:
        _tell("error", *error.problems)
        sys.exit(2)
    except RunError as error:
        _tell("error", str(error))
        sys.exit(1)


def _app(registry: Registry) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    commands = {name: command.run for name, command in registry.commands.items()}
    commands |= {
        "run": service.run,
        "check": service.check,
        "strategies": listing.strategies,
        "status": status.status,
        "explain": explain.explain,
        "export": export.export,
        "backup": backup.backup,
        "restore": backup.restore,
    }
    for name, run in sorted(commands.items()):
        app.command(name)(run)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"restaurant-dispatch {version('restaurant-dispatch')}")
        raise typer.Exit


def _root(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Dispatch restaurant deliveries, live over MQTT or in simulation."""


def _tell(severity: str, *lines: str) -> None:
    for line in lines:
        print(f"{severity}: {printable(line)}", file=sys.stderr)
