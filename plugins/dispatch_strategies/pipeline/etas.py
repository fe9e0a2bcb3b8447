"""When queued and held orders should arrive, at the vehicles' real speed."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, groupby, islice

from attrs import evolve

from dispatch.api import Dropoff, Move, Order, Route, Snapshot, Step, VehicleView, deliver
from dispatch_strategies.routers.least_wait import loads_in_turn

_PLAYED_OUT = 200
"""Routes. The orders behind them get the core's estimate, which is cheaper."""
_LARGEST_LOAD = 50
"""Putting a load in sequence takes quadratic time, in every round."""


def queue_etas(
    queued: Sequence[Route],
    closes_at: Mapping[str, float],
    trips: Mapping[str, Sequence[Step]],
    snapshot: Snapshot,
) -> dict[str, float]:
    """Play the queue out behind this round's `trips`, and then the batches still to close."""
    if not (snapshot.vehicles and (queued or closes_at)):
        return {}
    fleet = _Fleet(trips, snapshot)
    departures = chain(((snapshot.now, route) for route in queued), _to_come(closes_at, snapshot))
    for leaves_at, route in islice(departures, _PLAYED_OUT):
        fleet.send(route, leaves_at)
    return fleet.etas


def _to_come(closes_at: Mapping[str, float], snapshot: Snapshot) -> Iterator[tuple[float, Route]]:
    """An open batch has no routes yet, so loads in the order of their coming stand in."""
    capacity = max(vehicle.capacity for vehicle in snapshot.vehicles.values())

    def batch_of(order: Order) -> tuple[float, str]:
        return closes_at[order.id], order.kitchen

    held = sorted((snapshot.orders[order] for order in closes_at), key=batch_of)
    for (leaves_at, _), batch in groupby(held, batch_of):
        for load in loads_in_turn(batch, min(capacity, _LARGEST_LOAD)):
            yield leaves_at, _nearest_first(load, snapshot)


def _nearest_first(load: Sequence[Order], snapshot: Snapshot) -> Route:
    place, left = snapshot.kitchens[load[0].kitchen].location, list(load)
    route = []
    while left:
        seconds = [snapshot.travel.seconds(place, order.location) for order in left]
        route.append(left.pop(seconds.index(min(seconds))))
        place = route[-1].location
    return route


class _Fleet:
    """Each vehicle as it will stand once it has done all that it was sent on."""

    def __init__(self, trips: Mapping[str, Sequence[Step]], snapshot: Snapshot) -> None:
        self.etas: dict[str, float] = {}
        self._snapshot = snapshot
        self._vehicles = dict(snapshot.vehicles)
        for vehicle in snapshot.vehicles.values():
            if steps := trips.get(vehicle.id, vehicle.planned):
                self._drive(vehicle, steps)

    def send(self, route: Route, leaves_at: float) -> None:
        """The first vehicle back takes it, or half of it if that is all it can."""
        kitchen = self._snapshot.kitchens[route[0].kitchen].location
        by_arrival = sorted(
            self._vehicles.values(), key=lambda v: self._snapshot.arrival(v, kitchen)
        )
        able = (v for v in by_arrival if not self._snapshot.obstacle(v, deliver(route[:1])))
        if (vehicle := next(able, None)) is None:
            return
        if self._snapshot.obstacle(vehicle, deliver(route)):
            self.send(route[: len(route) // 2], leaves_at)
            self.send(route[len(route) // 2 :], leaves_at)
        else:
            self._drive(evolve(vehicle, free_at=max(vehicle.free_at, leaves_at)), deliver(route))

    def _drive(self, vehicle: VehicleView, steps: Sequence[Step]) -> None:
        for step, timing in zip(steps, self._snapshot.timetable(vehicle, steps), strict=True):
            place = step.location if isinstance(step, Move) else vehicle.location
            if isinstance(step, Dropoff):
                self.etas[step.order] = timing.done_at
                place = self._snapshot.orders[step.order].location
            vehicle = evolve(vehicle, location=place, free_at=timing.leaves_at)
        self._vehicles[vehicle.id] = vehicle
