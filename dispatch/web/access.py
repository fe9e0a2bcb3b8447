"""Who may ask for what.

Every credential is a bearer token that a page's own script adds. With no cookie, a browser has
nothing that it could be tricked into sending for another site.
"""

import hmac
from collections.abc import Iterable
from http import HTTPStatus
from ipaddress import ip_address
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler

from dispatch.config.addresses import is_loopback, split_address
from dispatch.config.web import WebSettings
from dispatch.web.responses import ProblemError

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


class Access:
    def __init__(self, settings: WebSettings) -> None:
        self._secret = settings.secret
        self._public_url = settings.public_url
        self._public_host = urlsplit(settings.public_url or "").netloc.lower()
        self._names = {split_address(settings.listen)[0], _name_in(self._public_host)} - {""}

    @web.middleware
    async def check_host(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        """Another site can point its own name at this machine, and would then be our origin."""
        if not (self._is_our_name(_name_in(request.host)) or self._bears_secret(request)):
            text = "the daemon does not answer to this host name; set web.public_url to use it"
            raise ProblemError(HTTPStatus.FORBIDDEN, "wrong_host", text)
        if self._secret is None and any(name in request.headers for name in _PROXY_HEADERS):
            text = "this came through a proxy, so the daemon needs web.secret and web.public_url"
            raise ProblemError(HTTPStatus.FORBIDDEN, "wrong_host", text)
        return await handler(request)

    def for_operators(self, routes: Iterable[web.RouteDef]) -> list[web.RouteDef]:
        return [self._guarded(route, needs_secret=self._secret is not None) for route in routes]

    def for_link_holders(self, routes: Iterable[web.RouteDef]) -> list[web.RouteDef]:
        """Each of these finds its vehicle or order by the token alone, and so checks it."""
        return [self._guarded(route, needs_secret=False) for route in routes]

    def base_url(self, request: web.Request) -> str:
        return (self._public_url or f"http://{request.host}").rstrip("/")

    def _guarded(self, route: web.RouteDef, *, needs_secret: bool) -> web.RouteDef:
        async def guarded(request: web.Request) -> web.StreamResponse:
            if self._is_from_another_site(request):
                text = "a page of another site may not use the daemon"
                raise ProblemError(HTTPStatus.FORBIDDEN, "cross_site", text)
            if needs_secret and not self._bears_secret(request):
                text = "send the operator secret, as `Authorization: Bearer SECRET`"
                raise ProblemError(HTTPStatus.UNAUTHORIZED, "unauthorized", text)
            return await route.handler(request)

        return web.RouteDef(route.method, route.path, guarded, route.kwargs)

    def _is_our_name(self, name: str) -> bool:
        if self._secret is None:
            return is_loopback(name)
        return is_loopback(name) or name in self._names or _is_address(name)

    def _is_from_another_site(self, request: web.Request) -> bool:
        """A browser says so in one of two headers, by its age. Other clients send neither."""
        if request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin"):
            return True
        origin = request.headers.get("Origin")
        ours = {request.host.lower(), self._public_host} - {""}
        return origin is not None and origin.lower().partition("://")[2] not in ours

    def _bears_secret(self, request: web.Request) -> bool:
        return self._secret is not None and hmac.compare_digest(bearer(request), self._secret)


def bearer(request: web.Request) -> str:
    """The token that the request bears: ASCII, and empty if there is none."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" and token.isascii() else ""


def dead_link() -> ProblemError:
    text = "this link does not work: it is incomplete, too old, or was revoked"
    return ProblemError(HTTPStatus.UNAUTHORIZED, "unauthorized", text)


def _name_in(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def _is_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True
