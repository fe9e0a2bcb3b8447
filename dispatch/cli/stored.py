"""Opening a journal for the commands that look inside."""

from contextlib import AbstractContextManager
from pathlib import Path

from dispatch.config.load import Config
from dispatch.daemon.store import store_of
from dispatch.errors import InputError
from dispatch.store.journal import Journal, read_journal


def journal_of(config: Config, instead: Path | None = None) -> AbstractContextManager[Journal]:
    if instead is None:
        return store_of(config).read()
    if not instead.exists():
        raise InputError(f"there is no journal at {instead}")
    return read_journal(instead, None)
