"""A link connects a running zone to the outside: a broker, a protocol, a till."""

from collections.abc import Callable, Sequence
from typing import Protocol

from dispatch.model.events import Input
from dispatch.model.notices import Notice, Rejection


class Port(Protocol):
    """One link's end of the daemon."""

    @property
    def zone(self) -> str: ...

    def now(self) -> float:
        """The zone's clock, in epoch seconds."""

    async def submit(
        self, item: Input | Rejection, on_stored: Callable[[], None] | None = None
    ) -> None:
        """Queue an event, or the refusal of an unreadable message.

        `on_stored` is called once the effects are on disk. Acknowledge the message only then.
        """

    async def notices(self) -> Sequence[Notice]:
        """Wait for the next things to tell. They are already on disk."""

    async def restate(self) -> None:
        """Have `notices` give the present trips and orders anew, as after a reconnection."""

    def mark_ready(self) -> None:
        """Say that this link is listening. The zone is online once all links have."""


class Link(Protocol):
    async def run(self, port: Port, /) -> None:
        """Serve until cancelled. A link that raises is run again after a pause."""
