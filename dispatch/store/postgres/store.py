"""Reading a zone in PostgreSQL, and becoming its one writer."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from dispatch.errors import InputError
from dispatch.store.database import DeposedError
from dispatch.store.journal import Journal
from dispatch.store.postgres import schema
from dispatch.store.postgres.lease import Lease
from dispatch.store.postgres.session import Address, Session
from dispatch.store.postgres.tables import Postgres

_HOLDS_LEASE = "EXISTS (SELECT FROM lease WHERE holder = %s)"
# A leader that froze in mid-transaction still has the fence locked. Readers take no such lock.
_EVICT = f"""
    SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE datname = current_database() AND relation = 'meta'::regclass AND {_HOLDS_LEASE}
    AND mode IN ('RowShareLock', 'RowExclusiveLock') AND pid <> pg_backend_pid()
"""


class PostgresStore:
    def __init__(self, address: Address, checkpoint_every: int, lease_s: float) -> None:
        self.links = _Links(address)
        self._address = address
        self._checkpoint_every = checkpoint_every
        self._lease_s = lease_s

    def claim(self) -> "PostgresClaim":
        return PostgresClaim(self._address, self._checkpoint_every, self._lease_s)

    @contextmanager
    def read(self) -> Iterator[Journal]:
        with closing(Session(self._address)) as session:
            with session.explained("open"):
                if not schema.version_of(session):
                    where = f"of zone {self._address.zone!r} in {self._address.name}"
                    raise InputError(f"there is no journal {where}; give the daemon's --config")
            yield Journal(Postgres(session))


class PostgresClaim:
    # Even after a clean stop: a database restored by its own tools bears no mark of that.
    is_contested = True

    def __init__(self, address: Address, checkpoint_every: int, lease_s: float) -> None:
        self._lease = Lease(address, lease_s)
        self._session = Session(address)
        self._has_lease = self.has_waited = False
        self._journal = Journal(Postgres(self._session, self._lease.holder), checkpoint_every)
        self.links = _Links(address, self._lease.holder)

    def attempt(self) -> Journal | str:
        if not self._has_lease and (holder := self._lease.take()):
            self.has_waited = True
            return f"the zone is led by {holder}"
        self._has_lease = True
        with self._session.explained("take over"):
            self._move_fence()
        return self._journal

    def lapse(self) -> str | None:
        return self._lease.lapse()

    def interrupt(self) -> None:
        self._session.interrupt()

    def close(self) -> None:
        self._session.close()
        self._lease.release()

    def _move_fence(self) -> None:
        connection, me = self._session.connection, self._lease.holder
        if schema.version_of(self._session):
            connection.execute(_EVICT, [me])
        schema.migrate(self._session)
        statement = f"UPDATE meta SET writer = %s WHERE {_HOLDS_LEASE}"
        if not connection.execute(statement, [me, me]).rowcount:
            raise DeposedError("another daemon has the lease")


class _Links:
    """In the database, so that a standby honours them. Each use has a connection to itself."""

    def __init__(self, address: Address, writer: str | None = None) -> None:
        self.name = f"the record of links in {address.name}"
        self._address = address
        self._writer = writer

    def read(self) -> bytes | None:
        with closing(Session(self._address)) as session, (db := Postgres(session)).reading():
            data: bytes | None = db.run("SELECT links FROM meta")[0][0]
            return data

    def write(self, data: bytes) -> None:
        with closing(Session(self._address)) as session:
            db = Postgres(session, self._writer)
            with db.writing():
                db.run("UPDATE meta SET links = ?", data)
