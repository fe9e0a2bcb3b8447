"""Forgetting finished orders, and vehicles that no longer come."""

import math

from attrs import evolve

from dispatch.core.state import State
from dispatch.core.turn import Turn
from dispatch.model.notices import OrderPurged
from dispatch.model.orders import Order
from dispatch.model.vehicles import Vehicle, VehicleStatus

# Orders go in hourly sweeps, as each looks at all of them.
_SWEEP_EVERY_S = 3600
_TRIM_EVERY_S = 2 * _SWEEP_EVERY_S
# A purged id is kept this long, so that its retained status is cleared even after a crash.
_IDS_KEPT_S = 2 * 86_400


class Trimming:
    """When the journal drops old entries: with each purge, and now and then without one."""

    def __init__(self) -> None:
        self._last_at: float | None = None

    def cutoff(self, turn: Turn) -> float | None:
        self._last_at = self._last_at or turn.now
        has_purged = any(isinstance(notice, OrderPurged) for notice in turn.notices)
        if not has_purged and abs(turn.now - self._last_at) < _TRIM_EVERY_S:
            return None
        self._last_at = turn.now
        return turn.now - turn.rules.orders.keep_s


def sweep(turn: Turn) -> None:
    state, cutoff = turn.state, turn.now - turn.rules.orders.keep_s
    on_trips = {order for trip in state.trips.values() for s in trip.stops for order in s.orders}
    old = {order.id for order in state.orders.values() if _ended_at(order) <= cutoff} - on_trips
    for order_id, at in list(state.purged.items()):
        if turn.now - at >= _IDS_KEPT_S:
            state.purged.put(order_id, None)
    for order_id in sorted(old):
        state.orders.put(order_id, None)
        state.purged.put(order_id, turn.now)
        turn.notices.append(OrderPurged(order_id))
    for trip in list(state.trips.values()):
        past = tuple(each for each in trip.past if old.isdisjoint(each.stop.orders))
        if past != trip.past:
            state.trips.put(trip.vehicle, evolve(trip, past=past))
    for vehicle in list(state.vehicles.values()):
        if _left_at(turn, vehicle) <= cutoff:
            # Its empty trip stays, so that its revision goes on rising if it ever comes back.
            state.vehicles.put(vehicle.id, None)
            state.idle_views.pop(vehicle.id, None)


def next_sweep_at(turn: Turn) -> float:
    state, keep_s = turn.state, turn.rules.orders.keep_s
    ends = [turn.now, *map(_ended_at, state.orders.values())]
    ends += (_left_at(turn, vehicle) for vehicle in state.vehicles.values())
    due_at = min([min(ends) + keep_s, *(at + _IDS_KEPT_S for at in state.purged.values())])
    return max(due_at, turn.now + min(_SWEEP_EVERY_S, keep_s))


def has_anything_to_forget(state: State) -> bool:
    return len(state.orders) > len(state.orders.open) or bool(state.purged)


def _ended_at(order: Order) -> float:
    return order.end_heard_at or order.ended_at or math.inf


def _left_at(turn: Turn, vehicle: Vehicle) -> float:
    is_here = vehicle.status is VehicleStatus.ONLINE or vehicle.paused
    if is_here or turn.state.trip_of(vehicle.id).stops:
        return math.inf
    return max(vehicle.status_at, vehicle.located_at)
