"""The daemon under load, and under SIGKILL, through real brokers."""

import asyncio
import json
import math
import random
import signal
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from pathlib import Path
from statistics import median

import aiomqtt

from benchmarks.site import Site, site_on
from dispatch.links.connection import Connection, connect, keep_connected
from dispatch.model.events import OrderPlaced, VehiclePosition
from dispatch.store.journal import read_journal
from dispatch.tasks import first_of
from dispatch.wire.encode import Message
from dispatch.wire.topics import Topics

_BROKERS = ("embedded", "mosquitto")
_TOPICS = Topics("main")
_ORDERS, _KILLS = 10_000, 50
_VEHICLES, _SETTING_OUT_S, _REPORTING_S = 500, 10, 60
_EVENTS_PER_S, _TIMED_S = 200, 90
_INTAKE_RUNS = 5
_LOADING_S = 3
"""For the compiled search to load."""


def kills(_data: Path, _workers: int) -> Iterator[Sequence[str]]:
    yield "Broker", "Orders", "Kills", "Lost", "Doubled"
    for broker in _BROKERS:
        yield broker, *map(str, (_ORDERS, _KILLS, *asyncio.run(_under_kills(broker))))


def intake(_data: Path, _workers: int) -> Iterator[Sequence[str]]:
    yield "Messages a second", "A bare subscriber", "Stored by the daemon", "Ratio"
    for name, message in (("positions", _position), ("one order in ten", _mix), ("orders", _order)):
        messages = [message(number) for number in range(_ORDERS)]
        runs = [asyncio.run(_draining(messages)) for _ in range(_INTAKE_RUNS)]
        bare, stored = map(median, zip(*runs, strict=True))
        yield name, f"{bare:.0f}", f"{stored:.0f}", f"{stored / bare:.2f}"


def latency(_data: Path, _workers: int) -> Iterator[Sequence[str]]:
    yield f"At {_EVENTS_PER_S} events a second", "Timed", "To status, p99 ms", "To trip, p99 ms"
    for broker in _BROKERS:
        timings = asyncio.run(_timed(broker))
        p99s = (sorted(each)[math.ceil(0.99 * len(each)) - 1] for each in timings)
        yield broker, str(len(timings[0])), *(f"{1000 * each:.1f}" for each in p99s)


def fleet(_data: Path, _workers: int) -> Iterator[Sequence[str]]:
    yield "Vehicles", "Positions a second", "Age on arrival: median, s", "p99, s", "Greatest, s"
    ages = sorted(asyncio.run(_position_ages()))
    figures = (ages[math.ceil(share * len(ages)) - 1] for share in (0.5, 0.99, 1))
    yield str(_VEHICLES), f"{len(ages) / _REPORTING_S:.0f}", *(f"{each:.3f}" for each in figures)


def _order(number: int, **fields: object) -> Message:
    place = {"x": number % 1000, "y": 500}
    order = {"type": "placed", "id": f"o{number}", "location": place} | fields
    return Message(_TOPICS.orders, json.dumps(order).encode())


def _position(number: int, kind: str = "position") -> Message:
    report = {"type": kind, "location": {"x": number % 200, "y": 0}}
    return Message(_TOPICS.vehicle(f"v{number % 100}", "events"), json.dumps(report).encode())


def _mix(number: int) -> Message:
    return _position(number) if number % 10 else _order(number)


