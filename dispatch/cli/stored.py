"""Opening a journal for the commands that look inside."""

from contextlib import AbstractContextManager
from pathlib import Path

from dispatch.config.load import Config
from dispatch.errors import InputError
from dispatch.store.journal import Journal, read_journal


def journal_of(config: Config, instead: Path | None = None) -> AbstractContextManager[Journal]:
    path = instead or config.store_path
    if not path.exists():
        advice = "" if instead else "; give the daemon's --config"
        raise InputError(f"there is no journal at {path}{advice}")
    return read_journal(path, None if instead else config.settings.zone)
