"""A simulated robot on a connection of its own."""

import asyncio
import math
import uuid
from collections.abc import Callable

from dispatch.config.load import Config
from dispatch.links.connection import Connection, connect, keep_connected
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.tasks import first_of
from dispatch.wire.encode import Message
from dispatch_sim.faults.luck import Luck
from dispatch_sim.faults.vehicle import FaultyVehicle
from dispatch_sim.live.vda5050.aerial import Aerial
from dispatch_sim.live.vda5050.robot import SimRobot
from dispatch_sim.vehicle import SimVehicle

_STATE_AT_MOST_EVERY_WALL_S = 1.0
# Nothing acknowledges a state, so the last one of a shift is said several times.
_PARTING_STATES = 4


class RobotClient:
    """Its serial number is its vehicle's id, and it reads its actions from `[links.vda5050]`."""

    def __init__(self, vehicle: SimVehicle, config: Config, version: str = "2.1.0") -> None:
        link = config.links.get("vda5050")
        given = link.options if link else None
        options = given if isinstance(given, Vda5050Options) else Vda5050Options()
        luck = vehicle.wire_up() if isinstance(vehicle, FaultyVehicle) else Luck((), "", 0, 0)
        self.vehicle = vehicle
        self._robot = SimRobot(vehicle, config.rules, options, version)
        self._aerial = Aerial(self._robot, luck)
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
        will = self._aerial.connect(self._clock.now())
        async with connect(self._config.broker, f"sim-{uuid.uuid4().hex}", will=will) as connection:
            await connection.subscribe(*self._robot.topics_heard, qos=0)
            on_up()
            await first_of(self._listen(connection), self._report(connection))
            await connection.publish([self._robot.connection("OFFLINE", self._clock.now())])

    async def _listen(self, connection: Connection) -> None:
        async for message in connection.messages():
            self._aerial.hear(Message(message.topic.value, message.payload), self._clock.now())
            self._stirred.set()

    async def _report(self, connection: Connection) -> None:
        position_s = self._config.settings.simulation.position_s
        every_s = max(position_s, _STATE_AT_MOST_EVERY_WALL_S * self._clock.speed)
        routine_at, states_left = self._clock.now(), _PARTING_STATES
        while states_left and not self._leaving:
            self._stirred.clear()
            now = self._clock.now()
            if is_routine := now >= routine_at:
                routine_at = now + every_s
            states = self._aerial.states(now, is_routine=is_routine)
            await connection.publish(self._aerial.connection_news(now))
            await connection.publish(states, qos=0)
            states_left = _PARTING_STATES if self._robot.is_at_work else states_left - is_routine
            due_at = min(self.vehicle.next_at() or math.inf, self._aerial.next_at(), routine_at)
            await self._clock.wait(self._stirred, due_at if states_left else now)
