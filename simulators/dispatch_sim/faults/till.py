"""What a scenario's faults do to the messages of the till."""

from attrs import evolve

from dispatch.model.events import Assign, OrderPlaced, OrderUpdated
from dispatch_sim.days.day import Day, OrderChange, placing_time, ready_time
from dispatch_sim.faults.luck import Luck

_REPEAT_S = 5.0
_MOST_REPEATS = 10_000


def with_till_faults(day: Day, luck: Luck) -> Day:
    """The till repeats a `placed` that is lost, as the contract asks."""
    orders: list[OrderPlaced] = []
    repeats: list[OrderPlaced] = []
    changes: list[OrderChange] = list(day.changes)
    assigned = {extra.order for extra in day.extras if isinstance(extra, Assign)}
    for order in day.orders:
        # A scenario's `assign` must not overtake the order that it names.
        arrivals = [order.at] if order.id in assigned else _arrivals(order.at, luck)
        first, *again = (_sent_at(order, at) for at in arrivals)
        orders.append(first)
        repeats += again
        if late := luck.strikes("late_food", order.at, order.id):
            # The kitchen owns up half-way through the cooking.
            at = max((order.at + ready_time(order)) / 2, first.at)
            changes.append(
                OrderUpdated(at=at, id=order.id, ready_at=ready_time(order) + late.amount)
            )
    return day.with_messages(orders, changes, [*day.extras, *repeats])


def _arrivals(sent_at: float, luck: Luck) -> list[float]:
    tries = (luck.arrivals(sent_at + n * _REPEAT_S) for n in range(_MOST_REPEATS))
    return next(filter(None, tries), [sent_at + _MOST_REPEATS * _REPEAT_S])


def _sent_at(order: OrderPlaced, at: float) -> OrderPlaced:
    return evolve(order, at=at, placed_at=placing_time(order))
