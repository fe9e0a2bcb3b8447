"""Starting a zone's parts in order, and stopping them in the reverse."""

import asyncio
import signal
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import Any

import structlog
from attrs import frozen

from dispatch.config.load import Config
from dispatch.core.fit import misfits
from dispatch.core.zone import Zone
from dispatch.daemon.broker import EmbeddedBroker
from dispatch.daemon.desk import Desk
from dispatch.daemon.planner import Planner
from dispatch.daemon.port import LinkPort, keep_running
from dispatch.daemon.web_port import WebPort
from dispatch.errors import InputError
from dispatch.links.mqtt import MqttLink
from dispatch.model.events import Reload
from dispatch.plugins.links import Link
from dispatch.store.journal import open_journal
from dispatch.tasks import cancel, first_of
from dispatch.web.server import serving

log = structlog.get_logger()

_SETTLE_S = 3.0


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


@asynccontextmanager
async def running(config: Config) -> AsyncIterator[Daemon]:
    settings = config.settings
    if problems := settings.web.exposure():
        raise InputError(*problems)
    async with AsyncExitStack() as stack:
        journal = stack.enter_context(
            open_journal(config.store_path, settings.zone, settings.store.checkpoint_every)
        )
        zone = Zone(config.rules, journal.recover())
        if problems := misfits(zone.state, config.rules):
            raise InputError(*problems)
        desk = Desk(config, zone, journal)
        tasks: list[asyncio.Task[object]] = []
        _log_start(config, zone)

        def start(work: Coroutine[Any, Any, object]) -> None:
            tasks.append(asyncio.create_task(work))
            stack.push_async_callback(cancel, tasks[-1])

        if settings.mqtt.url is None:
            broker = EmbeddedBroker.of(config)
            stack.push_async_callback(broker.stop)
            await broker.start()
            start(broker.keep_running())
        links = _Links(config, desk)
        web = await stack.enter_async_context(serving(WebPort(desk, links.trouble)))
        for work in (web.feed.serve(), *links.work(), desk.serve(), Planner(desk).serve()):
            start(work)
        stack.push_async_callback(_settle, desk)
        yield Daemon(desk, tasks, web.url, links.trouble)


async def serve(config: Config) -> None:
    """Run until SIGINT or SIGTERM. SIGHUP reloads the config."""
    stop, hung_up = asyncio.Event(), asyncio.Event()
    loop = asyncio.get_running_loop()
    loop.add_signal_handler(signal.SIGINT, stop.set)
    loop.add_signal_handler(signal.SIGTERM, stop.set)
    loop.add_signal_handler(signal.SIGHUP, hung_up.set)
    async with running(config) as daemon:
        await first_of(stop.wait(), daemon.failure(), _reload_when(hung_up, daemon.desk))
    log.info("stopped")


async def _reload_when(hung_up: asyncio.Event, desk: Desk) -> None:
    while await hung_up.wait():
        hung_up.clear()
        await desk.submit(Reload(at=desk.clock.now()))


class _Links:
    """The zone's links, each with its port."""

    def __init__(self, config: Config, desk: Desk) -> None:
        self._all_ready = asyncio.Event()
        self._mqtt = MqttLink(config, self._all_ready, lambda: desk.zone.rules.travel)
        self._links: dict[str, tuple[Link, LinkPort]] = {
            f"links.{name}": (link.product, LinkPort(desk, decodes=False))
            for name, link in config.links.items()
        }
        self._links["mqtt"] = self._mqtt, LinkPort(desk, decodes=True)

    def work(self) -> list[Coroutine[Any, Any, object]]:
        links = (keep_running(name, link, port) for name, (link, port) in self._links.items())
        return [self._watch_readiness(), *links]

    def trouble(self) -> str | None:
        if not self._mqtt.is_connected:
            return "the MQTT broker cannot be reached"
        late = [name for name, (_, port) in self._links.items() if not port.ready.is_set()]
        return f"{late[0]} is not yet listening" if late else None

    async def _watch_readiness(self) -> None:
        for _, port in self._links.values():
            await port.ready.wait()
        self._all_ready.set()
        await asyncio.Future()


async def _settle(desk: Desk) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(_SETTLE_S):
            await desk.settle()


def _log_start(config: Config, zone: Zone) -> None:
    log.info(
        "starting",
        zone=config.settings.zone,
        strategy=config.strategy.name,
        kitchens=len(config.rules.kitchens),
        store=str(config.store_path),
        open_orders=len(zone.state.orders.open),
    )
