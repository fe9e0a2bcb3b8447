"""What a person's commands do."""

from attrs import evolve

from dispatch.core import trips
from dispatch.core.fleet import is_on_shift, obstacle_for, view_of
from dispatch.core.lifecycle import OrderTrigger, advance, allows
from dispatch.core.turn import RefusalError, Turn
from dispatch.model.events import Assign, Control, Pause, Release, Reload, Reloaded, Resume
from dispatch.model.notices import Reply
from dispatch.model.orders import Order
from dispatch.model.plans import deliver

_MOST_REPLIES = 10_000


def handle(turn: Turn, event: Control | Reloaded) -> None:
    if event.request is not None and event.request in turn.state.replies:
        turn.notices.append(turn.state.replies[event.request])
        return
    match event:
        case Assign():
            answer(turn, event, True, _assign(turn, event))
        case Release():
            answer(turn, event, True, _release(turn, event))
        case Pause() | Resume():
            answer(turn, event, True, _set_paused(turn, event))
        case Reloaded():
            for vehicle in sorted(turn.state.trips):
                trips.refresh(turn, vehicle)
            answer(turn, event, event.ok, event.text)
        case Reload():
            raise RefusalError("type", "impossible", "only a running daemon has a config to reload")


def answer(turn: Turn, event: Control | Reloaded, ok: bool, text: str) -> None:
    reply = Reply(request=event.request, ok=ok, text=text, at=turn.now, warnings=event.warnings)
    if event.request is not None:
        turn.state.replies.put(event.request, reply)
    if len(turn.state.replies) > _MOST_REPLIES:
        turn.state.replies.put(
            min(turn.state.replies.items(), key=lambda each: each[1].at)[0], None
        )
    turn.notices.append(reply)


def _assign(turn: Turn, event: Assign) -> str:
    order, vehicle = _order(turn, event.order), turn.vehicle(event.vehicle)
    if not allows(order, OrderTrigger.ASSIGN):
        advice = "; release it first" if order.is_open else ""
        raise RefusalError("order", "too_late", f"order {order.id!r} is {order.status}{advice}")
    if not is_on_shift(turn, vehicle):
        raise RefusalError("vehicle", "impossible", f"vehicle {vehicle.id!r} is not on shift")
    if order.vehicle != vehicle.id:
        trips.take_off(turn, order)
        _append(turn, order, vehicle.id)
    assigned = advance(order, OrderTrigger.ASSIGN, turn.now, vehicle=vehicle.id)
    turn.save(evolve(assigned, pinned=True))
    return f"order {order.id!r} is assigned to vehicle {vehicle.id!r}"


def _append(turn: Turn, order: Order, vehicle_id: str) -> None:
    view = view_of(turn, turn.vehicle(vehicle_id))
    steps = view.planned + deliver([order])
    if obstacle := obstacle_for(turn, view, steps):
        text = f"vehicle {vehicle_id!r} cannot take order {order.id!r}: {obstacle.text}"
        raise RefusalError("vehicle", "impossible", text)
    trips.replan(turn, vehicle_id, steps)


def _release(turn: Turn, event: Release) -> str:
    order = _order(turn, event.order)
    if not order.is_open:
        raise RefusalError("order", "too_late", f"order {order.id!r} is already {order.status}")
    if order.vehicle is not None:
        trips.release(turn, order.vehicle, [order.id])
    return f"order {order.id!r} is waiting for a vehicle"


def _set_paused(turn: Turn, event: Pause | Resume) -> str:
    if event.vehicle is None and (slips := [w for w in event.warnings if w.endswith("'vehicle'?")]):
        raise RefusalError("vehicle", "missing", f"this would act on the whole zone: {slips[0]}")
    paused = isinstance(event, Pause)
    subject = turn.state.header if event.vehicle is None else turn.vehicle(event.vehicle)
    if event.at < (subject.paused_at or event.at):
        paused = subject.paused
    elif event.vehicle is None:
        turn.state.header = evolve(turn.state.header, paused=paused, paused_at=event.at)
    else:
        turn.save(evolve(turn.vehicle(event.vehicle), paused=paused, paused_at=event.at))
    name = "the zone" if event.vehicle is None else f"vehicle {event.vehicle!r}"
    return f"{name} is {'paused' if paused else 'taking work'}"


def _order(turn: Turn, order_id: str) -> Order:
    if order_id not in turn.state.orders:
        raise RefusalError("order", "unknown_order", f"no order is {order_id!r}")
    return turn.state.orders[order_id]
