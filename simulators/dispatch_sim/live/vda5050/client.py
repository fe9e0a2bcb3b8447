"""A simulated robot on a connection of its own."""

import asyncio
import uuid
from collections.abc import Callable

from dispatch.config.load import Config
from dispatch.links.connection import Connection, connect, keep_connected
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.tasks import first_of
from dispatch.wire.encode import Message
from dispatch_sim.live.vda5050.robot import SimRobot
from dispatch_sim.vehicle import SimVehicle

_STATE_EVERY_S = 15.0
_STATE_AT_MOST_EVERY_WALL_S = 1.0


class RobotClient:
    """Its serial number is its vehicle's id, and it reads its actions from `[links.vda5050]`."""

    def __init__(self, vehicle: SimVehicle, config: Config, version: str = "2.1.0") -> None:
        link = config.links.get("vda5050")
        given = link.options if link else None
        options = given if isinstance(given, Vda5050Options) else Vda5050Options()
        self.vehicle = vehicle
        self._robot = SimRobot(vehicle, config.rules, options, version)
        self._config = config
        self._clock = config.clock
        self._stirred = asyncio.Event()
        self._leaving = False

    async def run(self) -> None:
        """Work each shift, until the last is over or `leave` is called."""
        while not self._leaving and (wake_at := self.vehicle.next_at()) is not None:
            await self._clock.wait(self._stirred, wake_at)
            self._stirred.clear()
            self._robot.states(self._clock.now())
            if self._robot.is_at_work and not self._leaving:
                await keep_connected(self._config.broker, self._session)

    def leave(self) -> None:
        self._leaving = True
        self._stirred.set()

    async def _session(self, on_up: Callable[[], None]) -> None:
        robot, now = self._robot, self._clock.now
        will = robot.last_will(now())
        async with connect(self._config.broker, f"sim-{uuid.uuid4().hex}", will=will) as connection:
            await connection.subscribe(*robot.topics_heard, qos=0)
            await connection.publish([robot.connection("ONLINE", now())])
            on_up()
            await first_of(self._listen(connection), self._drive(connection))
            await connection.publish([robot.connection("OFFLINE", now())])

    async def _listen(self, connection: Connection) -> None:
        async for message in connection.messages():
            self._robot.hear(Message(message.topic.value, message.payload), self._clock.now())
            self._stirred.set()

    async def _drive(self, connection: Connection) -> None:
        every_s = max(_STATE_EVERY_S, _STATE_AT_MOST_EVERY_WALL_S * self._clock.speed)
        routine_at = self._clock.now()
        while True:
            self._stirred.clear()
            now = self._clock.now()
            if is_routine := now >= routine_at:
                routine_at = now + every_s
            await connection.publish(self._robot.states(now, is_routine=is_routine), qos=0)
            if self._leaving or not self._robot.is_at_work:
                return
            wake_at = min(self.vehicle.next_at() or routine_at, routine_at)
            await self._clock.wait(self._stirred, wake_at)
