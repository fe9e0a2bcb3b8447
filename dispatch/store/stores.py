"""A zone's store, whichever database it is in: anyone may read it, and one may write it."""

from contextlib import AbstractContextManager, ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol

from dispatch.errors import InputError
from dispatch.store.journal import Journal, open_journal, read_journal
from dispatch.store.links import Links, LinksFile


class Claim(Protocol):
    """One bid to be the zone's writer and, once that is won, one term as such."""

    is_contested: bool
    """The daemon before may still be about, or have known more than the journal now holds."""
    has_waited: bool
    """Another daemon of this store was seen to lead the zone."""

    @property
    def links(self) -> Links: ...

    def attempt(self) -> Journal | str:
        """The journal to write, or else what to wait for before another attempt."""

    def lapse(self) -> str | None:
        """Why the term is over, if it is. It never blocks."""

    def interrupt(self) -> None:
        """Fail a write that another thread may be stuck in."""

    def close(self) -> None: ...


class Store(Protocol):
    @property
    def links(self) -> Links:
        """To be read only."""

    def read(self) -> AbstractContextManager[Journal]: ...

    def claim(self) -> Claim: ...


class FileStore:
    def __init__(self, path: Path, zone: str, checkpoint_every: int = 1000) -> None:
        self.links = LinksFile.beside(path)
        self._path = path
        self._zone = zone
        self._checkpoint_every = checkpoint_every

    def read(self) -> AbstractContextManager[Journal]:
        if not self._path.exists():
            raise InputError(f"there is no journal at {self._path}; give the daemon's --config")
        return read_journal(self._path, self._zone)

    def claim(self) -> Claim:
        return _FileClaim(open_journal(self._path, self._zone, self._checkpoint_every), self.links)


class _FileClaim:
    """A file has no standby: a second writer is refused, and the first is never deposed."""

    is_contested = has_waited = False

    def __init__(self, opening: AbstractContextManager[Journal], links: Links) -> None:
        self.links = links
        self._stack = ExitStack()
        self._journal = self._stack.enter_context(opening)

    def attempt(self) -> Journal:
        return self._journal

    def lapse(self) -> None:
        pass

    def interrupt(self) -> None:
        pass

    def close(self) -> None:
        self._stack.close()


def postgres_store(url: str, name: str, zone: str, checkpoint_every: int, lease_s: float) -> Store:
    if find_spec("psycopg") is None:
        raise InputError("store.url: for PostgreSQL, pip install '.[postgres]' in the clone")
    from dispatch.store.postgres.session import Address
    from dispatch.store.postgres.store import PostgresStore

    return PostgresStore(Address(url, name, zone), checkpoint_every, lease_s)
