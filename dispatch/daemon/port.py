"""Each link's queue of things to tell, and keeping the link running."""

import asyncio
from collections.abc import Callable, Sequence
from typing import NoReturn, TypeVar

import structlog

from dispatch.config.load import Config
from dispatch.core.turn import Turn
from dispatch.daemon.desk import Desk
from dispatch.errors import RunError
from dispatch.links.backoff import Backoff
from dispatch.model.events import Input
from dispatch.model.notices import Notice, OrderPurged, Rejection
from dispatch.model.orders import Order
from dispatch.model.trips import Trip
from dispatch.plugins.links import Link

log = structlog.get_logger()

T = TypeVar("T")

_LONGEST_QUEUE = 100_000
_ONE_OFFS_KEPT = 1000


class LinkPort:
    def __init__(self, desk: Desk, *, decodes: bool) -> None:
        """`decodes` says that the link's events come from our decoder, and need no checking."""
        self.zone = desk.config.settings.zone
        self.ready = asyncio.Event()
        self._desk = desk
        self._decodes = decodes
        self._queue: list[Notice] = []
        self._has_notices = asyncio.Event()
        self._fell_behind = False
        desk.listeners.append(self._enqueue)

    @property
    def config(self) -> Config:
        return self._desk.config

    async def look(self, view: Callable[[Turn], T]) -> T:
        return await self._desk.look(view)

    def now(self) -> float:
        return self._desk.clock.now()

    async def submit(
        self, item: Input | Rejection, on_stored: Callable[[], None] | None = None
    ) -> None:
        acknowledge = on_stored or (lambda: None)
        await self._desk.submit(item, lambda _: acknowledge(), is_decoded=self._decodes)

    async def notices(self) -> Sequence[Notice]:
        await self._has_notices.wait()
        await self._desk.may_speak()
        if self._fell_behind:
            await self.restate()
        self._has_notices.clear()
        notices, self._queue = self._queue, []
        return notices

    async def restate(self) -> None:
        await self._desk.restate(self._start_over)

    def mark_ready(self) -> None:
        self.ready.set()

    def _enqueue(self, notices: Sequence[Notice]) -> None:
        if len(self._queue) > _LONGEST_QUEUE:
            self._queue, self._fell_behind = self._one_offs(), True
        self._queue += notices
        if self._queue:
            self._has_notices.set()

    def _start_over(self, present: Sequence[Notice]) -> None:
        self._queue, self._fell_behind = self._one_offs(), False
        self._enqueue(present)

    def _one_offs(self) -> list[Notice]:
        """What restating would not tell again."""
        one_offs: list[Notice] = [
            n for n in self._queue if not isinstance(n, Order | Trip | OrderPurged)
        ]
        return one_offs[-_ONE_OFFS_KEPT:]


async def keep_running(name: str, link: Link, port: LinkPort) -> NoReturn:
    backoff = Backoff()
    while True:
        try:
            await link.run(port)
            log.error("link stopped; starting it again", link=name)
        except RunError:
            raise
        except Exception:
            log.exception("link failed; starting it again", link=name)
        await backoff.pause()
