"""What has been heard from one robot, and whether it can still be heard."""

from dispatch.links.vda5050.presence import Absence
from dispatch.links.vda5050.state import ConnectionState, State
from dispatch.links.vda5050.topics import Address

_FAREWELLS = {"OFFLINE": "it signed off", "HIBERNATING": "it is hibernating"}


class Contact:
    def __init__(self, address: Address, version: str, silence_s: float, now: float) -> None:
        self.address = address
        self.version = version
        self.state: State | None = None
        self.is_fresh = False
        """The state is of this connection, so it can be acted on."""
        self.silent_at = now + silence_s
        self._silence_s = silence_s
        self._latest: State | None = None
        """The latest of any connection."""
        self._parting: ConnectionState | None = None

    @property
    def has_reported(self) -> bool:
        return self._latest is not None

    def hear_state(self, address: Address, state: State, now: float) -> None:
        if self._latest and now < self.silent_at and state.precedes(self._latest):
            return
        self.address, self.version = address, state.version
        self.state = self._latest = state
        # The two topics differ in QoS, so a robot's last state may come after its farewell.
        if self._parting is None or state.timestamp > self._parting.timestamp:
            self._parting, self.is_fresh = None, True
            self.silent_at = now + self._silence_s

    def hear_connection(self, address: Address, message: ConnectionState, now: float) -> None:
        if message.connection_state == "ONLINE":
            self.address, self.version = address, message.version
            self._parting, self.state, self.is_fresh = None, None, False
            self.silent_at = now + self._silence_s
        elif address == self.address:
            self._parting, self.is_fresh = message, False

    def absence(self, now: float) -> Absence | None:
        if self._parting is not None:
            farewell = _FAREWELLS.get(self._parting.connection_state)
            return Absence(farewell or "its connection broke", is_lasting=farewell is not None)
        return Absence("it has fallen silent") if now >= self.silent_at else None
