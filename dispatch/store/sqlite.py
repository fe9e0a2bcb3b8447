"""A zone's tables in an SQLite file."""

import fcntl
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from itertools import chain, islice
from pathlib import Path

from dispatch.store import schema
from dispatch.store.database import LOCK_WAIT_S, Row, StoreError

# More than fill the three pages among which a deletion can move rows.
_BLANKS_KEPT = 1000
# SQLite before 3.32 takes at most 999 values.
_ROWS_A_STATEMENT = 192


class Sqlite:
    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection = connection
        self._path = path
        self._file = path.stat()

    def reading(self) -> AbstractContextManager[None]:
        return self._transaction("BEGIN", "read")

    def writing(self) -> AbstractContextManager[None]:
        return self._transaction("BEGIN IMMEDIATE", "write", must_be_in_place=True)

    def run(self, statement: str, *values: object) -> list[Row]:
        return self._connection.execute(statement, values).fetchall()

    def stream(self, query: str, *values: object) -> Iterator[Row]:
        return self._connection.execute(query, values)

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        """Many to a statement, as between two this thread must win the interpreter back."""
        rows = iter(rows)
        while batch := list(islice(rows, _ROWS_A_STATEMENT)):
            marks = ", ".join([f"({', '.join('?' * len(batch[0]))})"] * len(batch))
            self.run(f"INSERT INTO {table} VALUES {marks}", *chain.from_iterable(batch))

    def forget(self, until: float) -> None:
        """`secure_delete` zeroes a row, but not the copies left where it was moved from.

        Deleting moves the rows nearby, and shortening does not. So old entries are blanked, and
        deleted only when far from any that holds text. The checkpoint is written afresh.
        """
        old = "SELECT seq FROM journal WHERE received_at <= ?"
        blank = "kind = '', id = '', value = NULL"
        self.run(f"UPDATE changes SET {blank} WHERE seq IN ({old})", until)
        self.run(f"UPDATE journal SET type = '', event = '' WHERE seq IN ({old})", until)
        far = f"{old} ORDER BY seq DESC LIMIT -1 OFFSET {_BLANKS_KEPT}"
        for table in ("changes", "journal"):
            self.run(f"DELETE FROM {table} WHERE seq IN ({far})", until)
        rows = self.run("SELECT * FROM checkpoint")
        self.run("DELETE FROM checkpoint")
        self.insert("checkpoint", rows)

    def scrub(self) -> bool:
        """Deleted rows are zeroed in the file, but stay in its log until that is emptied."""
        self.run("PRAGMA busy_timeout = 0")  # Dispatch must not wait for a reader.
        try:
            return not self.run("PRAGMA wal_checkpoint(TRUNCATE)")[0][0]
        except sqlite3.Error:
            return False
        finally:
            self.run(f"PRAGMA busy_timeout = {LOCK_WAIT_S * 1000:.0f}")

    @contextmanager
    def _transaction(
        self, begin: str, action: str, *, must_be_in_place: bool = False
    ) -> Iterator[None]:
        with _explained(self._path, action):
            if must_be_in_place and not self._is_in_place():
                raise ValueError("it was moved, replaced or deleted; put it back, or restart")
            self.run(begin)
            try:
                yield
                self._connection.commit()
            except BaseException:
                with suppress(sqlite3.Error):
                    self._connection.rollback()
                raise

    def _is_in_place(self) -> bool:
        """SQLite would go on writing to a file that no restart could find."""
        return self._path.exists() and os.path.samestat(self._path.stat(), self._file)


@contextmanager
def to_write(path: Path, zone: str) -> Iterator[Sqlite]:
    """As the file's one writer, creating or migrating it as needed."""
    with ExitStack() as stack:
        with _explained(path, "open"):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_sole_writer(path))
            if not path.exists():
                path.touch(0o600)  # It holds addresses. SQLite gives its log the same mode.
            db = stack.enter_context(closing(_connect(path, "rwc")))
            schema.version_of(db)  # Before any pragma can touch a file that is not ours.
            db.execute("PRAGMA journal_mode = WAL")
            db.execute("PRAGMA synchronous = FULL")
            db.execute("PRAGMA secure_delete = ON")
            _set_up(db, zone)
        yield Sqlite(db, path)


@contextmanager
def to_fill(path: Path, zone: str) -> Iterator[Sqlite]:
    """A new file that nobody else knows of. It is whole without a log or a lock beside it."""
    with _explained(path, "write"), closing(_connect(path, "rwc")) as db:
        _set_up(db, zone)
        yield Sqlite(db, path)


@contextmanager
def to_read(path: Path, zone: str | None) -> Iterator[Sqlite]:
    with ExitStack() as stack:
        with _explained(path, "open"):
            db = stack.enter_context(closing(_connect(path, "ro")))
            if not schema.version_of(db):
                raise ValueError("it is empty")
            if zone is not None:
                _check_zone(db, zone)
        yield Sqlite(db, path)


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?mode={mode}"
    return sqlite3.connect(
        uri, uri=True, timeout=LOCK_WAIT_S, isolation_level=None, check_same_thread=False
    )


def _set_up(db: sqlite3.Connection, zone: str) -> None:
    schema.migrate(db)
    db.execute("INSERT INTO meta (zone) SELECT ? WHERE NOT EXISTS (SELECT * FROM meta)", (zone,))
    _check_zone(db, zone)


def _check_zone(db: sqlite3.Connection, zone: str) -> None:
    (stored,) = db.execute("SELECT zone FROM meta").fetchone() or (zone,)
    if stored != zone:
        raise ValueError(f"it belongs to zone {stored!r}; give zone {zone!r} its own store.url")


@contextmanager
def _sole_writer(path: Path) -> Iterator[None]:
    """The system drops this lock when its holder dies, however it dies."""
    with Path(f"{path}.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError("another daemon is using it") from None
        yield


@contextmanager
def _explained(path: Path, action: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError, ValueError) as error:
        is_damaged = getattr(error, "sqlite_errorname", "").startswith("SQLITE_CORRUPT")
        remedy = "; it is damaged, so move it away and restore a backup" * is_damaged
        raise StoreError(f"cannot {action} the journal {path}: {error}{remedy}") from error
