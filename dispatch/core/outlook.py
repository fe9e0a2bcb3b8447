"""Giving every open order its ETA, and every waiting one its reason."""

from attrs import evolve

from dispatch.core.fleet import is_on_shift, trip_timings
from dispatch.core.forecast import Forecast
from dispatch.core.turn import Turn
from dispatch.model.orders import Order
from dispatch.model.plans import Plan, deliver
from dispatch.model.reasons import Reason, ReasonCode
from dispatch.model.trips import StopKind, Trip

# A new ETA is announced when it moves by a minute, or by a tenth of the time left if that is more.
_ETA_STEP_S = 60.0
_ETA_STEP_SHARE = 0.1

_ZONE_PAUSED = Reason(ReasonCode.PAUSED, "dispatch is paused")
_NO_VEHICLE = Reason(ReasonCode.NO_VEHICLE, "no vehicle is on shift")
_NONE_AVAILABLE = Reason(ReasonCode.NO_VEHICLE, "every vehicle on shift is paused or has declined")
_NOT_READY = Reason(ReasonCode.NOT_READY, "the food is not ready")
_BUSY = Reason(ReasonCode.VEHICLES_BUSY, "every vehicle that could take it is busy")
_PLANNING = Reason(ReasonCode.PLANNING, "a vehicle is being chosen")
_HELD = Reason(ReasonCode.HELD, "the strategy has not given it a vehicle")
_OUT_OF_RANGE = Reason(ReasonCode.RANGE, "no vehicle has the range to get there and back")
_AFTER_SHIFTS = Reason(ReasonCode.SHIFT, "every shift ends before it could be picked up")


def time_trip(turn: Turn, trip: Trip, *, exactly: bool) -> None:
    """Set the ETAs of a trip's orders: `exactly`, or only where they have drifted."""
    for stop, timing in zip(trip.stops, trip_timings(turn, trip), strict=True):
        if stop.kind is StopKind.DROPOFF:
            order = turn.state.orders[stop.orders[0]]
            if exactly or _has_drifted(turn, order.eta, timing.done_at):
                turn.save(evolve(order, eta=timing.done_at))


def explain_wait(turn: Turn, order: Order, forecast: Forecast, plan: Plan | None) -> None:
    """Set a waiting order's reason and ETA. `plan` is None if no round has yet seen it."""
    eta = None
    reason = _obstacle(turn, order, forecast)
    if reason is None:
        if plan and order.id in plan.etas:
            eta = plan.etas[order.id]
            forecast.timed_by_strategy.append(order)
        else:
            eta = forecast.add(order)
        reason = (plan and plan.held.get(order.id)) or _usual_reason(turn, order, forecast, plan)
    if reason != order.reason or _has_drifted(turn, order.eta, eta):
        turn.save(evolve(order, reason=reason, eta=eta))


def _obstacle(turn: Turn, order: Order, forecast: Forecast) -> Reason | None:
    """Why no vehicle could serve the order even if it were the only one."""
    vehicles, steps = forecast.longest_shift_first, deliver([order])
    if objection := turn.rules.travel.objection(order.location):
        return Reason(ReasonCode.UNREACHABLE, f"order {order.id!r} cannot be reached: {objection}")
    if turn.state.header.paused:
        return _ZONE_PAUSED
    if not vehicles:
        on_shift = any(is_on_shift(turn, vehicle) for vehicle in turn.state.vehicles.values())
        return _NONE_AVAILABLE if on_shift else _NO_VEHICLE
    limits = set()
    for vehicle in vehicles:
        obstacle = forecast.snapshot.obstacle(vehicle, steps)
        if obstacle is None:
            return None
        limits.add(obstacle.code)
    if ReasonCode.SHIFT in limits:
        return _AFTER_SHIFTS
    if ReasonCode.RANGE in limits:
        return _OUT_OF_RANGE
    largest = max(vehicle.capacity for vehicle in vehicles)
    text = f"its size is {order.size}, and the largest vehicle holds {largest}"
    return Reason(ReasonCode.CAPACITY, text)


def _usual_reason(turn: Turn, order: Order, forecast: Forecast, plan: Plan | None) -> Reason:
    if order.ready_at > turn.now:
        return _NOT_READY
    snapshot = forecast.snapshot
    if any(
        vehicle.is_idle and not snapshot.obstacle(vehicle, deliver([order]))
        for vehicle in snapshot.vehicles.values()
    ):
        return _PLANNING if plan is None else _HELD
    return _BUSY


def _has_drifted(turn: Turn, told: float | None, eta: float | None) -> bool:
    if told is None or eta is None:
        return told != eta
    return abs(eta - told) >= max(_ETA_STEP_S, _ETA_STEP_SHARE * (eta - turn.now))