async def _under_kills(broker: str) -> tuple[int, int]:
    """Each order is sent until the broker has taken it, and never again once it has."""
    unsent = [_order(number) for number in range(_ORDERS)]
    may_leave, rng = [0], random.Random(0)

    async def send(line: Connection) -> None:
        while unsent:
            batch = unsent[: min(10, max(may_leave[0] - _ORDERS + len(unsent), 0))]
            await line.publish(batch)
            del unsent[: len(batch)]
            await asyncio.sleep(0.01)

    async def session(on_up: Callable[[], None]) -> None:
        async with connect(site.broker, "till") as line:
            on_up()
            await first_of(send(line), _until_lost(line))

    async with site_on(broker) as site:
        sending = asyncio.create_task(keep_connected(site.broker, session))
        for _ in range(_KILLS):
            may_leave[0] += _ORDERS // _KILLS
            while _ORDERS - len(unsent) < may_leave[0] - rng.randrange(_ORDERS // _KILLS):  # noqa: ASYNC110
                await asyncio.sleep(0.005)
            _kill(site)
            await site.start()
        await sending
        await _settled(site)
        with read_journal(site.journal, None) as journal:
            stored = Counter(e.id for e in journal.events() if isinstance(e, OrderPlaced))
    return _ORDERS - len(stored), stored.total() - len(stored)


async def _until_lost(line: Connection) -> None:
    await anext(line.messages())


def _kill(site: Site) -> None:
    if site.daemon is not None:
        site.daemon.kill()
        site.daemon.wait()


async def _settled(site: Site) -> None:
    """Wait until nothing more has been stored for longer than a broker takes to send again."""
    before: list[str] | None = None
    now: list[str] = []
    while now != before:
        await asyncio.sleep(3)
        before, now = (
            now,
            [line for line in await site.metrics() if "dispatch_messages_total" in line],
        )


async def _draining(messages: Sequence[Message]) -> tuple[float, float]:
    """Both drain the same backlog from Mosquitto, so that no sender is the bottleneck."""
    async with site_on("mosquitto") as site, connect(site.broker, "sender") as sender:
        await sender.publish([_position(number, "online") for number in range(100)])
        await site.await_metric('dispatch_vehicles{status="online"} 100.0')
        await asyncio.sleep(_LOADING_S)
        async with _bare_subscriber(site) as bare:
            await bare.subscribe([(_TOPICS.orders, 1), (_TOPICS.all_events, 1)])
        site.signal(signal.SIGSTOP)
        await sender.publish(messages)
        async with _bare_subscriber(site) as bare:
            started = time.time()
            for _ in messages:
                await anext(bare.messages)
            bare_s = time.time() - started
        started = time.time()
        site.signal(signal.SIGCONT)
        await _settled(site)
        with read_journal(site.journal, None) as journal:
            kinds = OrderPlaced | VehiclePosition
            times = [at for at, e, _ in journal.entries(started, math.inf) if isinstance(e, kinds)]
    return len(messages) / bare_s, len(times) / (times[-1] - started)


def _bare_subscriber(site: Site) -> aiomqtt.Client:
    return aiomqtt.Client(
        site.broker.host, site.broker.port, identifier="bare", clean_session=False
    )


async def _timed(broker: str) -> tuple[list[float], list[float]]:
    """A hundred paused vehicles make the traffic, and one at the kitchen takes each order."""
    to_status: list[float] = []
    to_trip: list[float] = []
    async with (
        site_on(broker) as site,
        connect(site.broker, "traffic") as traffic,
        connect(site.broker, "till") as till,
    ):
        await till.subscribe(_TOPICS.all_statuses, _TOPICS.vehicle("free", "trip"))
        await traffic.publish([_position(number, "online") for number in range(100)])
        pauses = (json.dumps({"type": "pause", "vehicle": f"v{n}"}).encode() for n in range(100))
        await traffic.publish([Message(_TOPICS.control, each) for each in pauses])
        online = _position(0, "online").payload
        await till.publish([Message(_TOPICS.vehicle("free", "events"), online)])
        await asyncio.sleep(_LOADING_S)
        await first_of(_steady_traffic(traffic), _time_orders(till, to_status, to_trip))
    return to_status, to_trip


async def _steady_traffic(line: Connection) -> None:
    started = time.monotonic()
    for number in range(_EVENTS_PER_S * _TIMED_S):
        await asyncio.sleep(started + number / _EVENTS_PER_S - time.monotonic())
        await line.publish([_position(number)])


async def _time_orders(line: Connection, to_status: list[float], to_trip: list[float]) -> None:
    messages, rng = line.messages(), random.Random(0)
    for number in count():
        await asyncio.sleep(rng.uniform(0.05, 0.1))
        name, started = f'"o{number}"'.encode(), time.monotonic()
        await line.publish([_order(number)])
        heard: dict[str, float] = {}
        while len(heard) < 2:
            line.acknowledge(message := await anext(messages))
            if name in message.payload:
                heard.setdefault(message.topic.value.rsplit("/")[-1], time.monotonic() - started)
        to_status.append(heard["status"])
        to_trip.append(heard["trip"])
        await line.publish([_order(number, type="cancelled")])


async def _position_ages() -> list[float]:
    """How old each fix is when the daemon takes it in, while every vehicle is driving."""
    script = "simulation.position_s = 1\nstrategy.name = 'fifo'\nfleet.pickup_s = 0\n"
    async with site_on("embedded", script) as site:
        orders = "".join(
            f"{{ id = 'o{n}', location = {{ x = 20000, y = {n} }} }}," for n in range(_VEHICLES)
        )
        scenario = site.config.with_name("scenario.toml")
        text = (
            f"{site.config.read_text()}orders = [{orders}]\nvehicles = [{{ count = {_VEHICLES} }}]"
        )
        await asyncio.to_thread(scenario.write_text, text)
        site.spawn(sys.executable, "-m", "dispatch", "fleet", scenario)
        await site.await_metric(f'dispatch_open_orders{{status="picked_up"}} {_VEHICLES}.0')
        await asyncio.sleep(_SETTING_OUT_S)
        since = time.time()
        await asyncio.sleep(_REPORTING_S)
        with read_journal(site.journal, None) as journal:
            entries = journal.entries(since, since + _REPORTING_S)
            return [at - e.at for at, e, _ in entries if isinstance(e, VehiclePosition)]
