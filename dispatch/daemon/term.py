"""One term as a zone's leader: starting its parts in order, and stopping them in the reverse."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, closing
from functools import partial
from typing import Any, NoReturn

import structlog
from attrs import frozen

from dispatch.config.load import Config
from dispatch.core.fit import misfits
from dispatch.core.zone import Zone
from dispatch.daemon.broker import EmbeddedBroker
from dispatch.daemon.desk import Desk
from dispatch.daemon.planner import Planner
from dispatch.daemon.preparations import Preparations
from dispatch.daemon.standby import stand_by
from dispatch.daemon.store import store_of
from dispatch.daemon.web_port import WebPort
from dispatch.daemon.zone_links import ZoneLinks
from dispatch.errors import InputError
from dispatch.store.database import DeposedError
from dispatch.store.journal import Journal
from dispatch.store.stores import Claim
from dispatch.tasks import cancel, ends_within
from dispatch.web.server import serving

log = structlog.get_logger()

_SETTLE_S = 3.0
_WATCH_EVERY_S = 0.05


@frozen
class Daemon:
    desk: Desk
    tasks: list["asyncio.Task[object]"]
    board_url: str
    trouble: Callable[[], str | None]
    """Why the zone is not online, if it is not."""

    async def failure(self) -> None:
        """No part ends by itself. If one does, raise its error rather than limp on."""
        done, _ = await asyncio.wait(self.tasks, return_when=asyncio.FIRST_COMPLETED)
        done.pop().result()


class Premises:
    """What outlasts a term. The embedded broker holds senders' messages between two."""

    def __init__(self, config: Config, stack: AsyncExitStack) -> None:
        self.preparations = Preparations()
        self.tasks: list[asyncio.Task[object]] = []
        self._config = config
        self._stack = stack

    async def start_broker(self) -> None:
        if self._config.settings.mqtt.url is None and not self.tasks:
            broker = EmbeddedBroker.of(self._config)
            self._stack.push_async_callback(broker.stop)
            await broker.start()
            self.tasks.append(asyncio.create_task(broker.keep_running()))
            self._stack.push_async_callback(cancel, *self.tasks)


@asynccontextmanager
async def leading(
    config: Config, premises: Premises, *, is_first: bool = True
) -> AsyncIterator[Daemon]:
    if problems := config.settings.web.exposure():
        raise InputError(*problems)
    async with AsyncExitStack() as stack:
        claim = stack.enter_context(closing(store_of(config).claim()))
        get_ready = partial(premises.preparations.start, config)
        journal = await stand_by(claim, config, get_ready, is_first=is_first)
        desk = Desk(config, _recover(config, claim, journal), journal, claim.lapse)
        tasks: list[asyncio.Task[object]] = []

        def start(work: Coroutine[Any, Any, object]) -> None:
            tasks.append(asyncio.create_task(work))
            stack.push_async_callback(cancel, tasks[-1])

        await premises.start_broker()
        links = ZoneLinks(config, desk, succeeds=claim.has_waited)
        web = await stack.enter_async_context(serving(WebPort(desk, links.trouble), claim.links))
        planner = Planner(desk, premises.preparations)
        for work in (web.feed.serve(), *links.work(), desk.serve(), planner.serve()):
            start(work)
        start(_watch(claim))
        stack.push_async_callback(_wind_down, desk, claim, tasks)
        yield Daemon(desk, [*tasks, *premises.tasks], web.url, links.trouble)


def _recover(config: Config, claim: Claim, journal: Journal) -> Zone:
    zone = Zone(config.rules, journal.recover())
    if problems := misfits(zone.state, config.rules):
        raise InputError(*problems)
    if journal.is_backup() or (claim.is_contested and journal.last_received_at()):
        journal.append([zone.take_over(time.time(), config.clock.now())])
    _log_start(config, zone)
    return zone


async def _watch(claim: Claim) -> NoReturn:
    while not (cause := claim.lapse()):  # noqa: ASYNC110
        await asyncio.sleep(_WATCH_EVERY_S)
    raise DeposedError(cause)


async def _wind_down(desk: Desk, claim: Claim, tasks: list["asyncio.Task[object]"]) -> None:
    """A leader finishes the group in hand. One that is deposed, or stuck, drops all at once."""
    is_sound = not (claim.lapse() or any(task.done() for task in tasks))
    if is_sound and await ends_within(_SETTLE_S, desk.settle()):
        return
    desk.close("the daemon is stopping")
    claim.interrupt()
    await cancel(*tasks)


def _log_start(config: Config, zone: Zone) -> None:
    log.info(
        "starting",
        zone=config.settings.zone,
        strategy=config.strategy.name,
        kitchens=len(config.rules.kitchens),
        store=config.store_name,
        epoch=zone.state.header.epoch,
        open_orders=len(zone.state.orders.open),
    )
