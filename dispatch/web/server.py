"""Putting the routes together, each group behind its rule of access, and listening."""

import logging
import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from ipaddress import ip_address

import structlog
from aiohttp import web
from attrs import frozen

from dispatch.config.addresses import split_address
from dispatch.config.load import Config
from dispatch.errors import RunError
from dispatch.store.links import Links, LinksFile
from dispatch.web.access import Access
from dispatch.web.api import Api
from dispatch.web.backend import Backend
from dispatch.web.board import Board
from dispatch.web.courier import Couriers
from dispatch.web.feed import Feed
from dispatch.web.headers import security_headers
from dispatch.web.intake import Intake
from dispatch.web.metrics import Metrics
from dispatch.web.public import public_routes
from dispatch.web.responses import explain_refusals
from dispatch.web.tokens import Tokens
from dispatch.web.tracking import Tracking
from dispatch.wire.decode import MAX_PAYLOAD_BYTES

log = structlog.get_logger()

# Streams never end by themselves, and all that was stored has been answered by then.
_SHUTDOWN_WAIT_S = 0.1
_IDLE_CONNECTION_S = 300.0


@frozen
class Server:
    url: str
    app: web.Application
    feed: Feed
    """Its `serve` must be running for boards to be fed."""


@asynccontextmanager
async def serving(backend: Backend, links: Links | None = None) -> AsyncIterator[Server]:
    tokens = Tokens(links or LinksFile.beside(backend.config.store_path))
    board = await backend.look(partial(Board, backend, tokens))
    app = _application(backend, tokens, board)
    try:
        async with listening(app, backend.config) as url:
            log.info("serving the board", url=url)
            yield Server(url, app, board.feed)
    finally:
        await board.shadows.stop()


@asynccontextmanager
async def listening(app: web.Application, config: Config) -> AsyncIterator[str]:
    """Gives the URL at which the application is served."""
    runner = web.AppRunner(
        app,
        shutdown_timeout=_SHUTDOWN_WAIT_S,
        keepalive_timeout=_IDLE_CONNECTION_S,
        auto_decompress=False,
        access_log=None,
        # aiohttp quotes a malformed request in its log, whatever secret is in it.
        logger=logging.Logger("unheard", logging.CRITICAL),
    )
    await runner.setup()
    try:
        await _listen(runner, config)
        yield _url_of(runner)
    finally:
        await runner.cleanup()


def _application(backend: Backend, tokens: Tokens, board: Board) -> web.Application:
    settings = backend.config.settings.web
    access, intake, headers = Access(settings), Intake(backend), security_headers(settings)
    app = web.Application(
        middlewares=[explain_refusals, access.check_host], client_max_size=MAX_PAYLOAD_BYTES
    )
    app.add_routes(public_routes(backend))
    app.add_routes(access.for_operators(Api(backend, intake, access, tokens).routes()))
    app.add_routes(access.for_operators(board.routes()))
    app.add_routes(access.for_operators(Metrics(backend, lambda: board.feed.boards).routes()))
    app.add_routes(access.for_link_holders(Couriers(backend, intake, tokens).routes()))
    app.add_routes(access.for_link_holders(Tracking(backend, tokens).routes()))

    async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(headers)
        response.headers.setdefault("Cache-Control", "no-store")

    app.on_response_prepare.append(add_headers)
    return app


async def _listen(runner: web.AppRunner, config: Config) -> None:
    listen = config.settings.web.listen
    try:
        await web.TCPSite(runner, *split_address(listen)).start()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        trouble = f"the board cannot be served on {listen}: {cause}"
        if _is_relied_on(config):
            raise RunError(f"{trouble}; set web.listen to another address") from None
        log.warning(f"{trouble}; taking a free port until web.listen is set")
        await web.TCPSite(runner, "127.0.0.1", 0).start()


def _is_relied_on(config: Config) -> bool:
    """A port that no one chose, and no proxy leads to, is no reason to dispatch nothing."""
    return bool(config.sources.read([]).get("web", {}).keys() & {"listen", "public_url"})


def _url_of(runner: web.AppRunner) -> str:
    host, port, *_ = runner.addresses[0]
    address = ip_address(host)
    if address.is_unspecified:
        return f"http://localhost:{port}/"
    return f"http://[{host}]:{port}/" if address.version == 6 else f"http://{host}:{port}/"
