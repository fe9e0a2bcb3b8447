"""A zone's messages over MQTT, and a stopwatch from `placed` to the vehicle's trip."""

import asyncio
import random
import time
from itertools import count
from typing import NoReturn

from dispatch.links.connection import Connection
from dispatch.model.events import (
    Input,
    OrderCancelled,
    OrderPlaced,
    Pause,
    VehicleOnline,
    VehiclePosition,
)
from dispatch.model.places import Location
from dispatch.wire.client import decode_trip, encode_event
from dispatch.wire.topics import Topics

_MOVING_VEHICLES = 20
_TOPICS = Topics("main")


class Traffic:
    """Orders that are still cooking, paused vehicles on the move, and one that is free."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._messages = connection.messages()
        self._rng = random.Random(0)
        self._numbers = count()

    async def fill(self, open_orders: int) -> None:
        await self._connection.subscribe(_TOPICS.vehicle("free", "trip"))
        now = time.time()
        for vehicle in map(str, range(_MOVING_VEHICLES)):
            await self._send(VehicleOnline(at=now, vehicle=vehicle, location=self._place()))
            await self._send(Pause(at=now, vehicle=vehicle))
        for _ in range(open_orders):
            await self._send(self._order(ready_at=now + 7200))
        await self._send(VehicleOnline(at=now, vehicle="free", location=Location(x=0, y=0)))

    async def keep_moving(self) -> NoReturn:
        """So that every frame of the board has something new in it."""
        while True:
            await asyncio.sleep(1 / _MOVING_VEHICLES)
            vehicle = str(self._rng.randrange(_MOVING_VEHICLES))
            await self._send(
                VehiclePosition(at=time.time(), vehicle=vehicle, location=self._place())
            )

    async def time_orders(self, for_s: float) -> list[float]:
        seconds, until = [], time.monotonic() + for_s
        while time.monotonic() < until:
            # At random, so that orders do not fall into step with the board's frames.
            await asyncio.sleep(self._rng.uniform(0.05, 0.1))
            order, started = self._order(ready_at=time.time() - 1), time.perf_counter()
            await self._send(order)
            await self._trip_naming({order.id})
            seconds.append(time.perf_counter() - started)
            await self._send(OrderCancelled(at=time.time(), id=order.id))
            await self._trip_naming(set())
        return seconds

    async def _trip_naming(self, orders: set[str]) -> None:
        async for message in self._messages:
            self._connection.acknowledge(message)
            stops = decode_trip("free", message.payload)[0].stops
            if {order for stop in stops for order in stop.orders} == orders:
                return

    async def _send(self, event: Input) -> None:
        await self._connection.publish([encode_event(_TOPICS, event)])

    def _order(self, ready_at: float) -> OrderPlaced:
        order_id, note = f"A-{next(self._numbers)}", "Third floor, ring twice. " * 8
        return OrderPlaced(
            at=time.time(), id=order_id, location=self._place(), ready_at=ready_at, note=note
        )

    def _place(self) -> Location:
        return Location(x=self._rng.uniform(-2000, 2000), y=self._rng.uniform(-2000, 2000))
