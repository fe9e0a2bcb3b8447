"""A connection to one zone's schema, made again after a failure."""

import os
import re
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import blake2s
from typing import Any

import psycopg
from attrs import field, frozen
from psycopg.conninfo import conninfo_to_dict

from dispatch.errors import InputError
from dispatch.store.database import LOCK_WAIT_S, StoreError

# Without these, a server that has vanished is waited for as long as the system likes.
_DEFAULTS = {
    "application_name": "dispatch",
    "connect_timeout": 10,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "tcp_user_timeout": 10_000,
}
_SETTINGS = f"""
    SET lock_timeout = {LOCK_WAIT_S * 1000:.0f};
    SET default_transaction_isolation = 'read committed';
    SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') = 'off'
"""


@frozen
class Address:
    url: str = field(repr=False)
    name: str
    """What to call the database, with no password."""
    zone: str

    @property
    def schema(self) -> str:
        """A zone's id may be any text, but this needs no quotes and fits in 63 bytes."""
        if re.fullmatch(r"[a-z0-9_]{1,40}", self.zone):
            return f"dispatch_{self.zone}"
        legible = re.sub(r"[^a-z0-9]", "_", self.zone.lower())[:30]
        return f"dispatch${legible}_{blake2s(self.zone.encode(), digest_size=8).hexdigest()}"


class Session:
    def __init__(self, address: Address) -> None:
        self.address = address
        self._connection: psycopg.Connection[Any] | None = None
        try:
            self._parameters: dict[str, Any] = _DEFAULTS | conninfo_to_dict(address.url)
        except (psycopg.Error, UnicodeError):
            # The error would quote the URL, password and all.
            raise InputError(
                "store.url: PostgreSQL cannot read it; check the names of its parameters, "
                "and in a password write % as %25 and a space as %20"
            ) from None
        self._parameters["client_encoding"] = "utf8"

    @property
    def connection(self) -> psycopg.Connection[Any]:
        if self._connection is None or self._connection.closed:
            self._connection = psycopg.connect(**self._parameters, autocommit=True)
            self._connection.execute(f"SET search_path = {self.address.schema}; {_SETTINGS}")
        return self._connection

    @contextmanager
    def explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except (psycopg.Error, OSError, ValueError) as error:
            # Only the first line, as the rest may quote a row, with a customer's address in it.
            cause = " ".join(str(error).partition("\n")[0].split())
            self.close()
            raise StoreError(f"cannot {action} the journal {self.address.name}: {cause}") from None

    def interrupt(self) -> None:
        """From another thread, fail the statement in hand, even if the server has hung."""
        if connection := self._connection:
            with (
                suppress(psycopg.Error, OSError),
                socket.socket(fileno=os.dup(connection.fileno())) as twin,
            ):
                twin.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
