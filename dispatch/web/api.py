"""The HTTP API: orders, commands and links, for a till and for the board alike."""

from collections.abc import Awaitable
from functools import partial
from http import HTTPStatus
from typing import TypeVar

import msgspec
import segno
from aiohttp import web
from attrs import frozen

from dispatch.errors import RunError
from dispatch.model.notices import Rejection, Reply
from dispatch.model.orders import Order, urgency
from dispatch.model.quantities import MAX_ID_LENGTH, JsonObject
from dispatch.web.access import Access
from dispatch.web.backend import Backend
from dispatch.web.intake import Intake
from dispatch.web.payloads import LinkPayload, order_data
from dispatch.web.responses import ProblemError, in_time, json_response
from dispatch.web.tokens import Tokens
from dispatch.wire.encode import encode

T = TypeVar("T")

_ORDERS = "/api/v1/orders"
_ORDER = _ORDERS + "/{id:[^/]+}"
_VEHICLE = "/api/v1/vehicles/{id:[^/]+}"


@frozen
class Api:
    _backend: Backend
    _intake: Intake
    _access: Access
    _tokens: Tokens

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get(_ORDERS, self._list),
            web.post(_ORDERS, partial(self._send, "placed")),
            web.get(_ORDER, self._read),
            web.patch(_ORDER, partial(self._send, "updated")),
            web.post(f"{_ORDER}/ready", partial(self._send, "ready")),
            web.post(f"{_ORDER}/cancel", partial(self._send, "cancelled")),
            web.get(f"{_ORDER}/link", self._tracking_link),
            web.delete(f"{_ORDER}/link", self._revoke_tracking_link),
            web.put(f"{_VEHICLE}/link", self._courier_link),
            web.delete(f"{_VEHICLE}/link", self._revoke_courier_link),
            web.post("/api/v1/control", self._control),
        ]

    async def _list(self, request: web.Request) -> web.Response:
        look = self._backend.look(lambda turn: list(turn.state.orders.open.values()))
        orders = sorted(await in_time(look), key=urgency)
        return json_response({"orders": [self._data(request, order) for order in orders]})

    async def _read(self, request: web.Request) -> web.Response:
        return json_response(self._data(request, await self._order(request)))

    async def _send(self, kind: str, request: web.Request) -> web.Response:
        intake = self._intake
        item = await intake.decode(request, intake.topics.orders, type=kind, **request.match_info)
        answer = await intake.carry_out(item)
        told = (each for each in answer.notices if isinstance(each, Order))
        order = next(each for each in told if each.id == getattr(item, "id", None))
        status = HTTPStatus.CREATED if kind == "placed" and answer.is_news else HTTPStatus.OK
        return json_response(self._data(request, order), status)

    async def _control(self, request: web.Request) -> web.Response:
        """A command that was read gets its reply, so that a repeat is answered as the first."""
        item = await self._intake.decode(request, self._intake.topics.control)
        answer = await in_time(self._backend.ask(item))
        if isinstance(item, Rejection):
            raise ProblemError.of(item)
        reply = next(each for each in answer.notices if isinstance(each, Reply))
        status = HTTPStatus.OK if reply.ok else HTTPStatus.CONFLICT
        (message,) = encode(self._intake.topics, reply)
        return json_response(msgspec.Raw(message.payload), status)

    async def _tracking_link(self, request: web.Request) -> web.Response:
        return _link(self._tracking_url(request, await self._order(request)))

    async def _revoke_tracking_link(self, request: web.Request) -> web.Response:
        await _stored(self._tokens.revoke_order(await self._order(request)))
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _courier_link(self, request: web.Request) -> web.Response:
        vehicle = request.match_info["id"]
        if len(vehicle) > MAX_ID_LENGTH:
            text = f"id must have at most {MAX_ID_LENGTH} characters"
            raise ProblemError(HTTPStatus.UNPROCESSABLE_ENTITY, "invalid", text, "id")
        token = await _stored(self._tokens.for_courier(vehicle))
        return _link(f"{self._access.base_url(request)}/courier#{token}")

    async def _revoke_courier_link(self, request: web.Request) -> web.Response:
        await _stored(self._tokens.revoke_courier(request.match_info["id"]))
        return web.Response(status=HTTPStatus.NO_CONTENT)

    async def _order(self, request: web.Request) -> Order:
        order_id = request.match_info["id"]
        order = await in_time(self._backend.look(lambda turn: turn.state.orders.get(order_id)))
        if order is None:
            raise ProblemError(HTTPStatus.NOT_FOUND, "unknown_order", f"no order is {order_id!r}")
        return order

    def _data(self, request: web.Request, order: Order) -> JsonObject:
        return order_data(order, self._tracking_url(request, order))

    def _tracking_url(self, request: web.Request, order: Order) -> str:
        """A browser keeps what follows the # to itself, so no proxy can log the token."""
        return f"{self._access.base_url(request)}/track#{self._tokens.for_order(order)}"


def _link(url: str) -> web.Response:
    qr = segno.make_qr(url, error="m").svg_data_uri(light="white", omitsize=True)
    return json_response(LinkPayload(url=url, qr=qr))


async def _stored(change: Awaitable[T]) -> T:
    try:
        return await change
    except RunError as error:
        raise ProblemError(HTTPStatus.SERVICE_UNAVAILABLE, "unavailable", str(error)) from None
