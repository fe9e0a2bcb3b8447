"""A still of the zone, cheap to take and safe to read from another thread."""

from collections.abc import Collection, Mapping, Sequence

from attrs import frozen

from dispatch.core.state import Change, Kind, State
from dispatch.core.turn import Turn
from dispatch.model.orders import Order
from dispatch.model.rules import Rules


@frozen(kw_only=True)
class Scene:
    turn: Turn
    rules: Rules
    """As configured. Unlike the turn's, they stay the same object until a reload."""
    day_started_at: float
    ended_today: Sequence[Order]
    linked: Collection[str]
    """The vehicles that have a courier's link."""
    facts: Mapping[str, object]
    """What the board shows of the daemon rather than of the zone, by the name of its row."""


def still(turn: Turn) -> Turn:
    """A copy with only the orders that are open or aboard, so that history costs nothing."""
    state = turn.state
    aboard = (each for trip in state.trips.values() for stop in trip.stops for each in stop.orders)
    copy = State([Change(Kind.HEADER, "zone", state.header)])
    for order in (*state.orders.open.values(), *map(state.orders.__getitem__, aboard)):
        copy.orders.load(order.id, order)
    for vehicle in state.vehicles.values():
        copy.vehicles.load(vehicle.id, vehicle)
    for trip in state.trips.values():
        copy.trips.load(trip.vehicle, trip)
    return Turn(copy, turn.rules, turn.now)
