"""`dispatch backup` and `dispatch restore`."""

from pathlib import Path
from typing import Annotated

import typer

from dispatch.cli.options import ConfigOption, SetOption
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.daemon.store import store_of
from dispatch.errors import InputError
from dispatch.logs import printable
from dispatch.store import backup as backups

FileArgument = Annotated[Path, typer.Argument(metavar="FILE", help="The backup.")]


def backup(file: FileArgument, config: ConfigOption = None, sets: SetOption = None) -> None:
    """Copy the zone's journal to a file. The daemon may be running."""
    loaded = load_config(Sources(file=config, assignments=sets or ()))
    zone = loaded.settings.zone
    backups.back_up(store_of(loaded), zone, file)
    print(printable(f"Backed up zone {zone} to {file}."))


def restore(file: FileArgument, config: ConfigOption = None, sets: SetOption = None) -> None:
    """Copy a backup into the config's store, which must hold nothing of the zone."""
    loaded = load_config(Sources(file=config, assignments=sets or ()))
    zone = loaded.settings.zone
    if not file.is_file():
        raise InputError(f"there is no backup at {file}")
    backups.restore(file, zone, store_of(loaded))
    print(printable(f"Restored zone {zone} to {loaded.store_name}."))
