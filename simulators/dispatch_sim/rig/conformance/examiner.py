"""Sending one vehicle made-up trips, and waiting for what it says."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any, TypeVar

import msgspec

from dispatch.config.load import Config
from dispatch.links.connection import Connection
from dispatch.model.events import Input, VehicleOnline
from dispatch.model.notices import Rejection
from dispatch.model.places import Location
from dispatch.model.quantities import JsonObject
from dispatch.times import format_time
from dispatch.wire.encode import Message, plain
from dispatch.wire.topics import Topics
from dispatch_sim.rig.recording import fresh_epoch
from dispatch_sim.rig.scenario import Conformance

T = TypeVar("T")


class BreachError(Exception):
    """The vehicle broke the rule under test."""


class Examiner:
    """Every stop is where the vehicle stands, so that nothing has to move."""

    def __init__(self, vehicle: str, line: Connection, config: Config, limits: Conformance) -> None:
        self.vehicle = vehicle
        self.limits = limits
        self.clock = config.clock
        self.epoch, self.revision = fresh_epoch(), 10
        self.heard: list[Input] = []
        """Since the last `begin`."""
        self.flaws: list[str] = []
        self.place: Location | None = None
        self._line = line
        self._topic = Topics(config.settings.zone).vehicle(vehicle, "trip")
        self._numbers = count(1)
        self._news = asyncio.Event()

    def hear(self, item: Input | Rejection, qos: int) -> None:
        if qos == 0:
            self.flaws.append("a message came at QoS 0")
        if isinstance(item, Rejection):
            self.flaws.append(item.text)
            return
        self.flaws += item.warnings
        self.heard.append(item)
        if isinstance(item, VehicleOnline):
            self.place = self.place or item.location
        self._news.set()

    async def begin(self) -> None:
        """Leave the last rule's trip behind."""
        await self.send()
        self.heard.clear()

    def stop(self, kind: str, *, held_s: float = 0, **fields: Any) -> JsonObject:
        """A drop-off is for the bag of the stop before it. `held_s` is in real seconds."""
        number = next(self._numbers)
        orders = [f"test-{number - (kind == 'dropoff')}"]
        stop = {"stop": f"s{self.epoch}-{number}", "kind": kind, "orders": orders, **fields}
        if held_s:
            stop["not_before"] = format_time(self.clock.now() + held_s * self.clock.speed)
        return stop | {"location": plain(self.place)}

    async def send(self, *stops: JsonObject, revision: int | None = None, **fields: Any) -> None:
        self.revision += revision is None
        trip = {"trip": "test", "epoch": self.epoch, "revision": revision or self.revision}
        payload = msgspec.json.encode(trip | {"stops": stops} | fields)
        await self._line.publish([Message(self._topic, payload, retain=True)])

    def said(self, kind: type[T], *stops: JsonObject) -> list[T]:
        events = (event for event in self.heard if isinstance(event, kind))
        ids = [stop["stop"] for stop in stops]
        return [event for event in events if not ids or getattr(event, "stop", None) in ids]

    async def expect(
        self, found: Callable[[], object], lacking: str, wait_s: float | None = None
    ) -> float:
        """Wait until something is `found`, and return how many real seconds that took."""
        since, wait_s = time.monotonic(), wait_s or self.limits.patience_s
        with suppress(TimeoutError):
            async with asyncio.timeout(wait_s):
                while not found():
                    self._news.clear()
                    await self._news.wait()
        if not found():
            raise BreachError(f"{lacking} within {wait_s:g} s")
        return time.monotonic() - since
