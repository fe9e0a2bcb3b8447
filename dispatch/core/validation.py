"""Judging a plan against the snapshot it was made from, so that blame falls fairly."""

from collections import Counter
from collections.abc import Callable, Sequence

import msgspec

from dispatch.core.meetings import UnmetError, with_meeting_times
from dispatch.core.sanity import unroutable
from dispatch.model.places import Location
from dispatch.model.plans import Dropoff, Give, Move, Pickup, Plan, Step, Take, orders_in
from dispatch.model.quantities import LATEST_TIME, JsonObject
from dispatch.model.reasons import Reason
from dispatch.model.snapshot import Snapshot

Trips = dict[str, tuple[Step, ...]]


class InvalidPlanError(Exception):
    """A plan breaks a rule."""


def validated(plan: object, snapshot: Snapshot) -> Plan:
    """A private copy of the plan, in plain types, with only the trips that it changes."""
    if not isinstance(plan, Plan):
        raise InvalidPlanError(f"it is a {type(plan).__name__}, not a Plan")
    trips = {}
    for vehicle_id, steps in plan.trips.items():
        if vehicle_id not in snapshot.vehicles:
            raise InvalidPlanError(f"vehicle {vehicle_id!r} cannot be given work")
        plain = tuple(map(_plain_step, steps))
        if plain != snapshot.vehicles[vehicle_id].planned:
            trips[snapshot.vehicles[vehicle_id].id] = plain
    _check_orders(trips, snapshot)
    _check_each(trips, snapshot, _fault_in_steps)
    trips = _with_meetings(trips, snapshot)
    _check_each(trips, snapshot, _broken_limit)
    return Plan(
        trips=trips,
        held=msgspec.json.decode(_json(dict(plan.held), "held"), type=dict[str, Reason]),
        etas={order: _time(eta, "an ETA") for order, eta in plan.etas.items()},
        wake_at=None if plan.wake_at is None else _time(plan.wake_at, "wake_at"),
        memory=msgspec.json.decode(_json(plan.memory, "memory"), type=JsonObject | None),
    )


def _plain_step(step: object) -> Step:
    match step:
        case Pickup():
            return Pickup(map(str, step.orders), _hold_of(step))
        case Dropoff():
            return Dropoff(str(step.order))
        case Move():
            return Move(_place(step.location))
        case Give():
            return Give(map(str, step.orders), str(step.to), _place(step.location), _hold_of(step))
        case Take():
            place = _place(step.location)
            return Take(map(str, step.orders), str(step.giver), place, _hold_of(step))
    raise InvalidPlanError(f"{step!r} is not a Pickup, a Dropoff, a Move, a Give or a Take")


def _place(location: Location) -> Location:
    return msgspec.json.decode(_json(location, "a location"), type=Location)


def _hold_of(step: Pickup | Give | Take) -> float | None:
    return None if step.not_before is None else _time(step.not_before, "not_before")


def _time(value: float, name: str) -> float:
    if not 0 <= value <= LATEST_TIME:
        raise InvalidPlanError(f"{name} is {value!r}, which is not a time")
    return float(value)


def _json(value: object, name: str) -> bytes:
    try:
        return msgspec.json.encode(value)
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidPlanError(f"{name} cannot be stored as JSON: {error}") from None


def _check_orders(trips: Trips, snapshot: Snapshot) -> None:
    free = {order.id for order in snapshot.waiting}
    free.update(*(orders_in(snapshot.vehicles[vehicle].planned) for vehicle in trips))
    picked_up = Counter(order for steps in trips.values() for order in orders_in(steps))
    for order, count in picked_up.items():
        if order not in snapshot.orders:
            raise InvalidPlanError(f"order {order!r} is not open")
        if count > 1:
            raise InvalidPlanError(f"order {order!r} is picked up {count} times")
        if order not in free:
            holder = snapshot.orders[order].vehicle
            raise InvalidPlanError(f"order {order!r} is still with vehicle {holder!r}")


def _with_meetings(trips: Trips, snapshot: Snapshot) -> Trips:
    try:
        return with_meeting_times(trips, snapshot)
    except UnmetError as error:
        raise InvalidPlanError(str(error)) from None


def _check_each(
    trips: Trips,
    snapshot: Snapshot,
    fault_of: Callable[[str, Sequence[Step], Snapshot], str | None],
) -> None:
    for vehicle_id, steps in trips.items():
        if fault := fault_of(vehicle_id, steps, snapshot):
            raise InvalidPlanError(f"for vehicle {vehicle_id!r}, {fault}")


def _broken_limit(vehicle_id: str, steps: Sequence[Step], snapshot: Snapshot) -> str | None:
    obstacle = snapshot.obstacle(snapshot.vehicles[vehicle_id], steps)
    return obstacle.text if obstacle else None


def _fault_in_steps(_vehicle_id: str, steps: Sequence[Step], snapshot: Snapshot) -> str | None:
    faults = (_fault_in_step(step, snapshot) for step in steps)
    return next(filter(None, faults), None) or _fault_in_sequence(steps)


def _fault_in_step(step: Step, snapshot: Snapshot) -> str | None:
    match step:
        case Pickup(orders) if len({snapshot.orders[order].kitchen for order in orders}) != 1:
            return "a pickup must take one or more orders of a single kitchen"
        case Give(orders) | Take(orders) if not orders or set(orders) - snapshot.orders.keys():
            return "a handover must be of one or more open orders"
        case Move() | Give() | Take():
            return unroutable(snapshot.rules, step.location)
    return None


def _fault_in_sequence(steps: Sequence[Step]) -> str | None:
    loaded: set[str] = set()
    aboard: set[str] = set()
    for step in steps:
        for order in step.orders if isinstance(step, Pickup | Take) else ():
            if order in loaded:
                return f"order {order!r} is loaded twice"
            loaded.add(order)
            aboard.add(order)
        for order in _unloaded_by(step):
            if order not in aboard:
                verb = "given away" if isinstance(step, Give) else "dropped off"
                return f"order {order!r} is {verb} without being aboard"
            aboard.remove(order)
    return f"order {min(aboard)!r} is never dropped off" if aboard else None


def _unloaded_by(step: Step) -> Sequence[str]:
    if isinstance(step, Dropoff):
        return (step.order,)
    return step.orders if isinstance(step, Give) else ()
