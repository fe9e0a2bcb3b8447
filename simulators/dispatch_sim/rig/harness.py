"""What the pytest fixtures give. It runs in a thread, so a test may be plain or async."""

import asyncio
import threading
import time
from collections.abc import Callable, Coroutine, Iterator, Sequence
from contextlib import AsyncExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from attrs import frozen

from dispatch.config.addresses import BrokerAddress
from dispatch.config.load import load_config
from dispatch.config.sources import Sources, Table
from dispatch.daemon.broker import EmbeddedBroker, free_port
from dispatch.daemon.service import running
from dispatch.model.events import Input, OrderCancelled, OrderPlaced
from dispatch.model.notices import Notice
from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.trips import Trip
from dispatch.store.codec import storable
from dispatch.tasks import cancel
from dispatch_sim.days.day import Shift
from dispatch_sim.live.fleet import client_for
from dispatch_sim.preparation import wait_for_strategies
from dispatch_sim.vehicle import SimVehicle
from dispatch_sim.world import World

T = TypeVar("T")

_PATIENCE_S = 30.0
_POLL_S = 0.01
_SHIFT_S = 365 * 86_400


@frozen
class Background:
    loop: asyncio.AbstractEventLoop
    stack: AsyncExitStack

    def run(self, work: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(work, self.loop).result()

    def start(self, work: Coroutine[Any, Any, object]) -> None:
        async def start() -> None:
            self.stack.push_async_callback(cancel, asyncio.create_task(work))

        self.run(start())


@contextmanager
def in_background() -> Iterator[Background]:
    background = Background(asyncio.new_event_loop(), AsyncExitStack())
    thread = threading.Thread(target=background.loop.run_forever, name="dispatch", daemon=True)
    thread.start()
    try:
        yield background
    finally:
        background.run(background.stack.aclose())
        background.loop.call_soon_threadsafe(background.loop.stop)
        thread.join()
        background.loop.close()


class Broker:
    def __init__(self, background: Background, folder: Path) -> None:
        self.host, self.port = "127.0.0.1", free_port()
        self.url = f"mqtt://{self.host}:{self.port}"
        broker = EmbeddedBroker(BrokerAddress(self.host, self.port), folder)
        background.stack.push_async_callback(broker.stop)
        background.run(broker.start())


class Daemon:
    def __init__(
        self, background: Background, broker: Broker, tables: Table, journal: Path
    ) -> None:
        final = {"mqtt": {"url": broker.url}, "store": {"url": f"sqlite:///{journal}"}}
        defaults = {"web": {"listen": "127.0.0.1:0"}}
        self.config = load_config(
            Sources(defaults=defaults, imposed=tables, environ={}, final=final)
        )
        wait_for_strategies(self.config)
        daemon = background.run(background.stack.enter_async_context(running(self.config)))
        self.url, self.board_url = broker.url, daemon.board_url
        self.notices: list[Notice] = []
        """Everything that the zone has told, oldest first."""
        self._background = background
        self._desk = daemon.desk
        self._desk.listeners.append(self.notices.extend)
        self.wait_until(lambda: daemon.trouble() is None, "the daemon to come online")

    def now(self) -> float:
        return self.config.clock.now()

    def send(self, event: Input) -> Sequence[Notice]:
        """Hand the zone an event. It returns, with what was told meanwhile, once that is stored."""
        stored, before = threading.Event(), len(self.notices)
        self._background.run(self._desk.submit(storable(event), lambda _: stored.set()))
        self.wait_until(stored.is_set, "an event to be stored")
        return self.notices[before:]

    def place(self, id: str, location: Location, **fields: Any) -> Sequence[Notice]:
        return self.send(OrderPlaced(at=self.now(), id=id, location=location, **fields))

    def cancel(self, id: str) -> Sequence[Notice]:
        return self.send(OrderCancelled(at=self.now(), id=id))

    def order(self, id: str) -> Order:
        return self._desk.zone.state.orders[id]

    def trip(self, vehicle: str) -> Trip:
        return self._desk.zone.state.trip_of(vehicle)

    def knows(self, vehicle: str) -> bool:
        return vehicle in self._desk.zone.state.vehicles

    def wait_for(self, id: str, status: str, timeout_s: float = _PATIENCE_S) -> Order:
        """The order as it was on first having that status."""

        def found() -> Order | None:
            told = (each for each in self.notices if isinstance(each, Order))
            return next((each for each in told if (each.id, each.status) == (id, status)), None)

        return self.wait_until(found, f"order {id!r} to be {status}", timeout_s)

    def wait_until(
        self, found: Callable[[], T | None], what: str, timeout_s: float = _PATIENCE_S
    ) -> T:
        give_up_at = time.monotonic() + timeout_s
        while not (result := found()):
            if time.monotonic() > give_up_at:
                raise AssertionError(f"waited {timeout_s:g} s in vain for {what}")
            time.sleep(_POLL_S)
        return result


class Fleet:
    def __init__(self, background: Background, daemon: Daemon) -> None:
        self._background = background
        self._daemon = daemon
        self._world = World(daemon.config)

    def add(self, id: str, location: Location | None = None, **traits: Any) -> None:
        """Put a vehicle on shift, by default at the first kitchen, and wait until it is known."""
        config, now = self._daemon.config, self._daemon.now()
        home = location or next(iter(config.rules.kitchens.values())).location
        shift = Shift(vehicle=id, location=home, starts_at=now, ends_at=now + _SHIFT_S, **traits)
        self._background.start(client_for(SimVehicle([shift], self._world), config).run())
        self._daemon.wait_until(lambda: self._daemon.knows(id), f"vehicle {id!r} to come online")
