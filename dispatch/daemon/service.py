"""The daemon's life: leading its zone whenever it may, until a signal stops it."""

import asyncio
import signal
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import NoReturn

import structlog
from attrs import evolve

from dispatch.config.load import Config
from dispatch.daemon.desk import Desk
from dispatch.daemon.term import Daemon, Premises, leading
from dispatch.model.events import Reload
from dispatch.store.database import DeposedError, StoreError
from dispatch.tasks import first_of

log = structlog.get_logger()


@asynccontextmanager
async def running(config: Config) -> AsyncIterator[Daemon]:
    """One term as the zone's leader."""
    async with AsyncExitStack() as stack:
        yield await stack.enter_async_context(leading(config, Premises(config, stack)))


async def serve(config: Config) -> None:
    """Run until SIGINT or SIGTERM. SIGHUP reloads the config."""
    stop, hung_up = asyncio.Event(), asyncio.Event()
    loop = asyncio.get_running_loop()
    loop.add_signal_handler(signal.SIGINT, stop.set)
    loop.add_signal_handler(signal.SIGTERM, stop.set)
    loop.add_signal_handler(signal.SIGHUP, hung_up.set)
    await first_of(stop.wait(), _lead_whenever_possible(config, hung_up))
    log.info("stopped")


async def _lead_whenever_possible(config: Config, hung_up: asyncio.Event) -> NoReturn:
    async with AsyncExitStack() as stack:
        premises, is_first = Premises(config, stack), True
        while True:
            try:
                async with leading(config, premises, is_first=is_first) as daemon:
                    try:
                        await first_of(daemon.failure(), _reload_when(hung_up, daemon.desk))
                    finally:
                        config = _as_reloaded(config, daemon.desk)
            except DeposedError as error:
                log.error("no longer leading the zone", cause=str(error))
            except StoreError as error:
                if is_first:
                    raise
                log.error("could not take the zone over", cause=str(error))
                await asyncio.sleep(config.settings.store.lease_s)
            is_first = False


def _as_reloaded(first: Config, desk: Desk) -> Config:
    """Without the changes that wait for a restart."""
    latest, strategy = desk.config, desk.configured_strategy
    return evolve(first, rules=latest.rules, strategy=strategy, fallback=latest.fallback)


async def _reload_when(hung_up: asyncio.Event, desk: Desk) -> None:
    while await hung_up.wait():
        hung_up.clear()
        await desk.submit(Reload(at=desk.clock.now()))
