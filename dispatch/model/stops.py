"""Turning a strategy's steps into a vehicle's stops, and back."""

from collections.abc import Mapping, Sequence

from dispatch.model.orders import Order
from dispatch.model.places import Kitchen, Location
from dispatch.model.plans import Dropoff, Give, Move, Pickup, Step, Take
from dispatch.model.trips import Stop, StopKind


def stop_for(step: Step, orders: Mapping[str, Order], kitchens: Mapping[str, Kitchen]) -> Stop:
    match step:
        case Pickup():
            bundle = [orders[order] for order in step.orders]
            return _pickup(bundle, kitchens[bundle[0].kitchen], step.not_before)
        case Dropoff():
            return dropoff(orders[step.order])
        case Move():
            return move(step.location, kitchens)
        case Give():
            return _handover(StopKind.GIVE, step.to, step)
        case Take():
            return _handover(StopKind.TAKE, step.giver, step)


def step_for(stop: Stop) -> Step:
    """The inverse of `stop_for`. No plan can change a return or a handover, so they need none."""
    if stop.kind is StopKind.PICKUP:
        return Pickup(stop.orders, stop.hold_until)
    if stop.kind is StopKind.DROPOFF:
        return Dropoff(stop.orders[0])
    return Move(stop.location)


def dropoff(order: Order) -> Stop:
    return Stop(
        kind=StopKind.DROPOFF,
        location=order.location,
        orders=(order.id,),
        address=order.address,
        note=order.note,
    )


def move(location: Location, kitchens: Mapping[str, Kitchen]) -> Stop:
    kitchen = next((each.id for each in kitchens.values() if each.location == location), None)
    return Stop(kind=StopKind.MOVE, location=location, kitchen=kitchen)


def _pickup(bundle: Sequence[Order], kitchen: Kitchen, hold_until: float | None) -> Stop:
    ready_at = max(order.ready_at for order in bundle)
    return Stop(
        kind=StopKind.PICKUP,
        location=kitchen.location,
        orders=tuple(order.id for order in bundle),
        kitchen=kitchen.id,
        not_before=max(ready_at, hold_until or ready_at),
        hold_until=hold_until,
    )


def _handover(kind: StopKind, partner: str, step: Give | Take) -> Stop:
    return Stop(
        kind=kind,
        location=step.location,
        orders=step.orders,
        partner=partner,
        not_before=step.not_before,
    )
