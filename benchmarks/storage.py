"""The store: a month's growth, a restart on a long journal, and a failover."""

import asyncio
import json
import random
import signal
import sys
import time
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import asynccontextmanager
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import aiomqtt

from benchmarks.memory import peak_memory_mb
from benchmarks.postgres import Postgres
from benchmarks.suites import Row
from dispatch import api
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.planning import propose
from dispatch.core.zone import Outcome, Zone
from dispatch.daemon.broker import EmbeddedBroker, free_port
from dispatch.model.events import Tick
from dispatch.store.journal import Journal, open_journal
from dispatch.testing import point

_DAY_S = 86_400
_ORDERS_A_DAY = 200
_STEP_S = 180
_COURIERS = [f"v{number}" for number in range(10)]
_EVENTS = 1_000_000
_RUNS = 3
_PATIENCE_S = 120
_KITCHENS = 'kitchens=[{ id = "central", x = 0, y = 0 }]'
_TOPICS = "dispatch/v1/main"


def growth(_data: Path, _workers: int) -> Iterator[Row]:
    yield "200 orders a day, on day", "Delivered", "Orders held", "Store, MB", "Peak memory, MB"
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        yield from pool.submit(_month).result()


def restart(_data: Path, _workers: int) -> Iterator[Row]:
    yield "Events in the journal", "From launch to a trip for a new order, s", "Over an empty one"
    with TemporaryDirectory() as folder:
        empty, long = Path(folder, "empty.db"), Path(folder, "long.db")
        _fill(long)
        runs = [[asyncio.run(_restart_s(p, run)) for p in (empty, long)] for run in range(_RUNS)]
    empty_s, long_s = map(median, zip(*runs, strict=True))
    yield "none", f"{empty_s:.2f}", "1"
    yield f"{_EVENTS:,}", f"{long_s:.2f}", f"{long_s / empty_s:.2f}"


def failover(_data: Path, _workers: int) -> Iterator[Row]:
    yield "The leader is", "Until the standby's trip for a new order, s"
    blows = {"killed": signal.SIGKILL, "frozen": signal.SIGSTOP, "stopped": signal.SIGTERM}
    with Postgres() as postgres:
        for name, blow in blows.items():
            with TemporaryDirectory() as folder:
                seconds = asyncio.run(_failover_s(Path(folder), postgres.new_database(), blow))
            yield name, f"{seconds:.2f}"


class _Shop:
    """The real core and journal in virtual time, with couriers who make a stop each step."""

    def __init__(self, journal: Journal, now: float) -> None:
        self._config = load_config(Sources(strategy="shelf", assignments=[_KITCHENS], environ={}))
        self.zone = Zone(self._config.rules)
        self.delivered = 0
        self.now = now
        self._journal = journal
        self._random = random.Random(0)

    def day(self) -> list[Outcome]:
        opens_at, home = self.now, point(0, 0)
        stored = self._step(
            [api.VehicleOnline(at=opens_at, vehicle=id, location=home) for id in _COURIERS]
        )
        for _ in range(_ORDERS_A_DAY):
            stored += self._step([*self._reports(), self._order()])
        while self.zone.state.orders.open:
            stored += self._step(list(self._reports()))
        stored += self._step([api.VehicleOffDuty(at=self.now, vehicle=id) for id in _COURIERS])
        self.now = opens_at + _DAY_S
        return stored

    def _order(self) -> api.OrderPlaced:
        door = point(self._random.uniform(-1500, 1500), self._random.uniform(-1500, 1500))
        id = f"o{self.zone.state.header.orders}"
        return api.OrderPlaced(at=self.now, id=id, location=door, address=f"{id} Long Street")

    def _reports(self) -> Iterator[api.VehiclePosition | api.StopCompleted | api.TripAccepted]:
        for id in _COURIERS:
            trip, location = self.zone.state.trip_of(id), self.zone.state.vehicles[id].location
            yield api.VehiclePosition(at=self.now, vehicle=id, location=location)
            if trip.stops:
                yield api.TripAccepted(at=self.now, vehicle=id, revision=trip.revision)
            if trip.stops and trip.heading_since + _STEP_S <= self.now:
                self.delivered += trip.stops[0].kind is api.StopKind.DROPOFF
                yield api.StopCompleted(at=self.now, vehicle=id, stop=trip.stops[0].id)

    def _step(self, events: list[Any]) -> list[Outcome]:
        zone, now, shelf = self.zone, self.now, self._config.strategy
        outcomes = [zone.apply(event, now) for event in (*events, Tick(at=now))]
        outcomes.append(zone.adopt(propose(shelf, shelf, zone.snapshots(now)), now))
        self._journal.append(stored := [outcome for outcome in outcomes if outcome.changes])
        self.now += _STEP_S
        return stored


