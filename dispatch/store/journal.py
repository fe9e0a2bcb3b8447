"""The journal, on either database.

Each entry holds an event and the rows that it changed. Recovery lays those rows over the last
checkpoint and runs no rule and no strategy, so no upgrade can rewrite what happened.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

from dispatch.core.state import Change, Kind, State
from dispatch.core.story import Revision
from dispatch.core.zone import Outcome
from dispatch.model.events import Event, TakenOver
from dispatch.store import codec, sqlite
from dispatch.store.database import Database, DeposedError, Row, StoreError

__all__ = ["Journal", "StoreError", "open_journal", "read_journal"]


class Journal:
    """One zone's journal. Use it from one thread at a time."""

    def __init__(self, db: Database, checkpoint_every: int = 1000) -> None:
        self.db = db
        self._checkpoint_every = checkpoint_every
        self._seq: int | None = None
        """That of the last entry which this writer knows to be stored."""
        self._is_scrubbed = False

    def recover(self) -> State:
        with self.db.reading():
            self._seq, _ = self._seqs()
            rows = self.db.run("SELECT kind, id, value FROM checkpoint")
            rows += self._changes_since_checkpoint()
            return State(codec.load_change(*row) for row in rows)

    def append(self, outcomes: Sequence[Outcome]) -> None:
        """Store all these or none. They are on disk when it returns.

        A failure may hide a commit whose answer was lost, so try again with the same outcomes.
        """
        with self.db.writing():
            last_seq, checkpoint_seq = self._seqs()
            self._seq = last_seq if self._seq is None else self._seq
            if last_seq == self._seq:
                self._write(outcomes, last_seq, checkpoint_seq)
            elif last_seq != self._seq + len(outcomes):
                raise DeposedError(f"the journal ends at entry {last_seq}, not at {self._seq}")
        self._seq += len(outcomes)
        self._is_scrubbed = self._is_scrubbed or self.db.scrub()

    def is_backup(self) -> bool:
        """Whether it is a copy that no daemon has yet taken over."""
        with self.db.reading():
            return bool(self.db.run("SELECT 1 FROM meta WHERE is_backup = 1"))

    def events(self) -> Iterator[Event]:
        """Every stored event, oldest first."""
        with self.db.reading():
            query = "SELECT type, event FROM journal WHERE type <> '' ORDER BY seq"
            for row in self.db.stream(query):
                yield codec.load_event(*row)

    def revisions_of(self, order_id: str) -> list[Revision]:
        """Each stored form of the orders with this id, oldest first."""
        with self.db.reading():
            rows = self.db.run(
                "SELECT received_at, type, event, value FROM changes JOIN journal USING (seq)"
                " WHERE kind = ? AND id = ? AND value IS NOT NULL ORDER BY seq",
                Kind.ORDER.value,
                order_id,
            )
            return [
                Revision(at, codec.load_event(name, event), codec.load_order(value))
                for at, name, event, value in rows
            ]

    def entries(self, since: float, until: float) -> Iterator[tuple[float, Event, list[Change]]]:
        """When each event of a period was received, and the rows that it changed."""
        with self.db.reading():
            rows = self.db.stream(
                "SELECT seq, received_at, type, event, kind, id, value FROM journal JOIN changes"
                " USING (seq) WHERE received_at >= ? AND received_at < ? AND type <> ''"
                " ORDER BY seq, position",
                since,
                until,
            )
            for (_, at, name, event), group in groupby(rows, lambda row: row[:4]):
                changes = [codec.load_change(*row[4:]) for row in group]
                yield at, codec.load_event(name, event), changes

    def rows_before(self, time: float, kind: Kind) -> list[Change]:
        """The rows of one kind as they stood at a time."""
        with self.db.reading():
            rows = self.db.run(
                "SELECT kind, id, value FROM changes JOIN ("
                " SELECT kind, id, max(seq) AS seq FROM changes JOIN journal USING (seq)"
                " WHERE kind = ? AND received_at < ? GROUP BY kind, id"
                ") AS latest USING (seq, kind, id)",
                kind.value,
                time,
            )
            return sorted((codec.load_change(*row) for row in rows), key=lambda row: row.id)

    def last_order_at(self) -> float | None:
        return self._latest("WHERE type = 'order.placed'")

    def last_received_at(self) -> float:
        return self._latest("") or 0.0

    def _latest(self, where: str) -> float | None:
        with self.db.reading():
            rows = self.db.run(f"SELECT received_at FROM journal {where} ORDER BY seq DESC LIMIT 1")
            return float(rows[0][0]) if rows else None

    def _seqs(self) -> tuple[int, int]:
        """The last entry's and the checkpoint's. No entry past the checkpoint is ever dropped."""
        ((last, checkpoint),) = self.db.run(
            "SELECT (SELECT max(seq) FROM journal), checkpoint_seq FROM meta"
        )
        return max(last or 0, checkpoint), checkpoint

    def _write(self, outcomes: Sequence[Outcome], last_seq: int, checkpoint_seq: int) -> None:
        entries = list(enumerate(outcomes, last_seq + 1))
        self.db.insert("journal", [_entry_row(*entry) for entry in entries])
        self.db.insert("changes", [row for entry in entries for row in _change_rows(*entry)])
        if any(isinstance(each.event, TakenOver) for each in outcomes):
            self.db.run("UPDATE meta SET is_backup = 0")
        seq = last_seq + len(outcomes)
        cutoffs = [each.forgets_before for each in outcomes if each.forgets_before is not None]
        if cutoffs or seq - checkpoint_seq >= self._checkpoint_every:
            self._checkpoint(checkpoint_seq, seq)
        if cutoffs:
            self.db.forget(max(cutoffs))
            self._is_scrubbed = False

    def _checkpoint(self, last: int, seq: int) -> None:
        """Fold in only what has changed, so that the cost does not grow with the zone."""
        since = "FROM changes WHERE seq > ?"
        self.db.run(f"DELETE FROM checkpoint WHERE (kind, id) IN (SELECT kind, id {since})", last)
        self.db.run(
            "INSERT INTO checkpoint SELECT kind, id, value FROM (SELECT kind, id, value,"
            f" row_number() OVER (PARTITION BY kind, id ORDER BY seq DESC) AS age {since}"
            ") AS versions WHERE age = 1 AND value IS NOT NULL",
            last,
        )
        self.db.run("UPDATE meta SET checkpoint_seq = ?", seq)

    def _changes_since_checkpoint(self) -> list[Row]:
        _, checkpoint_seq = self._seqs()
        return self.db.run(
            "SELECT kind, id, value FROM changes WHERE seq > ? ORDER BY seq, position",
            checkpoint_seq,
        )


def _entry_row(seq: int, outcome: Outcome) -> Row:
    return seq, outcome.received_at, codec.event_name(outcome.event), codec.dump(outcome.event)


def _change_rows(seq: int, outcome: Outcome) -> Iterator[Row]:
    for position, change in enumerate(outcome.changes):
        value = None if change.value is None else codec.dump(change.value)
        yield seq, position, change.kind.value, change.id, value


@contextmanager
def open_journal(path: Path, zone: str, checkpoint_every: int = 1000) -> Iterator[Journal]:
    """Open a zone's journal file as its one writer, creating or migrating it as needed."""
    with sqlite.to_write(path, zone) as db:
        yield Journal(db, checkpoint_every)


@contextmanager
def read_journal(path: Path, zone: str | None) -> Iterator[Journal]:
    """Look into a journal file, whether or not a daemon is writing it."""
    with sqlite.to_read(path, zone) as db:
        yield Journal(db)
