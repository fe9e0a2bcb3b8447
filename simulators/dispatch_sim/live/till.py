"""A simulated till: it places a day's orders on time and follows their statuses."""

import asyncio
import uuid
from collections import deque
from collections.abc import Callable, Iterable

import msgspec

from dispatch.config.load import Config
from dispatch.links.connection import Connection, connect, keep_connected
from dispatch.model.events import Input, OrderPlaced
from dispatch.tasks import first_of
from dispatch.wire.client import encode_event, read_timestamp, says_online
from dispatch.wire.outbound import StatusPayload
from dispatch.wire.topics import Topics
from dispatch_sim.days.day import Day

_REPEAT_WALL_S = 1.0
_ENDINGS = ("delivered", "cancelled", "failed", "rejected")


class Till:
    def __init__(self, config: Config, on_status: Callable[[StatusPayload], None]) -> None:
        self.daemon_online = asyncio.Event()
        self.all_finished = asyncio.Event()
        self.finished: set[str] = set()
        self._config = config
        self._topics = Topics(config.settings.zone)
        self._on_status = on_status
        self._unplaced: deque[OrderPlaced] = deque()
        self._changes: deque[Input] = deque()
        self._placed: dict[str, OrderPlaced] = {}
        self._unanswered: dict[str, float] = {}
        self._stirred = asyncio.Event()

    def open(self, day: Day) -> None:
        self._unplaced.extend(day.orders)
        self._changes.extend(day.later_messages())
        self._stirred.set()

    async def run(self) -> None:
        await keep_connected(self._config.broker, self._session)

    async def _session(self, on_up: Callable[[], None]) -> None:
        async with connect(self._config.broker, f"till-{uuid.uuid4().hex}") as connection:
            await connection.subscribe(self._topics.state, self._topics.all_statuses)
            on_up()
            await first_of(self._listen(connection), self._place(connection))

    async def _listen(self, connection: Connection) -> None:
        async for message in connection.messages():
            if message.topic.value != self._topics.state:
                self._take_status(message.payload, retained=message.retain)
            elif says_online(message.payload):
                self.daemon_online.set()
            connection.acknowledge(message)

    def _take_status(self, payload: bytes, *, retained: bool) -> None:
        try:
            status = msgspec.json.decode(payload, type=StatusPayload)
        except msgspec.DecodeError:
            return
        if status.id in self.finished or not self._is_ours(status, retained):
            return
        self._unanswered.pop(status.id, None)
        if status.status in _ENDINGS:
            self.finished.add(status.id)
        self._on_status(status)
        if not self._unplaced and len(self.finished) == len(self._placed):
            self.all_finished.set()

    def _is_ours(self, status: StatusPayload, retained: bool) -> bool:
        """An earlier run may have left the status of an order with the same id."""
        order = self._placed.get(status.id)
        if order is None or status.placed_at is None:
            return order is not None and not retained
        return abs(read_timestamp(status.placed_at) - (order.placed_at or order.at)) < 1

    async def _place(self, connection: Connection) -> None:
        """Repeat each order until it has a status, as the contract asks of a sender."""
        clock = self._config.clock
        # A status retained just as we subscribed may never come, and a repeat is answered.
        await self._send(connection, [o for o in self._placed if o not in self.finished])
        while True:
            self._stirred.clear()
            now = clock.now()
            while self._unplaced and self._unplaced[0].at <= now:
                order = self._unplaced.popleft()
                self._placed[order.id], self._unanswered[order.id] = order, now
            due = [order for order, at in self._unanswered.items() if at <= now]
            self._unanswered |= dict.fromkeys(due, now + _REPEAT_WALL_S * clock.speed)
            await self._send(connection, due)
            while self._changes and self._changes[0].at <= now:
                await connection.publish([encode_event(self._topics, self._changes[0])])
                self._changes.popleft()
            upcoming = [queue[0].at for queue in (self._unplaced, self._changes) if queue]
            await clock.wait(
                self._stirred, min([*upcoming, *self._unanswered.values()], default=None)
            )

    async def _send(self, connection: Connection, orders: Iterable[str]) -> None:
        await connection.publish([encode_event(self._topics, self._placed[o]) for o in orders])
