"""A zone's tables in PostgreSQL, which only the zone's present writer can change."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from dispatch.store.database import DeposedError, Row
from dispatch.store.postgres.session import Session

_ROWS_AT_ONCE = 2000
# PostgreSQL's text cannot hold a NUL, and an id can. JSON has neither that nor this escape raw.
_ESCAPE = "\x01"


class Postgres:
    def __init__(self, session: Session, writer: str | None = None) -> None:
        self._session = session
        self._writer = writer

    @contextmanager
    def reading(self) -> Iterator[None]:
        with self._session.explained("read"), self._session.connection.transaction():
            self.run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield

    @contextmanager
    def writing(self) -> Iterator[None]:
        """The fence. A successor must change this row before it reads anything."""
        with self._session.explained("write"), self._session.connection.transaction():
            if not self.run("SELECT 1 FROM meta WHERE writer = ? FOR UPDATE", self._writer):
                raise DeposedError("another daemon has taken the zone over")
            yield

    def run(self, statement: str, *values: object) -> list[Row]:
        cursor = self._session.connection.execute(_marked(statement), _escaped(values))
        return list(map(_unescaped, cursor.fetchall())) if cursor.description else []

    def stream(self, query: str, *values: object) -> Iterator[Row]:
        with self._session.connection.cursor("rows") as cursor:
            cursor.itersize = _ROWS_AT_ONCE
            yield from map(_unescaped, cursor.execute(_marked(query), _escaped(values)))

    def insert(self, table: str, rows: Iterable[Row]) -> None:
        with self._session.connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(_escaped(row))

    def forget(self, until: float) -> None:
        old = "FROM journal WHERE received_at <= ?"
        self.run(f"DELETE FROM changes WHERE seq IN (SELECT seq {old})", until)
        self.run(f"DELETE {old}", until)

    def scrub(self) -> bool:
        """The server's own vacuum does it."""
        return True


def _marked(statement: str) -> str:
    return statement.replace("?", "%s")


def _escaped(row: Row) -> Row:
    return [
        cell.replace(_ESCAPE, f"{_ESCAPE}1").replace("\0", f"{_ESCAPE}0")
        if isinstance(cell, str)
        else cell
        for cell in row
    ]


def _unescaped(row: Row) -> Row:
    return [
        cell.replace(f"{_ESCAPE}0", "\0").replace(f"{_ESCAPE}1", _ESCAPE)
        if isinstance(cell, str)
        else cell
        for cell in row
    ]
