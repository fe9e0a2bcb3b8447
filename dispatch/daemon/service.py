"""Starting a zone's parts in order, and stopping them in the reverse."""

import asyncio
import signal
import time
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from typing import Any, NoReturn

import structlog
from attrs import evolve, frozen

from dispatch.config.load import Config
from dispatch.core.fit import misfits
from dispatch.core.zone import Zone
from dispatch.daemon.broker import EmbeddedBroker
from dispatch.daemon.desk import Desk
from dispatch.daemon.planner import Planner
from dispatch.daemon.port import LinkPort, keep_running
from dispatch.daemon.standby import stand_by
from dispatch.daemon.store import store_of
from dispatch.daemon.web_port import WebPort
from dispatch.errors import InputError
from dispatch.links.mqtt import MqttLink
from dispatch.model.events import Reload
from dispatch.plugins.links import Link
from dispatch.store.database import DeposedError, StoreError
from dispatch.store.journal import Journal
from dispatch.store.stores import Claim
from dispatch.tasks import cancel, first_of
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


@asynccontextmanager
async def running(config: Config) -> AsyncIterator[Daemon]:
    """One term as the zone's leader."""
    async with AsyncExitStack() as stack:
        yield await stack.enter_async_context(_leading(config, _Broker(config, stack)))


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
        broker, is_first = _Broker(config, stack), True
        while True:
            try:
                async with _leading(config, broker, is_first=is_first) as daemon:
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


@asynccontextmanager
async def _leading(
    config: Config, broker: "_Broker", *, is_first: bool = True
) -> AsyncIterator[Daemon]:
    if problems := config.settings.web.exposure():
        raise InputError(*problems)
    async with AsyncExitStack() as stack:
        claim = stack.enter_context(closing(store_of(config).claim()))
        journal = await stand_by(claim, config, is_first=is_first)
        desk = Desk(config, _recover(config, claim, journal), journal, claim.lapse)
        tasks: list[asyncio.Task[object]] = []

        def start(work: Coroutine[Any, Any, object]) -> None:
            tasks.append(asyncio.create_task(work))
            stack.push_async_callback(cancel, tasks[-1])

        await broker.start()
        links = _Links(config, desk)
        web = await stack.enter_async_context(serving(WebPort(desk, links.trouble), claim.links))
        for work in (web.feed.serve(), *links.work(), desk.serve(), Planner(desk).serve()):
            start(work)
        start(_watch(claim))
        stack.push_async_callback(_wind_down, desk, claim, tasks)
        yield Daemon(desk, [*tasks, *broker.tasks], web.url, links.trouble)


def _recover(config: Config, claim: Claim, journal: Journal) -> Zone:
    zone = Zone(config.rules, journal.recover())
    if problems := misfits(zone.state, config.rules):
        raise InputError(*problems)
    if journal.is_backup() or (claim.is_contested and journal.last_received_at()):
        journal.append([zone.take_over(time.time(), config.clock.now())])
    _log_start(config, zone)
    return zone


def _as_reloaded(first: Config, desk: Desk) -> Config:
    """Without the changes that wait for a restart."""
    latest, strategy = desk.config, desk.configured_strategy
    return evolve(first, rules=latest.rules, strategy=strategy, fallback=latest.fallback)


async def _watch(claim: Claim) -> NoReturn:
    while not (cause := claim.lapse()):  # noqa: ASYNC110
        await asyncio.sleep(_WATCH_EVERY_S)
    raise DeposedError(cause)


async def _reload_when(hung_up: asyncio.Event, desk: Desk) -> None:
    while await hung_up.wait():
        hung_up.clear()
        await desk.submit(Reload(at=desk.clock.now()))


class _Broker:
    """The embedded broker, if one is wanted. It holds senders' messages between terms too."""

    def __init__(self, config: Config, stack: AsyncExitStack) -> None:
        self.tasks: list[asyncio.Task[object]] = []
        self._config = config
        self._stack = stack

    async def start(self) -> None:
        config = self._config
        if config.settings.mqtt.url is None and not self.tasks:
            broker = EmbeddedBroker.of(config)
            self._stack.push_async_callback(broker.stop)
            await broker.start()
            self.tasks.append(asyncio.create_task(broker.keep_running()))
            self._stack.push_async_callback(cancel, *self.tasks)


class _Links:
    """The zone's links, each with its port."""

    def __init__(self, config: Config, desk: Desk) -> None:
        self._all_ready = asyncio.Event()
        self._mqtt = MqttLink(
            config, self._all_ready, lambda: desk.zone.rules.travel, desk.is_leading
        )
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


async def _wind_down(desk: Desk, claim: Claim, tasks: list["asyncio.Task[object]"]) -> None:
    """A leader finishes the group in hand. One that is deposed, or stuck, drops all at once."""
    if not (claim.lapse() or any(task.done() for task in tasks)):
        with suppress(TimeoutError):
            async with asyncio.timeout(_SETTLE_S):
                await desk.settle()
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
