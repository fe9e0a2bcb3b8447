"""The routes of closed batches, kept in memory until their orders have left the kitchen."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, TypeAlias

from dispatch.api import Order, OrderStatus, Route, Router, Snapshot
from dispatch_strategies.routers.tours.cutting import cut

Notes: TypeAlias = list[list[list[Any]]]
"""For each stop of each route, the order's number and when it last changed for a router."""

_ROUTED_BY = ("kitchen", "location", "size")
_kitchen_of = attrgetter("kitchen")


class RouteQueue:
    """Routes, oldest first.

    A route keeps its place until pickup, as a plan may not be adopted and a vehicle may decline.
    An order that is no longer ready leaves it, so that the other bags do not wait.
    """

    def __init__(self, notes: Notes, router: Router, snapshot: Snapshot) -> None:
        self._router = router
        self._snapshot = snapshot
        capacities = (vehicle.capacity for vehicle in snapshot.vehicles.values())
        self._capacity = max(capacities, default=snapshot.capacity)
        self._routes = list(self._recall(notes))
        self._numbers = {order.number for route in self._routes for order in route}

    def __contains__(self, order: Order) -> bool:
        return order.number in self._numbers

    def extend(self, batches: Iterable[Sequence[Order]], longest_s: float | None) -> None:
        """Route each batch for the largest vehicle, idle or not, and put it at the back."""
        for batch in filter(None, batches):
            for route in self._router.route(batch, self._capacity, self._snapshot):
                self._routes += [route] if longest_s is None else self._cut(route, longest_s)
            self._numbers.update(order.number for order in batch)

    def waiting(self) -> list[Route]:
        """What is left of each route that has no vehicle."""
        rests = ([order for order in route if order.vehicle is None] for route in self._routes)
        return [rest for rest in rests if rest]

    def notes(self) -> Notes:
        return [[[order.number, _changed_at(order)] for order in route] for route in self._routes]

    def _recall(self, notes: Notes) -> Iterator[Route]:
        on_shelf = {order.number: order for order in self._on_shelf()} if notes else {}
        for stops in notes:
            kept = [(on_shelf[number], at) for number, at in stops if number in on_shelf]
            route = [order for order, _ in kept]
            if any(_changed_at(order) != at for order, at in kept) or _is_mixed(route):
                yield from self._reroute(route)
            elif route:
                yield route

    def _on_shelf(self) -> Iterator[Order]:
        snapshot = self._snapshot
        assigned = (o for o in snapshot.orders.values() if o.status is OrderStatus.ASSIGNED)
        return (order for order in (*snapshot.waiting, *assigned) if order.ready_at <= snapshot.now)

    def _reroute(self, route: Route) -> Iterator[Route]:
        """An order that has outgrown every vehicle goes back to the batcher."""
        fitting = (order for order in route if order.size <= self._capacity)
        for _, batch in groupby(sorted(fitting, key=_kitchen_of), _kitchen_of):
            yield from self._router.route(list(batch), self._capacity, self._snapshot)

    def _cut(self, route: Route, longest_s: float) -> list[Route]:
        seconds = self._snapshot.travel.seconds
        legs = [seconds(a.location, b.location) for a, b in pairwise(route)]
        return list(cut(route, legs, longest_s))


def _changed_at(order: Order) -> float:
    return max(order.updated_at.get(field, 0) for field in _ROUTED_BY)


def _is_mixed(route: Route) -> bool:
    return any(order.kitchen != route[0].kitchen for order in route)
