"""What open boards, and a shadow strategy, add to the time from `placed` to a vehicle's trip.

One daemon is measured in short spells with and without them, by turns, so that whatever else the
machine is doing falls on all alike.
"""

import asyncio
import json
import math
import multiprocessing
import selectors
import socket
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext, suppress
from pathlib import Path
from statistics import fmean, median
from typing import NoReturn

import aiohttp

from benchmarks.traffic import Traffic
from dispatch.config.addresses import BrokerAddress
from dispatch.daemon.broker import free_port
from dispatch.links.connection import connect
from dispatch.tasks import cancel, first_of

_BOARDS = 20
_TURNS = 8
_SPELL_S = 4.0
# Each turn waits for its replay to end, so only the small zone is replayed.
_MOST_REPLAYED = 10
_CONFIG = """
broker.listen = "127.0.0.1:{broker_port}"
web.listen = "127.0.0.1:{web_port}"
kitchens = [{{ id = "central", x = 0, y = 0 }}]
strategy = {{ name = "shelf", return_to_kitchen = false }}
orders.overload_s = 86400
log.level = "error"
"""


def boards(_data: Path, _workers: int) -> Iterator[Sequence[str]]:
    """Under `shelf`, which plans in so little time that it hides nothing. Ratios are of means."""
    yield "Open orders", "Beside dispatch", "Timed", "Median, ms", "Mean, ms", "p99, ms", "Ratio"
    for open_orders in (10, 200):
        timings = asyncio.run(_measure(open_orders))
        for label, seconds in timings.items():
            p99 = sorted(seconds)[math.ceil(0.99 * len(seconds)) - 1]
            figures = (f"{1000 * each:.1f}" for each in (median(seconds), fmean(seconds), p99))
            ratio = fmean(seconds) / fmean(timings["nothing"])
            yield str(open_orders), label, str(len(seconds)), *figures, f"{ratio:.2f}"


async def _measure(open_orders: int) -> dict[str, list[float]]:
    timings: dict[str, list[float]] = defaultdict(list)
    broker_port, web_port = free_port(), free_port()

    async def take_turns() -> None:
        for _ in range(_TURNS):
            spells: dict[str, AbstractAsyncContextManager[None]] = {
                "nothing": nullcontext(),
                f"{_BOARDS} boards, one stalled": _boards_open(http, web_port),
            }
            if open_orders <= _MOST_REPLAYED:
                spells["a replay"] = _replaying(http)
            for label, spell in spells.items():
                async with spell:
                    timings[label] += await traffic.time_orders(_SPELL_S)

    async with (
        _daemon(broker_port, web_port) as http,
        connect(BrokerAddress("127.0.0.1", broker_port), "benchmark") as connection,
    ):
        traffic = Traffic(connection)
        await traffic.fill(open_orders)
        await traffic.time_orders(_SPELL_S)  # To warm up.
        await first_of(take_turns(), traffic.keep_moving())
    return timings


@asynccontextmanager
async def _daemon(broker_port: int, web_port: int) -> AsyncIterator[aiohttp.ClientSession]:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "dispatch.toml")
        text = _CONFIG.format(broker_port=broker_port, web_port=web_port)
        await asyncio.to_thread(config.write_text, text)
        command = sys.executable, "-m", "dispatch", "run", "--config", config
        daemon = await asyncio.create_subprocess_exec(*command, stdin=subprocess.DEVNULL)
        try:
            async with aiohttp.ClientSession(f"http://127.0.0.1:{web_port}") as http:
                await _metric(http, "dispatch_ready 1.0")
                yield http
        finally:
            daemon.terminate()
            await daemon.wait()


async def _metric(http: aiohttp.ClientSession, line: str) -> None:
    """Wait until the daemon's metrics have this line."""
    async with asyncio.timeout(60):
        while True:
            with suppress(aiohttp.ClientConnectionError):
                if line in (await (await http.get("/metrics")).text()).splitlines():
                    return
            await asyncio.sleep(0.2)


@asynccontextmanager
async def _boards_open(http: aiohttp.ClientSession, port: int) -> AsyncIterator[None]:
    """In another process, as reading them must not slow the one that holds the stopwatch."""
    reader = multiprocessing.get_context("spawn").Process(target=_read_boards, args=(port,))
    reader.start()
    try:
        await _metric(http, f"dispatch_boards {_BOARDS}.0")
        yield
    finally:
        reader.kill()
        reader.join()
    await _metric(http, "dispatch_boards 0.0")


def _read_boards(port: int) -> NoReturn:
    stalled, *others = boards = [socket.socket() for _ in range(_BOARDS)]
    # Small segments and a small window, or the system would buffer megabytes for it.
    stalled.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 256)
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    selector = selectors.DefaultSelector()
    for board in boards:
        board.connect(("127.0.0.1", port))
        board.sendall(b"GET /board/stream HTTP/1.1\r\nHost: localhost\r\n\r\n")
    for board in others:
        selector.register(board, selectors.EVENT_READ, board)
    while True:
        for key, _ in selector.select():
            key.data.recv(2**20)


@asynccontextmanager
async def _replaying(http: aiohttp.ClientSession) -> AsyncIterator[None]:
    async def replay_again_and_again() -> NoReturn:
        while True:
            (await http.post("/board/replays", json={"name": "fifo"})).raise_for_status()
            await asyncio.sleep(0.5)

    asking = asyncio.create_task(replay_again_and_again())
    yield
    await cancel(asking)
    async with http.get("/board/stream", read_bufsize=2**24) as stream:
        async for line in stream.content:
            rows = json.loads(line.removeprefix(b"data: "))["rows"] if line.strip() else ()
            for replay in (each for _, name, row in rows if name == "replays" for each in row):
                if "failure" in replay:
                    raise RuntimeError(f"the replay failed: {replay['failure']}")
                if "figures" in replay:
                    return
