"""Judging a plan against the snapshot it was made from, so that blame falls fairly."""

from collections import Counter
from collections.abc import Sequence

import msgspec

from dispatch.core.sanity import unroutable
from dispatch.model.plans import Dropoff, Move, Pickup, Plan, Step, orders_in
from dispatch.model.quantities import LATEST_TIME, JsonObject
from dispatch.model.reasons import Reason
from dispatch.model.snapshot import Snapshot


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
    for vehicle_id, steps in trips.items():
        _check_trip(vehicle_id, steps, snapshot)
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
            hold = None if step.not_before is None else _time(step.not_before, "not_before")
            return Pickup(map(str, step.orders), hold)
        case Dropoff():
            return Dropoff(str(step.order))
        case Move():
            return msgspec.json.decode(_json(step, "a move"), type=Move)
    raise InvalidPlanError(f"{step!r} is not a Pickup, a Dropoff or a Move")


def _time(value: float, name: str) -> float:
    if not 0 <= value <= LATEST_TIME:
        raise InvalidPlanError(f"{name} is {value!r}, which is not a time")
    return float(value)


def _json(value: object, name: str) -> bytes:
    try:
        return msgspec.json.encode(value)
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidPlanError(f"{name} cannot be stored as JSON: {error}") from None


def _check_orders(trips: dict[str, tuple[Step, ...]], snapshot: Snapshot) -> None:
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


def _check_trip(vehicle_id: str, steps: Sequence[Step], snapshot: Snapshot) -> None:
    fault = _fault_in_sequence(steps, snapshot)
    if fault is None and (obstacle := snapshot.obstacle(snapshot.vehicles[vehicle_id], steps)):
        fault = obstacle.text
    if fault is not None:
        raise InvalidPlanError(f"for vehicle {vehicle_id!r}, {fault}")


def _fault_in_sequence(steps: Sequence[Step], snapshot: Snapshot) -> str | None:
    aboard: set[str] = set()
    for step in steps:
        match step:
            case Pickup(orders):
                if len({snapshot.orders[order].kitchen for order in orders}) != 1:
                    return "a pickup must take one or more orders of a single kitchen"
                aboard.update(orders)
            case Dropoff(order):
                if order not in aboard:
                    return f"order {order!r} is dropped off without being aboard"
                aboard.remove(order)
            case Move(location):
                if objection := unroutable(snapshot.rules, location):
                    return objection
    return f"order {min(aboard)!r} is never dropped off" if aboard else None
