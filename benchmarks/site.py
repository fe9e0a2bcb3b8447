"""A daemon and its broker as real processes on loopback."""

import asyncio
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, suppress
from pathlib import Path

import aiohttp

from dispatch.config.addresses import BrokerAddress
from dispatch.daemon.broker import free_port

_PATIENCE_S = 60
_MOSQUITTO_CONF = Path(__file__).parents[1] / "deploy/mosquitto.conf"


class Site:
    def __init__(self, folder: Path, stack: ExitStack, broker: str, settings: str) -> None:
        self.broker = BrokerAddress("127.0.0.1", free_port())
        self.web_port = free_port()
        self.config = folder / "dispatch.toml"
        self.journal = folder / "dispatch.db"
        self.log = folder / "log"
        self.daemon: subprocess.Popen[bytes] | None = None
        self._stack = stack
        if broker == "mosquitto":
            self._start_mosquitto(folder)
        self.config.write_text(
            (f'mqtt.url = "mqtt://{self.broker}"\n' if broker == "mosquitto" else "")
            + f'broker.listen = "{self.broker}"\nweb.listen = "127.0.0.1:{self.web_port}"\n'
            + f'kitchens = [{{ id = "central", x = 0, y = 0 }}]\n{settings}'
        )

    def spawn(self, *command: str | Path) -> "subprocess.Popen[bytes]":
        with self.log.open("a") as log:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process

    async def start(self) -> None:
        self.daemon = self.spawn(sys.executable, "-m", "dispatch", "run", "--config", self.config)
        await self.await_metric("dispatch_ready 1.0")

    def signal(self, number: int) -> None:
        if self.daemon is not None:
            self.daemon.send_signal(number)

    async def await_metric(self, line: str) -> None:
        deadline = time.monotonic() + _PATIENCE_S
        while line not in await self.metrics():
            if time.monotonic() > deadline:
                raise TimeoutError(f"no {line}; the log ends: {self.log.read_text()[-2000:]}")
            await asyncio.sleep(0.05)

    async def metrics(self) -> list[str]:
        with suppress(aiohttp.ClientConnectionError):
            async with aiohttp.request("GET", f"http://127.0.0.1:{self.web_port}/metrics") as reply:
                return (await reply.text()).splitlines()
        return []

    def _start_mosquitto(self, folder: Path) -> None:
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        if program is None:
            raise SystemExit("this suite needs mosquitto")
        shipped = _MOSQUITTO_CONF.read_text().replace("1883", str(self.broker.port))
        user = "user root" if os.geteuid() == 0 else ""
        path = folder / "mosquitto.conf"
        path.write_text(f"{shipped}\npersistence_location {folder}/\nlog_dest none\n{user}\n")
        self.spawn(program, "-c", path)


@asynccontextmanager
async def site_on(broker: str, settings: str = "") -> AsyncIterator[Site]:
    """`broker` is "embedded" or "mosquitto". The daemon is online when this yields."""
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        site = Site(Path(folder), stack, broker, settings)
        await site.start()
        yield site
