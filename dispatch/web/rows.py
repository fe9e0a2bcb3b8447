"""What the board shows, as rows of JSON that are made anew only when their sources change."""

import time
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import pairwise
from typing import TypeAlias

import msgspec

from dispatch.core.fleet import is_on_shift, trip_timings
from dispatch.core.sanity import unroutable
from dispatch.core.turn import Turn
from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.quantities import JsonObject
from dispatch.model.rules import Rules
from dispatch.model.trips import Trip
from dispatch.model.vehicles import Vehicle, VehicleStatus
from dispatch.web import geometry
from dispatch.web.scene import Scene
from dispatch.web.today import Tally
from dispatch.wire.encode import plain, status_payload, trip_payload

RowKey: TypeAlias = tuple[str, str]
"""A section, and an id within it."""
_Recipe: TypeAlias = tuple[RowKey, tuple[object, ...], Callable[[], object]]
"""A row's key, the values that it is made from, and how to make it."""

_ENDED_SHOWN = 50
_LEGS_KEPT = 2000
# A vehicle that says nothing still gets later, so its times are worked out again this often.
_RETIME_EVERY_S = 20


class Rows:
    """Good for as long as `rules` are."""

    def __init__(self, rules: Rules, late_after_s: float) -> None:
        self.rules = rules
        self._late_after_s = late_after_s
        self._made_at = time.time()
        self._made: dict[RowKey, tuple[tuple[object, ...], bytes]] = {}
        self._tally = Tally(rules)
        self._leg = lru_cache(_LEGS_KEPT)(self._draw_leg)

    def of(self, scene: Scene) -> dict[RowKey, bytes]:
        before, self._made = self._made, {}
        for key, sources, make in self._recipes(scene):
            made = before.get(key)
            if made is None or made[0] != sources:
                made = sources, msgspec.json.encode(make(), enc_hook=float)
            self._made[key] = made
        return {key: row for key, (_, row) in self._made.items()}

    def _recipes(self, scene: Scene) -> Iterator[_Recipe]:
        turn, ended = scene.turn, scene.ended_today
        yield ("facts", "zone"), (turn.state.header,), partial(self._zone, turn)
        yield ("facts", "today"), (ended,), partial(self._tally.of, ended)
        yield ("facts", "linked"), (scene.linked,), partial(sorted, scene.linked)
        for name, fact in scene.facts.items():
            yield ("facts", name), (fact,), partial(plain, fact)
        shown = {order.id: order for order in ended[-_ENDED_SHOWN:]} | dict(turn.state.orders)
        for order in shown.values():
            yield ("orders", order.id), (order,), partial(self._order, order)
        for vehicle in turn.state.vehicles.values():
            trip = turn.state.trip_of(vehicle.id)
            if _is_worth_showing(scene, vehicle, trip):
                sources = vehicle, trip, turn.now // _RETIME_EVERY_S
                yield ("vehicles", vehicle.id), sources, partial(self._vehicle, turn, vehicle, trip)
                yield ("routes", vehicle.id), (trip.stops,), partial(self._route, vehicle, trip)

    def _zone(self, turn: Turn) -> JsonObject:
        return {
            "paused": turn.state.header.paused,
            "orders_placed": turn.state.header.orders,
            "location_form": self.rules.location_form,
            "map_version": self._made_at,
            "kitchens": [
                {"id": kitchen.id, "point": self._point(kitchen.location)}
                for kitchen in self.rules.kitchens.values()
            ],
        }

    def _order(self, order: Order) -> object:
        details = {
            "number": order.number,
            "location": order.location,
            "point": self._point(order.location),
            "waits_since": order.waits_since,
            "ready_at": order.ready_at,
            "due_at": order.promised_at or order.ready_at + self._late_after_s,
            "is_promised": order.promised_at is not None,
            "size": order.size,
            "priority": order.priority,
            "address": order.address,
            "note": order.note,
            "pinned": order.pinned,
        }
        return plain(status_payload(order)) | plain(details)

    def _vehicle(self, turn: Turn, vehicle: Vehicle, trip: Trip) -> object:
        stops = plain(trip_payload(trip).stops)
        for stop, timing in zip(stops, trip_timings(turn, trip), strict=True):
            stop |= {"arrives_at": timing.arrives_at, "eta": timing.done_at}
        first_leg = [(vehicle.location, stop.location) for stop in trip.stops[:1]]
        return {
            "id": vehicle.id,
            "status": vehicle.status,
            "is_on_shift": is_on_shift(turn, vehicle),
            "paused": vehicle.paused,
            "rests_until": vehicle.rests_until,
            "capacity": vehicle.capacity or self.rules.fleet.capacity,
            "point": self._point(vehicle.location),
            "located_at": vehicle.located_at,
            "has_arrived": any(origin == end for origin, end in first_leg),
            "has_accepted": (trip.accepted_revision or 0) >= trip.revision,
            "way": [self._draw_leg(*leg, vehicle.profile) for leg in first_leg],
            "stops": stops,
        }

    def _route(self, vehicle: Vehicle, trip: Trip) -> object:
        """The way on from the first stop, which unlike the way to it outlasts a position."""
        legs = pairwise(stop.location for stop in trip.stops)
        return [self._leg(origin, end, vehicle.profile) for origin, end in legs]

    def _draw_leg(
        self, origin: Location, end: Location, profile: str | None
    ) -> list[geometry.Point]:
        if unroutable(self.rules, origin) or unroutable(self.rules, end):
            return []
        return geometry.line(self.rules.travel, self.rules.travel.path(origin, end, profile))

    def _point(self, location: Location) -> geometry.Point | None:
        """What has ended may lie on the map of an earlier config."""
        if location.form != self.rules.location_form:
            return None
        return geometry.point(self.rules.travel, location)


def _is_worth_showing(scene: Scene, vehicle: Vehicle, trip: Trip) -> bool:
    return (
        bool(trip.stops)
        or vehicle.status is VehicleStatus.ONLINE
        or vehicle.status_at >= scene.day_started_at
    )
