"""What a journal needs of a database, and the ways in which that can fail."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeAlias

from dispatch.errors import RunError

Row: TypeAlias = Sequence[Any]

LOCK_WAIT_S = 1.0


class StoreError(RunError):
    """The journal cannot be read or written. It may be worth trying again."""


class DeposedError(RunError):
    """The zone may have another writer by now, so what this one remembers of it is void."""


class Database(Protocol):
    """One zone's tables. Statements mark their parameters with `?`, and need a transaction."""

    def reading(self) -> AbstractContextManager[None]:
        """A transaction that sees one moment. Whatever fails in it is a StoreError."""

    def writing(self) -> AbstractContextManager[None]:
        """A transaction that is on disk when it ends. Whatever fails in it is a StoreError."""

    def run(self, statement: str, *values: object) -> list[Row]: ...

    def stream(self, query: str, *values: object) -> Iterator[Row]:
        """For more rows than should be in memory at once."""

    def insert(self, table: str, rows: Iterable[Row]) -> None: ...

    def forget(self, until: float) -> None:
        """Drop the entries received up to then. Some may stay as blanks, of type and kind ''."""

    def scrub(self) -> bool:
        """Outside a transaction, wipe what is left of deleted rows. False means try later."""


def check_version(version: int, latest: int) -> None:
    if version > latest:
        raise ValueError(
            f"it has schema version {version}, and this release reads up to {latest}; upgrade"
        )
