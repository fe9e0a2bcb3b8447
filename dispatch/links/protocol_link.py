"""What the links have in common that speak another protocol on the zone's broker."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Protocol, TypeVar, cast

from dispatch.api import Port
from dispatch.config.load import Config
from dispatch.core.turn import Turn
from dispatch.links.connection import Connection, client_name, connect, keep_connected

T = TypeVar("T")


class ZonePort(Port, Protocol):
    """The daemon's ports have more than the public `Port` promises."""

    @property
    def config(self) -> Config: ...

    async def look(self, view: Callable[[Turn], T]) -> T:
        """Read the zone at a moment when all of it is on disk."""


class ProtocolLink(ABC):
    """The broker keeps no session for it: a fresh message outdates any that were missed."""

    name: str

    async def run(self, port: Port) -> None:
        zone_port = cast(ZonePort, port)
        await keep_connected(zone_port.config.broker, partial(self._session, zone_port))

    @abstractmethod
    async def subscribe(self, connection: Connection) -> None: ...

    @abstractmethod
    async def serve(self, connection: Connection, port: ZonePort) -> None: ...

    async def _session(self, port: ZonePort, on_up: Callable[[], None]) -> None:
        config = port.config
        client_id, keepalive_s = client_name(self.name, port.zone), config.settings.mqtt.keepalive_s
        async with connect(config.broker, client_id, keepalive_s=keepalive_s) as connection:
            await self.subscribe(connection)
            port.mark_ready()
            on_up()
            await self.serve(connection, port)
