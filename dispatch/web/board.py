"""What the board needs beyond the HTTP API: its feed, its map, strategies and alerts."""

import asyncio
import gzip
from contextlib import suppress
from http import HTTPStatus

import msgspec
from aiohttp import web
from attrs import evolve, frozen

from dispatch.config.load import Config
from dispatch.core.turn import Turn
from dispatch.errors import InputError
from dispatch.model.notices import OrderPurged
from dispatch.model.quantities import Id
from dispatch.model.rules import Rules
from dispatch.plugins.registry import PluginKind
from dispatch.web.alerts import Alerts
from dispatch.web.backend import Backend, Commit
from dispatch.web.feed import Feed
from dispatch.web.geometry import map_data
from dispatch.web.intake import read_as
from dispatch.web.responses import ProblemError, in_time, json_response
from dispatch.web.scene import Scene, still
from dispatch.web.shadow import Shadows
from dispatch.web.streams import HEARTBEAT_S, stream
from dispatch.web.today import EndedOrders, day_of
from dispatch.web.tokens import Tokens


@frozen
class _Named:
    name: Id


class Board:
    def __init__(self, backend: Backend, tokens: Tokens, turn: Turn) -> None:
        self._backend = backend
        self._tokens = tokens
        self._started_with = backend.config
        self._alerts = Alerts()
        self._ended = EndedOrders(backend.config.timezone)
        self._ended.add(turn.state.orders.values(), turn.now)
        self._still = still(turn)
        self._map: tuple[Rules, bytes] | None = None
        self._drawing_map = asyncio.Lock()
        self.shadows = Shadows()
        self.feed = Feed(self._scene, backend.config.settings.web.late_after_s)
        backend.watch(self._note)

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/board/stream", self._stream, allow_head=False),
            web.get("/board/map", self._streets),
            web.put("/board/strategy", self._switch),
            web.post("/board/replays", self._replay),
            web.delete("/board/alerts/{id}", self._dismiss),
        ]

    async def _stream(self, request: web.Request) -> web.StreamResponse:
        return await stream(request, self.feed.frames())

    async def _streets(self, _request: web.Request) -> web.Response:
        """A city's streets are megabytes, so they are written out once, off the event loop."""
        rules = self._backend.config.rules
        async with self._drawing_map:
            if self._map is None or self._map[0] is not rules:
                self._map = rules, await asyncio.to_thread(_packed_map, rules)
        headers = {"Content-Encoding": "gzip"}
        return web.Response(body=self._map[1], content_type="application/json", headers=headers)

    async def _switch(self, request: web.Request) -> web.Response:
        name = await self._strategy_in(request)
        try:
            return json_response({"text": await in_time(self._backend.switch_strategy(name))})
        except InputError as error:
            text = "; ".join(error.problems)
            raise ProblemError(HTTPStatus.CONFLICT, "impossible", text, "name") from None

    async def _replay(self, request: web.Request) -> web.Response:
        name, backend = await self._strategy_in(request), self._backend
        self.shadows.start(backend.config, name, is_configured=name == backend.configured_strategy)
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _dismiss(self, request: web.Request) -> web.Response:
        self._alerts.dismiss(request.match_info["id"])
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _strategy_in(self, request: web.Request) -> str:
        name = (await read_as(request, _Named)).name
        if name not in _strategies(self._backend.config):
            text = f"no strategy {name!r} is installed"
            raise ProblemError(HTTPStatus.UNPROCESSABLE_ENTITY, "invalid", text, "name")
        return name

    def _note(self, commit: Commit) -> None:
        now = self._started_with.clock.now()
        self._alerts.note(commit.notices, now)
        self._ended.add(commit.ended_orders(), now)
        self._ended.forget({each.id for each in commit.notices if isinstance(each, OrderPurged)})

    async def _scene(self) -> Scene:
        # While the disk refuses, the last still serves, and the troubles say why it stands.
        with suppress(TimeoutError):
            async with asyncio.timeout(HEARTBEAT_S):
                self._still = await self._backend.look(still)
        now = self._started_with.clock.now()
        day_started_at = day_of(now, self._started_with.timezone).starts_at
        return Scene(
            turn=evolve(self._still, now=now),
            rules=self._backend.config.rules,
            day_started_at=day_started_at,
            ended_today=self._ended.today(now),
            linked=frozenset(self._tokens.couriers),
            facts={
                "setup": self._setup(),
                "troubles": self._backend.troubles(),
                "alerts": self._alerts.posted(),
                "replays": self.shadows.replays(day_started_at),
            },
        )

    def _setup(self) -> object:
        config, settings = self._backend.config, self._started_with.settings
        return {
            "zone": settings.zone,
            "timezone": settings.timezone,
            "speed": settings.clock.speed,
            "tiles": settings.web.tiles,
            "tiles_credit": settings.web.tiles_credit,
            "strategy": config.strategy.name,
            "configured_strategy": self._backend.configured_strategy,
            "strategies": list(_strategies(config).items()),
        }


def _strategies(config: Config) -> dict[str, str]:
    factories = config.registry.factories[PluginKind.STRATEGY]
    return {name: factory.summary for name, factory in factories.items()}


def _packed_map(rules: Rules) -> bytes:
    return gzip.compress(msgspec.json.encode(map_data(rules), enc_hook=float), compresslevel=3)
