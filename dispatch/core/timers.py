"""What the passing of time does."""

from collections.abc import Iterator

from attrs import evolve

from dispatch.core import handovers, offers, trips
from dispatch.core.orders import EARLY_NEWS_KEPT_S
from dispatch.core.turn import Turn
from dispatch.model.orders import OrderStatus
from dispatch.model.vehicles import Vehicle

REPLIES_KEPT_S = 86_400


def tick(turn: Turn) -> None:
    for vehicle in sorted(turn.state.vehicles.values(), key=lambda vehicle: vehicle.id):
        if vehicle.give_up_at is not None and vehicle.give_up_at <= turn.now:
            _give_up_on(turn, vehicle)
        elif _is_long_past_shift(turn, vehicle) and turn.state.trip_of(vehicle.id).stops:
            trips.release_all(turn, vehicle.id)
    offers.chase_unanswered(turn)
    handovers.call_off_overdue(turn)
    for order_id, news in list(turn.state.early_news.items()):
        if turn.now - news.received_at > EARLY_NEWS_KEPT_S:
            turn.state.early_news.put(order_id, None)
    for request, reply in list(turn.state.replies.items()):
        if turn.now - reply.at > REPLIES_KEPT_S:
            turn.state.replies.put(request, None)


def deadlines(turn: Turn) -> Iterator[float]:
    """The times at which something changes with no message to say so."""
    for vehicle in turn.state.vehicles.values():
        yield from filter(None, (vehicle.give_up_at, vehicle.rests_until))
    for order in turn.state.orders.open.values():
        if order.vehicle is None:
            yield order.ready_at
    yield from handovers.deadlines(turn)
    if turn.state.orders.open:
        yield turn.now + turn.rules.planning.every_s


def _give_up_on(turn: Turn, vehicle: Vehicle) -> None:
    turn.save(evolve(vehicle, give_up_at=None))
    trips.release_all(turn, vehicle.id)
    if aboard := trips.orders_of(turn, vehicle.id, OrderStatus.PICKED_UP):
        text = f"vehicle {vehicle.id!r} is offline with bags aboard; `release` sends them anew"
        turn.alert("vehicle_offline", text, vehicle.id, *aboard)


def _is_long_past_shift(turn: Turn, vehicle: Vehicle) -> bool:
    if vehicle.shift_ends_at is None:
        return False
    return turn.now > vehicle.shift_ends_at + turn.rules.fleet.offline_grace_s
