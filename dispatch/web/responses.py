"""Answers in JSON, and the one shape that every refusal has."""

import asyncio
from collections.abc import Awaitable
from http import HTTPStatus
from typing import TypeVar

import msgspec
import structlog
from aiohttp import web
from aiohttp.typedefs import Handler

from dispatch.model.notices import Rejection
from dispatch.web.payloads import ProblemPayload
from dispatch.wire.decode import MAX_PAYLOAD_BYTES
from dispatch.wire.encode import plain

log = structlog.get_logger()

T = TypeVar("T")

PATIENCE_S = 10.0

_STATUSES = {
    "malformed": HTTPStatus.BAD_REQUEST,
    "unknown_order": HTTPStatus.NOT_FOUND,
    "duplicate_id": HTTPStatus.CONFLICT,
    "too_late": HTTPStatus.CONFLICT,
    "too_large": HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    "over_limit": HTTPStatus.TOO_MANY_REQUESTS,
    "internal": HTTPStatus.INTERNAL_SERVER_ERROR,
}
_SERVER_REFUSALS = {
    404: ("not_found", "nothing is served at this path"),
    405: ("wrong_method", "this path does not take this method"),
    413: ("too_large", f"the body is over the limit of {MAX_PAYLOAD_BYTES} bytes"),
}


class ProblemError(Exception):
    def __init__(self, status: int, code: str, text: str, field: str | None = None) -> None:
        super().__init__(text)
        self.status = status
        self.payload = ProblemPayload(code=code, text=text, field=field)

    @classmethod
    def of(cls, rejection: Rejection) -> "ProblemError":
        status = _STATUSES.get(rejection.code, HTTPStatus.UNPROCESSABLE_ENTITY)
        return cls(status, rejection.code, rejection.text, rejection.field)

    def response(self) -> web.Response:
        response = json_response(plain(self.payload), self.status)
        if self.status == HTTPStatus.UNAUTHORIZED:
            response.headers["WWW-Authenticate"] = "Bearer"
        return response


def json_response(data: object, status: int = HTTPStatus.OK) -> web.Response:
    body = msgspec.json.encode(data)
    return web.Response(body=body, status=status, content_type="application/json")


async def in_time(work: Awaitable[T]) -> T:
    """While the disk refuses, the zone answers no one. A client should be told to come back."""
    try:
        async with asyncio.timeout(PATIENCE_S):
            return await work
    except TimeoutError:
        text = "the daemon cannot confirm anything at present; send the same request again"
        raise ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, "unavailable", text) from None


@web.middleware
async def explain_refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except ProblemError as problem:
        return problem.response()
    except web.HTTPClientError as error:
        code, text = _SERVER_REFUSALS.get(error.status, ("invalid", error.reason))
        response = ProblemError(error.status, code, text).response()
        if allowed := error.headers.get("Allow"):
            response.headers["Allow"] = allowed
        return response
    except Exception:
        log.exception("a request could not be handled", route=route_of(request))
        text = "the daemon failed to handle this request; see its log"
        return ProblemError(HTTPStatus.INTERNAL_SERVER_ERROR, "internal", text).response()


def route_of(request: web.Request) -> str:
    """The pattern that a request matched, which unlike its path holds nothing of the sender's."""
    resource = request.match_info.route.resource
    return resource.canonical if resource else "unknown"