def _month() -> list[Row]:
    rows: list[Row] = []
    with TemporaryDirectory() as folder, open_journal(Path(folder, "zone.db"), "main") as journal:
        shop = _Shop(journal, time.time())
        for day in range(1, 31):
            shop.day()
            if day in (1, 5, 10, 15, 20, 25, 30):
                store_mb = sum(path.stat().st_size for path in Path(folder).iterdir()) / 2**20
                memory_mb = peak_memory_mb()
                counts = day, shop.delivered, len(shop.zone.state.orders)
                rows.append((*map(str, counts), f"{store_mb:.1f}", f"{memory_mb:.1f}"))
    return rows


def _fill(path: Path) -> None:
    """Six real days, and then the last one's entries over and over."""
    with open_journal(path, "main") as journal:
        shop = _Shop(journal, time.time() - 6 * _DAY_S)
        days = [shop.day() for _ in range(6)]
        for _ in range(sum(map(len, days)), _EVENTS, len(days[-1])):
            journal.append(days[-1])


async def _restart_s(path: Path, run: int) -> float:
    port = free_port()
    settings = f"store.url=sqlite:///{path}", f"broker.listen=127.0.0.1:{port}"
    started = time.perf_counter()
    async with _daemon(*settings) as daemon:
        await _logged(daemon, "online")
        await _dispatch(port, f"run{run}")
        return time.perf_counter() - started


async def _failover_s(folder: Path, url: str, blow: signal.Signals) -> float:
    port = free_port()
    own = [f"store.url=sqlite:///{folder}/broker", f"broker.listen=127.0.0.1:{port}"]
    broker = EmbeddedBroker.of(load_config(Sources(assignments=own, environ={})))
    settings = f"store.url={url}", f"mqtt.url=mqtt://127.0.0.1:{port}"
    try:
        await broker.start()
        async with _daemon(*settings) as leader:
            await _logged(leader, "online")
            before = await _dispatch(port, "before")
            async with _daemon(*settings) as standby:
                await _logged(standby, "standing by")
                await asyncio.sleep(5)  # A standby has been waiting for a while.
                started = time.perf_counter()
                leader.send_signal(blow)
                await _dispatch(port, "after", above_epoch=before)
                return time.perf_counter() - started
    finally:
        await broker.stop()


@asynccontextmanager
async def _daemon(*settings: str) -> AsyncIterator[asyncio.subprocess.Process]:
    flags = (f"--set={each}" for each in (*settings, _KITCHENS, "web.listen=127.0.0.1:0"))
    process = await asyncio.create_subprocess_exec(
        sys.executable, "-m", "dispatch", "run", *flags, stderr=asyncio.subprocess.PIPE
    )
    try:
        async with asyncio.timeout(_PATIENCE_S):
            yield process
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()


async def _logged(daemon: asyncio.subprocess.Process, event: str) -> None:
    while daemon.stderr and (line := await daemon.stderr.readline()):
        if f'"event": "{event}"'.encode() in line:
            return
    raise RuntimeError(f"the daemon ended before it logged {event!r}")


async def _dispatch(port: int, name: str, above_epoch: int = 0) -> int:
    """Send a vehicle and an order of this name, and give the epoch of the trip that carries it."""
    async with aiomqtt.Client("127.0.0.1", port) as client:
        await client.subscribe(f"{_TOPICS}/vehicles/+/trip", qos=1)
        online = {"type": "online", "location": {"x": 0, "y": 0}}
        placed = {"type": "placed", "id": name, "location": {"x": 900, "y": 0}}
        await client.publish(f"{_TOPICS}/vehicles/{name}/events", json.dumps(online), qos=1)
        await client.publish(f"{_TOPICS}/orders", json.dumps(placed), qos=1)
        while True:
            trip = json.loads((await anext(client.messages)).payload)
            if trip["epoch"] > above_epoch and any(name in s["orders"] for s in trip["stops"]):
                return int(trip["epoch"])
