"""A zone behind its web server, and a client for it that shares no code with the product."""

import asyncio
import json
import sqlite3
import time
from contextlib import AsyncExitStack, asynccontextmanager, closing, contextmanager
from functools import cache
from urllib.parse import quote

import aiohttp
from attrs import frozen
from yarl import URL

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.zone import Zone
from dispatch.daemon.desk import Desk
from dispatch.daemon.planner import Planner
from dispatch.daemon.web_port import WebPort
from dispatch.plugins.registry import Registry
from dispatch.store.journal import open_journal, read_journal
from dispatch.tasks import cancel
from dispatch.web.server import serving

SECRET = "correct-horse-battery"
HOME = {"x": 0, "y": 0}
KITCHEN = 'kitchens = [{ id = "central", x = 0, y = 0 }]'
SHELF = 'strategy = { name = "shelf", return_to_kitchen = false }'
# A zone in which it is about noon, so that no test straddles the start of a day.
NOON = f'timezone = "Etc/GMT{time.gmtime().tm_hour - 12:+}"'

registry = cache(Registry)


@frozen
class Reply:
    status: int
    headers: object
    text: str

    @property
    def json(self):
        return json.loads(self.text)

    @property
    def refusal(self):
        return self.status, self.json["code"]


class Client:
    def __init__(self, session, url, token=None):
        self.session, self.url, self.token = session, url, token

    def bearing(self, token):
        return Client(self.session, self.url, token)

    def holding(self, link):
        return self.bearing(link.partition("#")[2])

    def request(self, method, path, headers=None, **options):
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        url = URL(self.url + path.lstrip("/"), encoded=True)
        return self.session.request(method, url, headers=bearer | (headers or {}), **options)

    async def call(self, method, path, body=None, **options):
        async with self.request(method, path, json=body, **options) as response:
            is_stream = response.content_type == "text/event-stream"
            text = "" if is_stream else await response.text()
            return Reply(response.status, response.headers, text)

    async def ok(self, method, path, body=None):
        reply = await self.call(method, path, body)
        assert reply.status < 300, reply.text
        return reply.json if reply.text else None

    async def place(self, id, x=1000, y=0, **fields):
        body = {"id": id, "location": {"x": x, "y": y}} | fields
        return await self.ok("POST", "/api/v1/orders", body)

    async def order(self, id):
        return await self.ok("GET", order_path(id))

    async def control(self, type, **fields):
        return await self.ok("POST", "/api/v1/control", {"type": type} | fields)

    async def link(self, vehicle):
        return (await self.ok("PUT", f"/api/v1/vehicles/{quote(vehicle, safe='')}/link"))["url"]

    async def courier(self, vehicle, location=HOME, **fields):
        """A client with a vehicle's link, which has started its shift."""
        courier = self.holding(await self.link(vehicle))
        await courier.report("online", location=location, **fields)
        return courier

    async def report(self, type, **fields):
        return (await self.ok("POST", "/courier/events", {"type": type} | fields))["view"]

    async def stops(self):
        """Wait until this courier has some."""
        async with self.stream("/courier/stream") as frames, asyncio.timeout(30):
            async for frame in frames:
                if stops := frame.get("view", {}).get("stops"):
                    return stops
        raise AssertionError("the stream ended")

    @asynccontextmanager
    async def stream(self, path):
        async with self.request("GET", path, read_bufsize=2**24) as response:
            assert response.content_type == "text/event-stream"
            yield _Events(response.content)

    @asynccontextmanager
    async def board(self):
        async with self.stream("/board/stream") as frames:
            yield Board(frames)


@frozen
class _Events:
    content: aiohttp.StreamReader

    def __aiter__(self):
        return self

    async def __anext__(self):
        while line := await self.content.readline():
            if line.startswith(b"data: "):
                return json.loads(line.removeprefix(b"data: "))
        raise StopAsyncIteration


class Board:
    """The rows of the board's feed, by section and id."""

    def __init__(self, frames):
        self.frames = frames
        self.rows = {}
        self.last = None

    def __getitem__(self, section):
        return {id: row for (its, id), row in self.rows.items() if its == section}

    async def until(self, condition, seconds=30):
        async with asyncio.timeout(seconds):
            while not (self.rows and (result := condition())):
                self.last = await anext(self.frames)
                rows = {} if self.last["is_whole"] else self.rows
                rows |= {(section, id): row for section, id, row in self.last["rows"]}
                self.rows = {key: row for key, row in rows.items() if row is not None}
        return result


class Shop(Client):
    """The real journal, desk, planner and server in this process, with no broker."""

    def __init__(self, folder):
        super().__init__(None, None)
        self.folder = folder
        self.file = folder / "dispatch.toml"
        self._stack = AsyncExitStack()

    async def open(
        self, *lines, kitchens=KITCHEN, strategy=SHELF, sets=(), token=None, plugin=None
    ):
        """Start, or start again."""
        await self.close()
        self.file.write_text("\n".join(['web.listen = "127.0.0.1:0"', kitchens, strategy, *lines]))
        plugins = Registry([plugin]) if plugin else registry()
        config = load_config(Sources(file=self.file, assignments=sets), plugins)
        stack = self._stack
        journal = stack.enter_context(open_journal(config.store_path, "main"))
        self.desk = Desk(config, Zone(config.rules, journal.recover()), journal)
        self.server = await stack.enter_async_context(serving(WebPort(self.desk, lambda: None)))
        for work in (self.server.feed.serve(), self.desk.serve(), Planner(self.desk).serve()):
            stack.push_async_callback(cancel, asyncio.create_task(work))
        self.session = await stack.enter_async_context(aiohttp.ClientSession())
        self.url, self.token = self.server.url, token
        return self

    async def lock(self, *lines, **options):
        return await self.open(f'web.secret = "{SECRET}"', *lines, token=SECRET, **options)

    async def close(self):
        await self._stack.aclose()

    def stored(self):
        with read_journal(self.folder / "dispatch.db", "main") as journal:
            return journal.recover()

    @contextmanager
    def disk_refusing(self):
        with closing(sqlite3.connect(self.folder / "dispatch.db", isolation_level=None)) as db:
            db.execute("BEGIN IMMEDIATE")
            yield


def order_path(id, leaf=""):
    return f"/api/v1/orders/{quote(id, safe='')}{leaf}"
