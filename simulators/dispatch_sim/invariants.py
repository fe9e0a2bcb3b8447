"""What must hold after every step of a zone, whatever happens to it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from dispatch.core.state import Change, Kind, State
from dispatch.model.events import Event, PlanAdopted
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.trips import LOADING, UNLOADING, StopKind, Trip


class Watch:
    """Follows a zone's stored changes, and knows none of the rules that made them."""

    def __init__(self, default_capacity: int) -> None:
        self.state = State()
        self._default_capacity = default_capacity

    def step(self, event: Event, changes: Sequence[Change]) -> list[str]:
        """Take in one entry of the journal, and return what is wrong after it."""
        faults = [fault for change in changes for fault in self._against_the_past(change)]
        planned = event.vehicles if isinstance(event, PlanAdopted) else ()
        before = {vehicle: self.state.trip_of(vehicle) for vehicle in planned}
        self.state.lay_over(changes)
        if any(change.kind in (Kind.ORDER, Kind.TRIP) for change in changes):
            faults += self._misrouted()
        return faults + [fault for trip in before.values() for fault in self._overloaded(trip)]

    def _against_the_past(self, change: Change) -> Iterator[str]:
        new = change.value
        if change.kind is Kind.TRIP and isinstance(new, Trip):
            old_trip = self.state.trip_of(change.id)
            if (new.epoch, new.revision) < (old_trip.epoch, old_trip.revision):
                yield f"the revision of vehicle {change.id!r} fell"
        elif change.kind is Kind.ORDER and (old := self.state.orders.get(change.id)):
            if not isinstance(new, Order) or new.number != old.number:
                if old.is_open:
                    yield f"order {old.id!r} was lost"
            elif old.status is OrderStatus.DELIVERED and _end_of(new) != _end_of(old):
                yield f"order {old.id!r} was delivered, and then {new.status} again"

    def _misrouted(self) -> Iterator[str]:
        """An order with a vehicle has just one drop-off, and no other order has any."""
        stops = (stop for trip in self.state.trips.values() for stop in trip.stops)
        due = Counter(stop.orders[0] for stop in stops if stop.kind is StopKind.DROPOFF)
        carried = {order.id for order in self.state.orders.open.values() if order.vehicle}
        for order in sorted(carried | due.keys()):
            if due[order] != (order in carried):
                has = "a" if order in carried else "no"
                yield f"order {order!r} has {has} vehicle and {due[order]} drop-offs"

    def _overloaded(self, before: Trip) -> Iterator[str]:
        """Only a plan's own loads count, as a courier may take on more than was asked."""
        trip, vehicle = self.state.trip_of(before.vehicle), self.state.vehicles[before.vehicle]
        capacity, load = vehicle.capacity or self._default_capacity, 0
        for stop in reversed(trip.stops):
            size = sum(self.state.orders[order].size for order in stop.orders)
            if stop.kind in LOADING and load > capacity and stop not in before.stops:
                yield f"vehicle {vehicle.id!r} is to carry {load}, and holds {capacity}"
            load += size if stop.kind in UNLOADING else -size if stop.kind in LOADING else 0


def _end_of(order: Order) -> tuple[object, ...]:
    return order.status, order.ended_at, order.vehicle
