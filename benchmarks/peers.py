"""What a restaurant would use instead: a static solver, run again at every departure.

Each peer is a strategy for one kitchen, so the same simulator drives it and the product. When a
vehicle is in and food is ready, it plans all known orders for all vehicles, under the shortest
promise that it can keep for every order. A vehicle that is in leaves once its first trip is ready.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from dispatch.api import Order, Plan, Snapshot, VehicleView, deliver
from dispatch_strategies.homing import ways_home

_LONGEST_PROMISE_MIN = 127
_NO_PROMISE_MIN = 1000


@frozen
class Batch:
    """A static problem in whole minutes. Place 0 is the kitchen, and order n is at place n + 1."""

    driving: NDArray[np.int64]
    durations: NDArray[np.int64]
    """Driving, with half of a pickup added on leaving the kitchen and on coming back."""
    dropoff: int
    ready: list[int]
    latest_arrival: list[int]
    free: list[int]
    capacity: int


Solver: TypeAlias = Callable[[Batch], dict[int, list[int]] | None]
"""Gives each vehicle's first trip, or None if it finds no way to meet the deadlines."""


@frozen
class ResolvingPeer:
    solve: Solver

    def plan(self, snapshot: Snapshot) -> Plan:
        (kitchen,) = snapshot.kitchens.values()
        trips = ways_home(snapshot, kitchen.location)
        if not self.must_decide(snapshot):
            return Plan(trips=trips)
        vehicles = list(snapshot.vehicles.values())
        orders = sorted(snapshot.waiting, key=lambda order: order.number)
        for index, numbers in self._tightest(snapshot, orders, vehicles).items():
            route = [orders[number] for number in numbers]
            is_ready = bool(route) and all(order.ready_at <= snapshot.now for order in route)
            if is_ready and _is_in(vehicles[index], snapshot):
                trips[vehicles[index].id] = deliver(route)
        return Plan(trips=trips)

    @staticmethod
    def must_decide(snapshot: Snapshot) -> bool:
        return any(order.ready_at <= snapshot.now for order in snapshot.waiting) and any(
            _is_in(vehicle, snapshot) for vehicle in snapshot.vehicles.values()
        )

    def _tightest(
        self, snapshot: Snapshot, orders: Sequence[Order], vehicles: Sequence[VehicleView]
    ) -> dict[int, list[int]]:
        broken, kept, best = -1, _LONGEST_PROMISE_MIN, None
        while kept - broken > 1:
            promise = (broken + kept) // 2
            if (trips := self.solve(_batch(snapshot, orders, vehicles, promise))) is None:
                broken = promise
            else:
                kept, best = promise, trips
        return best or self.solve(_batch(snapshot, orders, vehicles, _NO_PROMISE_MIN)) or {}


def _can_load_at(vehicle: VehicleView, snapshot: Snapshot) -> float:
    (kitchen,) = snapshot.kitchens.values()
    return max(snapshot.arrival(vehicle, kitchen.location) + snapshot.pickup_s / 2, snapshot.now)


def _is_in(vehicle: VehicleView, snapshot: Snapshot) -> bool:
    return vehicle.is_idle and _can_load_at(vehicle, snapshot) <= snapshot.now


def _batch(
    snapshot: Snapshot, orders: Sequence[Order], vehicles: Sequence[VehicleView], promise: int
) -> Batch:
    def minute(time: float) -> int:
        return math.ceil(time % 86_400 / 60)

    (kitchen,) = snapshot.kitchens.values()
    places = [kitchen.location, *(order.location for order in orders)]
    driving = np.rint(snapshot.travel.seconds_matrix(places, places) / 60).astype(np.int64)
    half_pickup, half_dropoff = round(snapshot.pickup_s / 120), round(snapshot.dropoff_s / 120)
    durations = driving.copy()
    durations[0, 1:] += half_pickup
    durations[1:, 0] += half_pickup
    ready = [minute(order.ready_at) for order in orders]
    soonest = np.maximum(ready, minute(snapshot.now)) + durations[0, 1:]
    promised = [minute(order.placed_at) + promise - half_dropoff for order in orders]
    return Batch(
        driving=driving,
        durations=durations,
        dropoff=2 * half_dropoff,
        ready=ready,
        latest_arrival=np.maximum(soonest, promised).tolist(),
        free=[minute(_can_load_at(vehicle, snapshot)) for vehicle in vehicles],
        capacity=vehicles[0].capacity,
    )
