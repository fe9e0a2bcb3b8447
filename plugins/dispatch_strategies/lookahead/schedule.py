"""Planning one district: from the last round's trips to better ones."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from attrs import frozen

from dispatch.api import Dropoff, Order, Pickup, VehicleView
from dispatch_strategies.lookahead.history import Strain, is_booked
from dispatch_strategies.lookahead.kernel.arrays import Array, Schedule, empty_schedule
from dispatch_strategies.lookahead.options import WEIGHTS
from dispatch_strategies.lookahead.problem import build_problem
from dispatch_strategies.lookahead.search import improve
from dispatch_strategies.lookahead.setting import Setting

_LONG_ROUTE = 24
"""Any route may have this many orders, or half as many again as its share if that is more."""
_ITERATIONS_PER_ORDER = 15
_MOST_ITERATIONS = 400


@frozen
class PlannedTrip:
    orders: list[Order]
    pickup_at: float
    dropoffs_at: list[float]
    delay_costs: list[float]


def schedule_district(
    setting: Setting,
    orders: Sequence[Order],
    vehicles: Sequence[VehicleView],
    remembered: Mapping[str, list[list[str]]],
    rng: np.random.Generator,
    deadline: float | None,
) -> dict[str, list[PlannedTrip]]:
    """By vehicle id, its trips in sequence. A vehicle with none is left out."""
    problem = build_problem(setting, orders, vehicles)
    schedule = _starting_point(orders, vehicles, remembered)
    # An iteration's work grows with the square of a route's length.
    most = _MOST_ITERATIONS * min(_LONG_ROUTE / schedule.visits.shape[1], 1) ** 2
    iterations = min(_ITERATIONS_PER_ORDER * (len(orders) - 1), round(most))
    iterations = round((iterations + 1) * setting.options.effort)
    temperature = WEIGHTS[setting.options.objective].temperature
    times = improve(problem, schedule, iterations, temperature, rng, deadline).tolist()
    return {
        vehicles[index].id: _trips(setting, orders, schedule.visits[index, :length], times)
        for index, length in enumerate(schedule.lengths.tolist())
        if length
    }


def strain_of(trips: Iterable[PlannedTrip]) -> Strain:
    strain = Strain()
    for trip in trips:
        for order, eta, cost in zip(trip.orders, trip.dropoffs_at, trip.delay_costs, strict=True):
            if not is_booked(order):
                strain.longest_wait_s = max(strain.longest_wait_s, eta - order.placed_at)
                strain.delay_cost += cost
    return strain


def _starting_point(
    orders: Sequence[Order],
    vehicles: Sequence[VehicleView],
    remembered: Mapping[str, list[list[str]]],
) -> Schedule:
    """What each vehicle has been told, by whichever strategy, and then its remembered trips."""
    longest = min(len(orders), max(_LONG_ROUTE, 3 * len(orders) // (2 * len(vehicles))))
    schedule = empty_schedule(len(orders), len(vehicles), longest)
    unplaced = {order.id: index for index, order in enumerate(orders)}
    for index, vehicle in enumerate(vehicles):
        if not (vehicle.planned or vehicle.id in remembered):
            continue
        visits: list[tuple[int, bool]] = []
        for trip in _told(vehicle) + remembered.get(vehicle.id, []):
            kitchen = None
            for number in [unplaced[order] for order in trip if order in unplaced]:
                order = orders[number]
                if order.vehicle in (None, vehicle.id) and len(visits) < longest:
                    visits.append((unplaced.pop(order.id), order.kitchen != kitchen))
                    schedule.vehicle_of[number], kitchen = index, order.kitchen
        schedule.visits[index, : len(visits)] = visits
        schedule.lengths[index] = len(visits)
    return schedule


def _told(vehicle: VehicleView) -> list[list[str]]:
    trips: list[list[str]] = []
    for step in vehicle.planned:
        if isinstance(step, Pickup):
            trips.append([])
        elif isinstance(step, Dropoff):
            trips[-1].append(step.order)
    return trips


def _trips(
    setting: Setting, orders: Sequence[Order], visits: Array, times: list[tuple[float, ...]]
) -> list[PlannedTrip]:
    now, trips = setting.snapshot.now, []
    for number, opens_trip in visits.tolist():
        *moments, delay_cost = times[number]
        pickup_at, dropoff_at = (round(now + 60 * minutes, 3) for minutes in moments)
        if opens_trip:
            trips.append(PlannedTrip([], pickup_at, [], []))
        trips[-1].orders.append(orders[number])
        trips[-1].dropoffs_at.append(dropoff_at)
        trips[-1].delay_costs.append(delay_cost)
    return trips
