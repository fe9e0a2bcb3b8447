"""The courier page's stream and reports. The link's token alone says which vehicle they are of."""

import asyncio
from collections.abc import AsyncGenerator
from functools import partial
from http import HTTPStatus

import msgspec
from aiohttp import web
from attrs import evolve, frozen

from dispatch.core.turn import Turn
from dispatch.model.events import StopCompleted
from dispatch.model.quantities import JsonObject
from dispatch.model.trips import Trip
from dispatch.web.access import bearer, dead_link
from dispatch.web.backend import Backend
from dispatch.web.courier_view import courier_view
from dispatch.web.intake import Intake
from dispatch.web.responses import ProblemError, in_time, json_response
from dispatch.web.streams import stream
from dispatch.web.tokens import Tokens

_INTERVAL_S = 1.0


@frozen
class Couriers:
    _backend: Backend
    _intake: Intake
    _tokens: Tokens

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/courier/stream", self._stream, allow_head=False),
            web.post("/courier/events", self._report),
        ]

    async def _stream(self, request: web.Request) -> web.StreamResponse:
        return await stream(request, self._frames(self._vehicle(request), bearer(request)))

    async def _frames(self, vehicle: str, token: str) -> AsyncGenerator[bytes, None]:
        """The view when it has changed, else only the time, to spare a phone's data."""
        shown = None
        while True:
            frame = await self._frame(vehicle)
            if self._tokens.vehicle_of(token) != vehicle:
                return
            yield msgspec.json.encode({"now": frame["now"]} if frame["view"] == shown else frame)
            shown = frame["view"]
            await asyncio.sleep(_INTERVAL_S)

    async def _report(self, request: web.Request) -> web.Response:
        vehicle, intake = self._vehicle(request), self._intake
        item = await intake.decode(request, intake.topics.vehicle(vehicle, "events"))
        if isinstance(item, StopCompleted) and item.orders is not None:
            trip = await in_time(self._backend.look(lambda turn: turn.state.trip_of(vehicle)))
            item = _confined(item, trip)
        await intake.carry_out(item)
        return json_response(await in_time(self._frame(vehicle)))

    async def _frame(self, vehicle: str) -> JsonObject:
        return await self._backend.look(partial(self._frame_at, vehicle))

    def _frame_at(self, vehicle: str, turn: Turn) -> JsonObject:
        speed = self._backend.config.clock.speed
        return {"now": turn.now, "view": courier_view(turn, vehicle) | {"speed": speed}}

    def _vehicle(self, request: web.Request) -> str:
        vehicle = self._tokens.vehicle_of(bearer(request))
        if vehicle is None:
            raise dead_link()
        return vehicle


def _confined(event: StopCompleted, trip: Trip) -> StopCompleted:
    """The core believes a vehicle that names any order. A link may name only its stop's own."""
    forms = [*trip.stops, *(past.stop for past in trip.past)]
    own = {order for stop in forms if stop.id == event.stop for order in stop.orders}
    if not own:
        return evolve(event, orders=None)  # A repeat, for a stop that is gone.
    if not own.issuperset(event.orders or ()):
        text = "orders may name only the orders of this stop"
        raise ProblemError(HTTPStatus.FORBIDDEN, "not_yours", text, "orders")
    return event
