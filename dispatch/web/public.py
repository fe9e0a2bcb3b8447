"""What anyone may fetch: the pages, which hold no data, the API's description, and health."""

from functools import partial
from http import HTTPStatus
from pathlib import Path

from aiohttp import web
from xstatic.pkg import leaflet

from dispatch.web.backend import Backend
from dispatch.web.openapi import description
from dispatch.web.responses import json_response

_STATIC = Path(__file__).with_name("static")
_LEAFLET = Path(leaflet.BASE_DIR)
_FILES = {
    "/": _STATIC / "board/index.html",
    "/courier": _STATIC / "courier/index.html",
    "/track": _STATIC / "track/index.html",
    # A service worker looks after only the pages at or below its own path.
    "/courier-worker.js": _STATIC / "courier/worker.js",
    "/leaflet/leaflet.js": _LEAFLET / "leaflet-src.esm.js",
    "/leaflet/leaflet.css": _LEAFLET / "leaflet.css",
}


def public_routes(backend: Backend) -> list[web.RouteDef]:
    assets = [*_STATIC.rglob("*.js"), *_STATIC.rglob("*.css"), *_STATIC.rglob("*.svg")]
    files = _FILES | {f"/static/{path.relative_to(_STATIC).as_posix()}": path for path in assets}
    return [
        *(web.get(url, partial(_file, path)) for url, path in files.items()),
        web.get("/openapi.json", _openapi),
        web.get("/healthz", _health),
        web.get("/readyz", partial(_readiness, backend)),
    ]


async def _file(path: Path, _request: web.Request) -> web.FileResponse:
    """To be asked for again at each use, so that an upgrade never mixes old modules with new."""
    return web.FileResponse(path, headers={"Cache-Control": "no-cache"})


async def _openapi(_request: web.Request) -> web.Response:
    return json_response(description())


async def _health(_request: web.Request) -> web.Response:
    return web.Response(text="ok\n")


async def _readiness(backend: Backend, _request: web.Request) -> web.Response:
    """The causes may name files, so they are left to the log and the board."""
    if backend.troubles():
        return web.Response(text="not ready\n", status=HTTPStatus.SERVICE_UNAVAILABLE)
    return web.Response(text="ready\n")
