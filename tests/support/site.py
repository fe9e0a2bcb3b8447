"""Real processes on loopback: a broker, and a daemon with its folder."""

import json
import os
import socket
import subprocess
from contextlib import asynccontextmanager, suppress

from dispatch.daemon.broker import free_port
from dispatch.store.journal import read_journal
from tests.support.commands import DISPATCH, ROOT
from tests.support.needs import program
from tests.support.probe import eventually, probe


def is_listening(port):
    with socket.socket() as attempt:
        return attempt.connect_ex(("127.0.0.1", port)) == 0


class Site:
    def __init__(self, folder, broker):
        self.folder = folder
        self.broker = broker
        self.port = free_port()
        self.web_listen = "127.0.0.1:0"
        self.config = folder / "dispatch.toml"
        self.daemon = None
        self.mosquitto = None
        self.env = {}
        self._processes = []
        self.configure()

    async def __aenter__(self):
        if self.broker == "mosquitto":
            await self.start_mosquitto()
        return self

    async def __aexit__(self, *_):
        for process in reversed(self._processes):
            process.kill()
            process.wait()
        print(*self._log_lines()[-30:], sep="\n")

    def configure(self, more=""):
        address = f"127.0.0.1:{self.port}"
        key = f'mqtt.url = "mqtt://{address}"' if self.broker == "mosquitto" else ""
        kitchens = 'kitchens = [{ id = "central", x = 0, y = 0 }]'
        listen = f'broker.listen = "{address}"\nweb.listen = "{self.web_listen}"'
        self.config.write_text(f"{key}\n{listen}\n{kitchens}\n{more}")

    def spawn(self, *command, **options):
        self._processes.append(subprocess.Popen(command, env=os.environ | self.env, **options))
        return self._processes[-1]

    async def start_mosquitto(self, more=""):
        shipped = (ROOT / "deploy/mosquitto.conf").read_text().replace("1883", str(self.port))
        stay_root = "user root" if os.geteuid() == 0 else ""
        path = self.folder / "mosquitto.conf"
        path.write_text(f"{shipped}\npersistence_location {self.folder}/\n{stay_root}\n{more}\n")
        command = program("mosquitto", "mosquitto"), "-c", path
        self.mosquitto = self.spawn(*command, stderr=subprocess.DEVNULL)
        await eventually(lambda: is_listening(self.port), "Mosquitto")

    def launch(self):
        with (self.folder / "daemon.log").open("a") as log:
            self.daemon = self.spawn(*DISPATCH, "run", "--config", self.config, stderr=log)

    async def start(self):
        before = len(self.logged("online"))
        self.launch()
        await eventually(lambda: len(self.logged("online")) > before, "the daemon")

    async def ended(self, process=None):
        process = process or self.daemon
        await eventually(lambda: process.poll() is not None, "a process to end", 200)
        return process.returncode

    @asynccontextmanager
    async def running(self):
        await self.start()
        async with self.probe() as client:
            yield client

    @property
    def url(self):
        """Where the daemon that started last serves its pages."""
        return self.logged("serving the board")[-1]["url"]

    def probe(self):
        return probe(self.port)

    async def retains(self, condition):
        """Ask anew if need be: on NATS a subscriber misses what is being retained just then."""
        for _ in range(6):
            with suppress(AssertionError):
                async with self.probe() as client:
                    return await eventually(lambda c=client: condition(c), seconds=5)
        return False

    def logged(self, event):
        entries = (json.loads(line) for line in self._log_lines() if f'"{event}' in line)
        return [entry for entry in entries if entry["event"].startswith(event)]

    def stored(self):
        with read_journal(self.folder / "dispatch.db", "main") as journal:
            return journal.recover()

    def _log_lines(self):
        log = self.folder / "daemon.log"
        return log.read_text().split("\n")[:-1] if log.exists() else []
