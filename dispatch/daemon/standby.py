"""Waiting for a zone that another daemon leads, or whose database is away."""

import asyncio
from collections.abc import Callable
from http import HTTPStatus

import structlog
from aiohttp import web

from dispatch.config.load import Config
from dispatch.daemon.threads import in_thread
from dispatch.store.database import StoreError
from dispatch.store.journal import Journal
from dispatch.store.stores import Claim
from dispatch.web.responses import ProblemError
from dispatch.web.server import listening

log = structlog.get_logger()

_ASK_EVERY_S = 0.2


async def stand_by(
    claim: Claim, config: Config, get_ready: Callable[[], None], *, is_first: bool
) -> Journal:
    """Return once the zone is ours. A store that has never answered is taken for a mistake."""
    answer = await _attempt(claim) if is_first else None
    if isinstance(answer, Journal):
        return answer
    get_ready()
    app = web.Application()
    app.router.add_route("*", "/{path:.*}", _answer)
    async with listening(app, config) as url:
        told = None
        while not isinstance(answer, Journal):
            if answer != told:
                log.warning("standing by", zone=config.settings.zone, cause=answer, url=url)
                told = answer
            await asyncio.sleep(_ASK_EVERY_S)
            try:
                answer = await _attempt(claim)
            except StoreError as error:
                answer = str(error)
    return answer


async def _attempt(claim: Claim) -> Journal | str:
    return await asyncio.wrap_future(in_thread(claim.attempt))


async def _answer(request: web.Request) -> web.Response:
    if request.path == "/healthz":
        return web.Response(text="ok\n")
    text = "this daemon is standing by; send the same request to the zone's leader"
    return ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, "unavailable", text).response()
