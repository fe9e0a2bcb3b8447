"""Copying a zone's journal to a file and back. A backup of either store is an SQLite journal."""

import os
import tempfile
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

from dispatch.errors import InputError, RunError
from dispatch.store import sqlite
from dispatch.store.database import Database, Row, StoreError
from dispatch.store.journal import read_journal
from dispatch.store.links import LinksFile, put_in_place
from dispatch.store.stores import Store

_TABLES = ("journal", "changes", "checkpoint")
_ROWS_AT_ONCE = 2000


def back_up(store: Store, zone: str, path: Path) -> None:
    """As the journal stood at one moment. An earlier backup stays until the new one is whole."""
    try:
        _check_replaceable(path, zone)
        with store.read() as journal:
            path.parent.mkdir(parents=True, exist_ok=True)
            _fill(path, zone, journal.db)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None
    if links := store.links.read():
        LinksFile.beside(path).write(links)


def restore(path: Path, zone: str, store: Store) -> None:
    """Into a store that holds nothing of the zone, so that nothing can be lost."""
    with read_journal(path, zone) as backup, closing(store.claim()) as claim:
        backup.recover()
        journal = claim.attempt()
        if isinstance(journal, str):
            raise RunError(f"{journal}; stop it first")
        if journal.recover().rows():
            raise InputError(f"the store already holds zone {zone!r}; move that away first")
        with journal.db.writing():
            _copy(backup.db, journal.db)
        # The store's own are newer, and may have revoked some of the backup's.
        if claim.links.read() is None and (links := LinksFile.beside(path).read()):
            claim.links.write(links)


def _check_replaceable(path: Path, zone: str) -> None:
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return
    with suppress(StoreError), read_journal(path, zone) as journal:
        if journal.is_backup():
            return
    raise InputError(f"{path} is there already, and is no backup of this zone; name another file")


def _fill(path: Path, zone: str, source: Database) -> None:
    descriptor, name = tempfile.mkstemp(".part", f"{path.name}.", path.parent)
    os.close(descriptor)
    draft = Path(name)
    try:
        with sqlite.to_fill(draft, zone) as target, target.writing():
            _copy(source, target)
        put_in_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _copy(source: Database, target: Database) -> None:
    with closing(_batches(source)) as batches:
        for table, rows in batches:
            if table == "meta":
                target.run("UPDATE meta SET checkpoint_seq = ?, is_backup = 1", *rows[0])
            else:
                target.insert(table, rows)


def _batches(source: Database) -> Generator[tuple[str, list[Row]], None, None]:
    """Apart from the writing, so that an error is laid at the door of the right database."""
    with source.reading():
        yield "meta", source.run("SELECT checkpoint_seq FROM meta")
        for table in _TABLES:
            rows = source.stream(f"SELECT * FROM {table}")
            while batch := list(islice(rows, _ROWS_AT_ONCE)):
                yield table, batch
