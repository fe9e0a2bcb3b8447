"""The web server's end of the daemon."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from dispatch.config.load import Config
from dispatch.core.turn import Turn
from dispatch.daemon.desk import Desk
from dispatch.model.events import Input
from dispatch.model.notices import Rejection
from dispatch.web.backend import Answer, Commit

T = TypeVar("T")


class WebPort:
    def __init__(self, desk: Desk, link_trouble: Callable[[], str | None]) -> None:
        self._desk = desk
        self._link_trouble = link_trouble

    @property
    def config(self) -> Config:
        return self._desk.config

    @property
    def configured_strategy(self) -> str:
        return self._desk.configured_strategy.name

    async def ask(self, item: Input | Rejection) -> Answer:
        answers: asyncio.Queue[Answer] = asyncio.Queue()
        await self._desk.submit(item, answers.put_nowait, is_decoded=True)
        return await answers.get()

    async def look(self, view: Callable[[Turn], T]) -> T:
        return await self._desk.look(view)

    async def switch_strategy(self, name: str) -> str:
        # Shielded, since a commit that its caller gave up on must still be told.
        return await asyncio.shield(self._desk.switch_strategy(name))

    def watch(self, watcher: Callable[[Commit], None]) -> None:
        self._desk.watchers.append(watcher)

    def troubles(self) -> list[str]:
        return list(filter(None, (self._desk.store_trouble, self._link_trouble())))
