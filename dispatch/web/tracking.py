"""What a customer's link shows: one order's status and ETA."""

from aiohttp import web
from attrs import frozen

from dispatch.core.turn import Turn
from dispatch.model.orders import Order
from dispatch.web.access import bearer, dead_link
from dispatch.web.backend import Backend
from dispatch.web.responses import in_time, json_response
from dispatch.web.tokens import Tokens
from dispatch.wire.encode import plain, status_payload

_WORKS_AFTER_END_S = 86_400


@frozen
class Tracking:
    _backend: Backend
    _tokens: Tokens

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/track/status", self._status)]

    async def _status(self, request: web.Request) -> web.Response:
        order = await in_time(self._backend.look(lambda turn: self._find(turn, bearer(request))))
        status = status_payload(order)
        return json_response(plain({"status": status.status, "eta": status.eta}))

    def _find(self, turn: Turn, token: str) -> Order:
        order = self._tokens.order_of(token, turn.state.orders)
        if order is None or turn.now - (order.ended_at or turn.now) > _WORKS_AFTER_END_S:
            raise dead_link()
        return order
