"""A run's recording: its journal, with one more table for what a journal does not keep."""

import math
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import msgspec
from attrs import frozen

from dispatch.core.state import Change, Header, Kind
from dispatch.core.succession import epoch_at
from dispatch.core.zone import Outcome
from dispatch.errors import InputError
from dispatch.model.events import Event, Tick
from dispatch.model.notices import Alert, Notice, Rejection
from dispatch.store.journal import open_journal, read_journal
from dispatch_sim.rig.scenario import Expectations, External


@frozen(kw_only=True)
class Complaint:
    at: float
    is_alert: bool
    code: str
    text: str

    @classmethod
    def all_in(cls, notices: Sequence[Notice], at: float) -> Iterator["Complaint"]:
        for notice in notices:
            if isinstance(notice, Alert):
                yield cls(at=at, is_alert=True, code=notice.code, text=notice.text)
            elif isinstance(notice, Rejection):
                text = f"{notice.id} was refused: {notice.text}"
                yield cls(at=at, is_alert=False, code=notice.code, text=text)


@frozen(kw_only=True)
class Notes:
    """A stored format: a field may be added only with a default."""

    name: str
    manner: str
    starts_at: float
    capacity: int
    orders: tuple[str, ...]
    expect: Expectations
    external: tuple[External, ...]
    complaints: tuple[Complaint, ...]


def fresh_epoch() -> int:
    """One above any earlier run's, or a real vehicle would ignore this run's trips."""
    return epoch_at(time.time())


def begin(path: Path, zone: str, now: float) -> None:
    header = Change(Kind.HEADER, "zone", Header(epoch=fresh_epoch()))
    with open_journal(path, zone) as journal:
        journal.append([Outcome(Tick(at=now), now, (header,), (), calls_for_round=False)])


def save_notes(path: Path, notes: Notes) -> None:
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("CREATE TABLE test_notes (notes TEXT NOT NULL)")
        db.execute("INSERT INTO test_notes VALUES (?)", (msgspec.json.encode(notes).decode(),))


def read_notes(path: Path) -> Notes:
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as db:
            (text,) = db.execute("SELECT notes FROM test_notes").fetchone()
        return msgspec.json.decode(text, type=Notes)
    except (sqlite3.Error, msgspec.DecodeError) as error:
        raise InputError(f"{path} is not a whole recording of `dispatch test`: {error}") from None


def entries(path: Path) -> Iterator[tuple[float, Event, list[Change]]]:
    with read_journal(path, None) as journal:
        yield from journal.entries(-math.inf, math.inf)


def check_replaceable(path: Path) -> None:
    """An earlier recording may be overwritten, but never a real journal or another file."""
    if path.exists():
        read_notes(path)


def copy(path: Path, target: Path) -> None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.unlink(missing_ok=True)
        with closing(sqlite3.connect(path)) as db:
            db.execute("VACUUM INTO ?", (str(target),))
    except (sqlite3.Error, OSError) as error:
        raise InputError(f"cannot write {target}: {error}") from None
