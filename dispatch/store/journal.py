"""The journal in SQLite.

Each entry holds an event and the rows that it changed. Recovery lays those rows over the last
checkpoint and runs no rule and no strategy, so no upgrade can rewrite what happened.
"""

import fcntl
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import groupby
from pathlib import Path

import msgspec

from dispatch.core.state import Change, Kind, State
from dispatch.core.story import Revision
from dispatch.core.zone import Outcome
from dispatch.errors import RunError
from dispatch.model.events import Event
from dispatch.store import codec, schema

_LOCK_WAIT_S = 1.0


class StoreError(RunError):
    """The journal cannot be read or written."""


class Journal:
    """One zone's journal. Use it from one thread at a time."""

    def __init__(self, db: sqlite3.Connection, path: Path, checkpoint_every: int = 1000) -> None:
        self._db = db
        self._path = path
        self._checkpoint_every = checkpoint_every

    def recover(self) -> State:
        with _explained(self._path, "read"), self._transaction("BEGIN"):
            rows = self._db.execute("SELECT kind, id, value FROM checkpoint").fetchall()
            rows += self._changes_since_checkpoint()
            return State(codec.load_change(*row) for row in rows)

    def append(self, outcomes: Sequence[Outcome]) -> None:
        """Store all these or none. They are on disk when it returns."""
        with _explained(self._path, "write"), self._transaction("BEGIN IMMEDIATE"):
            seq = 0
            for outcome in outcomes:
                seq = self._insert(outcome)
            (checkpoint_seq,) = self._db.execute("SELECT checkpoint_seq FROM meta").fetchone()
            if seq - checkpoint_seq >= self._checkpoint_every:
                self._checkpoint(seq)

    def events(self) -> Iterator[Event]:
        """Every stored event, oldest first."""
        with _explained(self._path, "read"):
            for row in self._db.execute("SELECT type, event FROM journal ORDER BY seq"):
                yield codec.load_event(*row)

    def revisions_of(self, order_id: str) -> list[Revision]:
        """Each stored form of the orders with this id, oldest first."""
        with _explained(self._path, "read"):
            rows = self._db.execute(
                "SELECT received_at, type, event, value FROM changes JOIN journal USING (seq)"
                " WHERE kind = ? AND id = ? AND value IS NOT NULL ORDER BY seq",
                (Kind.ORDER.value, order_id),
            )
            return [
                Revision(at, codec.load_event(name, event), codec.load_order(value))
                for at, name, event, value in rows
            ]

    def entries(self, since: float, until: float) -> Iterator[tuple[float, Event, list[Change]]]:
        """When each event of a period was received, and the rows that it changed."""
        with _explained(self._path, "read"):
            rows = self._db.execute(
                "SELECT seq, received_at, type, event, kind, id, value FROM journal JOIN changes"
                " USING (seq) WHERE received_at >= ? AND received_at < ? ORDER BY seq",
                (since, until),
            )
            for (_, at, name, event), group in groupby(rows, lambda row: row[:4]):
                changes = [codec.load_change(*row[4:]) for row in group]
                yield at, codec.load_event(name, event), changes

    def rows_before(self, time: float, kind: Kind) -> list[Change]:
        """The rows of one kind as they stood at a time."""
        with _explained(self._path, "read"):
            rows = self._db.execute(
                "SELECT kind, id, value, max(seq) FROM changes JOIN journal USING (seq)"
                " WHERE kind = ? AND received_at < ? GROUP BY id",
                (kind.value, time),
            )
            return [codec.load_change(*row[:3]) for row in rows]

    def last_order_at(self) -> float | None:
        with _explained(self._path, "read"):
            row = self._db.execute(
                "SELECT received_at FROM journal WHERE type = 'order.placed' ORDER BY seq DESC"
            ).fetchone()
            return float(row[0]) if row else None

    def last_received_at(self) -> float:
        with _explained(self._path, "read"):
            row = self._db.execute("SELECT received_at FROM journal ORDER BY seq DESC").fetchone()
            return float(row[0]) if row else 0.0

    def _insert(self, outcome: Outcome) -> int:
        seq = self._db.execute(
            "INSERT INTO journal (received_at, type, event) VALUES (?, ?, ?)",
            (outcome.received_at, codec.event_name(outcome.event), codec.dump(outcome.event)),
        ).lastrowid
        self._db.executemany(
            "INSERT INTO changes VALUES (?, ?, ?, ?)",
            (
                (
                    seq,
                    each.kind.value,
                    each.id,
                    None if each.value is None else codec.dump(each.value),
                )
                for each in outcome.changes
            ),
        )
        return seq or 0

    def _checkpoint(self, seq: int) -> None:
        """Fold in only what has changed, so that the cost does not grow with the zone."""
        latest = {(kind, row_id): value for kind, row_id, value in self._changes_since_checkpoint()}
        self._db.executemany("DELETE FROM checkpoint WHERE kind = ? AND id = ?", latest)
        self._db.executemany(
            "INSERT INTO checkpoint VALUES (?, ?, ?)",
            ((*key, value) for key, value in latest.items() if value is not None),
        )
        self._db.execute("UPDATE meta SET checkpoint_seq = ?", (seq,))

    def _changes_since_checkpoint(self) -> list[tuple[str, str, str | None]]:
        return self._db.execute(
            "SELECT kind, id, value FROM changes"
            " WHERE seq > (SELECT checkpoint_seq FROM meta) ORDER BY seq"
        ).fetchall()

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        self._db.execute(begin)
        with self._db:
            yield


@contextmanager
def open_journal(path: Path, zone: str, checkpoint_every: int = 1000) -> Iterator[Journal]:
    """Open a zone's journal as its one writer, creating or migrating it as needed."""
    with ExitStack() as stack:
        with _explained(path, "open"):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_sole_writer(path))
            db = stack.enter_context(closing(_connect(path, "rwc")))
            schema.version_of(db)  # Before any pragma can touch a file that is not ours.
            db.execute("PRAGMA journal_mode = WAL")
            db.execute("PRAGMA synchronous = FULL")
            schema.migrate(db)
            db.execute(
                "INSERT INTO meta SELECT ?, 0 WHERE NOT EXISTS (SELECT * FROM meta)", (zone,)
            )
            _check_zone(db, zone)
        yield Journal(db, path, checkpoint_every)


@contextmanager
def read_journal(path: Path, zone: str | None) -> Iterator[Journal]:
    """Look into a journal, whether or not a daemon is writing it."""
    with ExitStack() as stack:
        with _explained(path, "open"):
            db = stack.enter_context(closing(_connect(path, "ro")))
            schema.version_of(db)
            if zone is not None:
                _check_zone(db, zone)
        yield Journal(db, path)


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?mode={mode}"
    return sqlite3.connect(
        uri, uri=True, timeout=_LOCK_WAIT_S, isolation_level=None, check_same_thread=False
    )


def _check_zone(db: sqlite3.Connection, zone: str) -> None:
    (stored,) = db.execute("SELECT zone FROM meta").fetchone()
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
    except (sqlite3.Error, OSError, ValueError, msgspec.DecodeError) as error:
        raise StoreError(f"cannot {action} the journal {path}: {error}") from error
