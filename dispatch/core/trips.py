"""The edits that events make to trips, each keeping orders and stops in step."""

from collections.abc import Collection, Sequence

from attrs import evolve

from dispatch.core.fleet import committed_count
from dispatch.core.lifecycle import OrderTrigger, advance
from dispatch.core.revisions import revise
from dispatch.core.turn import Turn
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.plans import Step
from dispatch.model.stops import move, step_for, stop_for
from dispatch.model.trips import LOADING, UNLOADING, Stop, StopKind

_CARRYING = LOADING | UNLOADING


def orders_of(turn: Turn, vehicle_id: str, status: OrderStatus) -> list[str]:
    """Those that the vehicle has, or is to pick up; not those that another is to give it."""
    orders = _to_unload(turn, vehicle_id)
    return [order.id for order in orders if (order.vehicle, order.status) == (vehicle_id, status)]


def carriers_of(turn: Turn, order: Order) -> list[str]:
    """The order's vehicle, and each that it is then to be handed to."""
    carriers = [order.vehicle] if order.is_open and order.vehicle is not None else []
    while carriers and (taker := _next_carrier(turn, carriers[-1], order.id)):
        carriers.append(taker)
    return carriers


def stop_with(turn: Turn, vehicle_id: str, kind: StopKind, order_id: str) -> Stop | None:
    stops = turn.state.trip_of(vehicle_id).stops
    return next((stop for stop in stops if stop.kind is kind and order_id in stop.orders), None)


def without(
    turn: Turn,
    stops: Sequence[Stop],
    orders: Collection[str],
    kinds: Collection[StopKind] = _CARRYING,
) -> list[Stop]:
    """The stops with these orders taken out, less any that this leaves empty."""
    kept = []
    for stop in stops:
        others = tuple(order for order in stop.orders if order not in orders)
        if stop.kind not in kinds or others == stop.orders:
            kept.append(stop)
        elif others:
            kept.append(_restated(turn, evolve(stop, orders=others)))
    return kept


def with_return(turn: Turn, stops: Sequence[Stop], order: Order) -> list[Stop]:
    """The stops, with the order's bag going back to its kitchen once the others are served."""
    kitchen = turn.rules.kitchens.get(order.kitchen)
    if kitchen is None:
        return list(stops)
    for index, stop in enumerate(stops):
        if stop.kind is StopKind.RETURN and stop.kitchen == kitchen.id:
            shared = evolve(stop, orders=tuple(dict.fromkeys((*stop.orders, order.id))))
            return [*stops[:index], shared, *stops[index + 1 :]]
    back = Stop(
        kind=StopKind.RETURN, location=kitchen.location, orders=(order.id,), kitchen=kitchen.id
    )
    return before_next_load(stops, back)


def before_next_load(stops: Sequence[Stop], new: Stop) -> list[Stop]:
    """Put a stop after the leading drop-offs, so that its bag is off before more are loaded."""
    others = (index for index, stop in enumerate(stops) if stop.kind not in UNLOADING)
    position = next(others, len(stops))
    return [*stops[:position], new, *stops[position:]]


def take_off(turn: Turn, order: Order) -> None:
    """Take the order's stops out of the trips that have them, if any do."""
    for vehicle_id in carriers_of(turn, order):
        strike(turn, vehicle_id, [order.id])


def strike(
    turn: Turn, vehicle_id: str, orders: Collection[str], kinds: Collection[StopKind] = _CARRYING
) -> None:
    revise(turn, vehicle_id, without(turn, turn.state.trip_of(vehicle_id).stops, orders, kinds))


def remove(turn: Turn, vehicle_id: str, stop: Stop) -> None:
    stops = turn.state.trip_of(vehicle_id).stops
    revise(turn, vehicle_id, [each for each in stops if each.id != stop.id])


def release(turn: Turn, vehicle_id: str, orders: Collection[str]) -> None:
    """Take these orders from the vehicle and let them wait for another."""
    strike(turn, vehicle_id, orders)
    let_wait(turn, orders)


def let_wait(turn: Turn, orders: Collection[str]) -> None:
    for order in orders:
        turn.save(advance(turn.state.orders[order], OrderTrigger.RELEASE, turn.now))


def release_all(turn: Turn, vehicle_id: str) -> None:
    """Leave the vehicle only the stops for the bags it carries."""
    orders = orders_of(turn, vehicle_id, OrderStatus.ASSIGNED)
    from_others = [
        order.id for order in _to_unload(turn, vehicle_id) if order.vehicle != vehicle_id
    ]
    stops = without(turn, turn.state.trip_of(vehicle_id).stops, orders + from_others)
    revise(turn, vehicle_id, [stop for stop in stops if stop.kind is not StopKind.MOVE])
    let_wait(turn, orders)


def refresh(turn: Turn, vehicle_id: str) -> None:
    """Bring the stops up to date with their orders and kitchens."""
    stops = turn.state.trip_of(vehicle_id).stops
    revise(turn, vehicle_id, [_restated(turn, stop) for stop in stops])


def replan(turn: Turn, vehicle_id: str, steps: Sequence[Step]) -> None:
    """Replace what follows the committed stops, without turning the vehicle round."""
    old = turn.state.trip_of(vehicle_id).stops
    kept = list(old[: committed_count(turn, old)])
    new = [stop_for(step, turn.state.orders, turn.rules.kitchens) for step in steps]
    if old and not kept:
        kept = [move(old[0].location, turn.rules.kitchens)]
    here = turn.state.vehicles[vehicle_id].location
    stops = _without_needless_moves(kept + new)
    if stops and stops[0].kind is StopKind.MOVE and stops[0].location == here:
        del stops[0]
    revise(turn, vehicle_id, stops)


def _to_unload(turn: Turn, vehicle_id: str) -> list[Order]:
    stops = (stop for stop in turn.state.trip_of(vehicle_id).stops if stop.kind in UNLOADING)
    return [turn.state.orders[order] for stop in stops for order in stop.orders]


def _next_carrier(turn: Turn, giver: str, order_id: str) -> str | None:
    """A handover counts only while both vehicles have their stop for it."""
    give = stop_with(turn, giver, StopKind.GIVE, order_id)
    if give is None or give.partner is None:
        return None
    take = stop_with(turn, give.partner, StopKind.TAKE, order_id)
    return give.partner if take and take.partner == giver else None


def _without_needless_moves(stops: Sequence[Stop]) -> list[Stop]:
    """A move to the place of the next stop says nothing that the next stop does not."""
    following = [stop.location for stop in stops[1:]]
    return [
        stop
        for index, stop in enumerate(stops)
        if stop.kind is not StopKind.MOVE or stop.location not in following[index : index + 1]
    ]


def _restated(turn: Turn, stop: Stop) -> Stop:
    if stop.kind not in (StopKind.PICKUP, StopKind.DROPOFF):
        kitchen = turn.rules.kitchens.get(stop.kitchen or "")
        return evolve(stop, location=kitchen.location) if kitchen else stop
    return evolve(stop_for(step_for(stop), turn.state.orders, turn.rules.kitchens), id=stop.id)
