"""The right to lead a zone, which lapses unless it is renewed.

The server's clock says when another may take it. The holder counts from before it asked, so by
its own clock the lease ends first, and no two clocks need agree on the time of day.
"""

import math
import os
import secrets
import socket
import threading
import time
from contextlib import suppress

from dispatch.store.database import StoreError
from dispatch.store.postgres import schema
from dispatch.store.postgres.session import Address, Session

_RENEWALS_PER_LEASE = 6
_RELEASE_WAIT_S = 2.0
# Each statement commits by itself, so a holder that freezes holds no lock on the lease.
_EXTEND = "UPDATE lease SET holder = %(me)s, expires_at = now() + make_interval(secs => %(s)s)"


class Lease:
    def __init__(self, address: Address, length_s: float) -> None:
        self.holder = f"{socket.gethostname()}, process {os.getpid()} ({secrets.token_hex(4)})"
        self._session = Session(address)
        self._length_s = length_s
        self._held_until = -math.inf
        self._trouble: str | None = None
        self._lapse: str | None = None
        self._is_wanted_back = threading.Event()
        # A thread of its own, so that a busy event loop does not cost the zone its leader.
        self._keeper = threading.Thread(target=self._keep, name="lease", daemon=True)

    def take(self) -> str | None:
        """Take it and keep it renewed, or else say who has it."""
        with self._session.explained("open"):
            schema.lay_foundation(self._session)
            schema.version_of(self._session)
            if not self._extend("holder = %(me)s OR expires_at <= now()"):
                ((holder,),) = self._session.connection.execute("SELECT holder FROM lease")
                return str(holder)
        self._keeper.start()
        return None

    def lapse(self) -> str | None:
        """Why it can no longer be relied on, if that is so. A late renewal does not undo it."""
        if self._lapse is None and _now() >= self._held_until:
            self._lapse = self._trouble or f"the lease was not renewed within {self._length_s:g} s"
        return self._lapse

    def release(self) -> None:
        """Let a standby in at once. If the server does not answer, the lease just runs out."""
        self._is_wanted_back.set()
        if self._keeper.ident is None:
            self._session.close()
        else:
            self._keeper.join(_RELEASE_WAIT_S)

    def _keep(self) -> None:
        while not self._is_wanted_back.wait(self._length_s / _RENEWALS_PER_LEASE):
            try:
                self._renew()
            except StoreError as error:
                self._trouble = str(error)
        self._held_until = -math.inf
        with suppress(StoreError), self._session.explained("release"):
            statement = "UPDATE lease SET expires_at = now() WHERE holder = %s"
            self._session.connection.execute(statement, [self.holder])
        self._session.close()

    def _renew(self) -> None:
        with self._session.explained("renew the lease on"):
            if self._extend("holder = %(me)s"):
                self._trouble = None
            else:
                self._trouble, self._held_until = "another daemon has the lease", -math.inf

    def _extend(self, condition: str) -> bool:
        connection, asked_at = self._session.connection, _now()
        values = {"me": self.holder, "s": self._length_s}
        if is_ours := bool(connection.execute(f"{_EXTEND} WHERE {condition}", values).rowcount):
            self._held_until = asked_at + self._length_s
        return is_ours


def _now() -> float:
    """Linux's usual monotonic clock stands still while the machine sleeps."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))
