"""Alerts about conditions that last, told again now and then while they do."""

from collections.abc import Hashable, Iterator

from dispatch.core.fleet import is_on_shift
from dispatch.core.planning import PREPARING, Proposal
from dispatch.core.trips import orders_of
from dispatch.core.turn import Turn
from dispatch.model.notices import Alert
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.reasons import ReasonCode
from dispatch.model.vehicles import VehicleStatus
from dispatch.model.waits import direct_s

_FAULT_AGAIN_AFTER_S = 60
_STATE_AGAIN_AFTER_S = 900
_OVERDUE_S = 900
_MOST_NAMED = 20


class Alarms:
    def __init__(self) -> None:
        self._told_at: dict[Hashable, float] = {}

    def after_round(self, turn: Turn, proposal: Proposal, changed_trips: bool) -> None:
        for alert in _strategy_faults(proposal):
            # An alert over an idle round must not silence one over real trips.
            key = (alert.strategy, alert.code, changed_trips)
            self._tell(turn, alert, key, _FAULT_AGAIN_AFTER_S)
        for alert in filter(None, (_travel_trouble(turn), _unreachable(turn), _overload(turn))):
            self._tell(turn, alert, alert.code, _STATE_AGAIN_AFTER_S)
        for alert in _overdue_vehicles(turn):
            self._tell(turn, alert, (alert.code, alert.vehicles), _STATE_AGAIN_AFTER_S)

    def _tell(self, turn: Turn, alert: Alert, key: Hashable, again_after_s: float) -> None:
        if abs(turn.now - self._told_at.get(key, 0)) >= again_after_s:
            self._told_at[key] = turn.now
            turn.notices.append(alert)


def _strategy_faults(proposal: Proposal) -> Iterator[Alert]:
    planned = len(proposal.troubles) == 1
    result = f"{proposal.strategy!r} planned instead" if planned else "nothing was sent"
    for trouble in proposal.troubles:
        if trouble.code != PREPARING:
            text = f"{trouble.text}; {result}"
            yield Alert(code=trouble.code, text=text, strategy=trouble.strategy)


def _travel_trouble(turn: Turn) -> Alert | None:
    trouble = turn.rules.travel.trouble()
    return Alert(code="travel_degraded", text=trouble) if trouble else None


def _unreachable(turn: Turn) -> Alert | None:
    orders = turn.state.orders.open.values()
    cut_off = [o.id for o in orders if o.reason and o.reason.code == ReasonCode.UNREACHABLE]
    text = "no way leads to these orders, so each needs another location, or cancelling"
    alert = Alert(code="unreachable", text=text, orders=tuple(sorted(cut_off)[:_MOST_NAMED]))
    return alert if cut_off else None


def _overdue_vehicles(turn: Turn) -> Iterator[Alert]:
    """A courier's page has no last will, so a dead phone is known only by its silence."""
    for trip in turn.state.trips.values():
        due_at = trip.stops[0].eta if trip.stops else None
        if due_at is None or turn.now < due_at + _OVERDUE_S:
            continue
        vehicle = turn.state.vehicles[trip.vehicle]
        is_silent = turn.now >= vehicle.located_at + _OVERDUE_S
        aboard = tuple(orders_of(turn, vehicle.id, OrderStatus.PICKED_UP))
        if aboard and is_silent and vehicle.status is not VehicleStatus.OFFLINE:
            text = f"vehicle {vehicle.id!r} has bags aboard, is long overdue, and says nothing"
            yield Alert(code="vehicle_overdue", text=text, vehicles=(vehicle.id,), orders=aboard)


def _overload(turn: Turn) -> Alert | None:
    late = sorted(order.id for order in turn.state.orders.open.values() if _is_stuck(turn, order))
    if not late or _fits_in_one_wave(turn):
        return None
    minutes = turn.rules.orders.overload_s / 60
    text = (
        f"the fleet is not keeping up: cooked orders will wait over {minutes:g} min for a vehicle"
    )
    return Alert(code="overloaded", text=text, orders=tuple(late[:_MOST_NAMED]))


def _fits_in_one_wave(turn: Turn) -> bool:
    """Then the fleet is not too small, and a forecast that bundles little says nothing of it."""
    unfetched = (order for order in turn.state.orders.open.values() if order.picked_up_at is None)
    on_shift = (each for each in turn.state.vehicles.values() if is_on_shift(turn, each))
    room = sum(vehicle.capacity or turn.rules.fleet.capacity for vehicle in on_shift)
    return sum(order.size for order in unfetched) <= room


def _is_stuck(turn: Turn, order: Order) -> bool:
    if order.eta is None or order.picked_up_at is not None:
        return False
    if order.reason is not None and order.reason.code == ReasonCode.BATCHING:
        return False  # It is held on purpose.
    spare_s = order.eta - max(order.ready_at, order.placed_at) - turn.rules.orders.overload_s
    return spare_s > 0 and spare_s > direct_s(turn.rules, order.kitchen, order.location)
