"""Master control on the zone's broker."""

import asyncio

from dispatch.core.turn import Turn
from dispatch.links.connection import Connection
from dispatch.links.protocol_link import ProtocolLink, ZonePort
from dispatch.links.vda5050.master import Incoming, Master
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.model.notices import Alert
from dispatch.model.trips import Trip
from dispatch.tasks import first_of
from dispatch.wire.encode import Message


class Vda5050Link(ProtocolLink):
    name = "vda5050"

    def __init__(self, options: Vda5050Options) -> None:
        self._options = options

    async def subscribe(self, connection: Connection) -> None:
        roots = [f"{interface}/+/+/+" for interface in dict.fromkeys(self._options.interfaces)]
        await connection.subscribe(*(f"{root}/state" for root in roots), qos=0)
        await connection.subscribe(*(f"{root}/connection" for root in roots))

    async def serve(self, connection: Connection, port: ZonePort) -> None:
        config = port.config
        master = Master(self._options, config.rules, await port.look(_trips), config.clock.speed)
        await _Session(master, connection, port).run()


class _Session:
    def __init__(self, master: Master, connection: Connection, port: ZonePort) -> None:
        self._master = master
        self._connection = connection
        self._port = port
        self._inbox: list[Incoming] = []
        self._stirred = asyncio.Event()

    async def run(self) -> None:
        await first_of(self._hear_robots(), self._hear_zone(), self._control())

    async def _hear_robots(self) -> None:
        async for message in self._connection.messages():
            self._connection.acknowledge(message)
            self._inbox.append(Message(message.topic.value, message.payload, message.retain))
            self._stirred.set()

    async def _hear_zone(self) -> None:
        while True:
            self._inbox += [n for n in await self._port.notices() if isinstance(n, Trip | Alert)]
            if self._inbox:
                self._stirred.set()

    async def _control(self) -> None:
        master, port = self._master, self._port
        while True:
            await port.config.clock.wait(self._stirred, master.wake_at)
            self._stirred.clear()
            items, self._inbox = self._inbox, []
            master.follow(port.config.rules)
            # On the event loop, a routing server's paths would be mere straight lines.
            outgoing = await asyncio.to_thread(master.handle, items, port.now())
            for each in outgoing:
                if not isinstance(each, Message):
                    await port.submit(each)
            await self._connection.publish([m for m in outgoing if isinstance(m, Message)], qos=0)


def _trips(turn: Turn) -> list[Trip]:
    return [turn.state.trip_of(vehicle) for vehicle in turn.state.vehicles]
