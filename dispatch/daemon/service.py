"""Starting a zone's parts in order, and stopping them in the reverse."""

import asyncio
import signal
from collections.abc import AsyncIterator, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path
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
from dispatch.errors import InputError
from dispatch.links.mqtt import MqttLink
from dispatch.model.events import Reload
from dispatch.plugins.links import Link
from dispatch.store.journal import open_journal
from dispatch.tasks import cancel, first_of

log = structlog.get_logger()

_SETTLE_S = 3.0


@frozen
class Daemon:
    desk: Desk
    tasks: list["asyncio.Task[object]"]

    async def failure(self) -> None:
        """No part ends by itself. If one does, raise its error rather than limp on."""
        done, _ = await asyncio.wait(self.tasks, return_when=asyncio.FIRST_COMPLETED)
        done.pop().result()


@asynccontextmanager
async def running(config: Config) -> AsyncIterator[Daemon]:
    settings = config.settings
    async with AsyncExitStack() as stack:
        journal = stack.enter_context(
            open_journal(config.store_path, settings.zone, settings.store.checkpoint_every)
        )
        zone = Zone(config.rules, journal.recover())
        if problems := misfits(zone.state, config.rules):
            raise InputError(*problems)
        daemon = Daemon(Desk(config, zone, journal), [])
        _log_start(config, zone)

        def start(work: Coroutine[Any, Any, object]) -> None:
            daemon.tasks.append(asyncio.create_task(work))
            stack.push_async_callback(cancel, daemon.tasks[-1])

        if settings.mqtt.url is None:
            broker = EmbeddedBroker(config.broker, Path(f"{config.store_path}.broker"))
            stack.push_async_callback(broker.stop)
            await broker.start()
            start(broker.keep_running())
        for work in _link_work(config, daemon.desk):
            start(work)
        start(daemon.desk.serve())
        start(Planner(daemon.desk).serve())
        stack.push_async_callback(_settle, daemon.desk)
        yield daemon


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


def _link_work(config: Config, desk: Desk) -> list[Coroutine[Any, Any, object]]:
    all_ready = asyncio.Event()
    links: dict[str, Link] = {f"links.{name}": link.product for name, link in config.links.items()}
    links["mqtt"] = MqttLink(config, all_ready)
    ports = {name: LinkPort(desk) for name in links}

    async def watch_readiness() -> None:
        for port in ports.values():
            await port.ready.wait()
        all_ready.set()
        await asyncio.Future()

    return [watch_readiness(), *(keep_running(name, links[name], ports[name]) for name in links)]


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
