"""Taking an order out of a schedule, and putting one in at its best place."""

import math

import numpy as np

from dispatch_strategies.lookahead.kernel.arrays import (
    Array,
    Problem,
    Schedule,
    Scratch,
    compiled,
    inlined,
)
from dispatch_strategies.lookahead.kernel.costs import arrival, route_cost, wait_cost

_ALONE, _FIRST, _LATER = 0, 1, 2
"""Ways to insert before a position: as a trip, at the head of the next trip, or in the last."""
_FEWEST_TRIED = 24
_ENOUGH_SPARE = 6
"""Once this many vehicles without trips were tried, a worse placed one is unlikely to win."""


@compiled
def reprice(problem: Problem, schedule: Schedule, scratch: Scratch, vehicle: int) -> None:
    route, length = schedule.visits[vehicle], schedule.lengths[vehicle]
    schedule.costs[vehicle] = route_cost(problem, vehicle, route, length, scratch.times)
    scratch.touched[vehicle] = True


@compiled
def remove(problem: Problem, schedule: Schedule, scratch: Scratch, order: int) -> None:
    vehicle = schedule.vehicle_of[order]
    if vehicle < 0:
        return
    route, length = schedule.visits[vehicle], schedule.lengths[vehicle] - 1
    position = 0
    while route[position].order != order:
        position += 1
    if position < length and route[position].opens_trip:
        route[position + 1].opens_trip = 1
    for later in range(position, length):
        route[later] = route[later + 1]
    schedule.lengths[vehicle], schedule.vehicle_of[order] = length, -1
    reprice(problem, schedule, scratch, vehicle)


@compiled
def insert(
    problem: Problem, schedule: Schedule, scratch: Scratch, order: int, blink: float
) -> None:
    """Each place is overlooked with probability `blink`, which lets greed out of its ruts."""
    least, best_vehicle, best_position, best_way = math.inf, -1, 0, 0
    spare = 0
    for rank in range(len(problem.vehicles)):
        if rank >= _FEWEST_TRIED and spare >= _ENOUGH_SPARE and best_vehicle >= 0:
            break
        vehicle = scratch.carriers[order, rank]
        spare += schedule.lengths[vehicle] == 0
        if _least_possible(problem, schedule, vehicle, order) >= least:
            continue
        extra, position, way = _best_in_route(problem, schedule, scratch, vehicle, order, blink)
        if extra < least:
            least, best_vehicle, best_position, best_way = extra, vehicle, position, way
    if best_vehicle >= 0:
        route, length = schedule.visits[best_vehicle], schedule.lengths[best_vehicle]
        _splice(route, length, order, best_position, best_way, route)
        schedule.lengths[best_vehicle], schedule.vehicle_of[order] = length + 1, best_vehicle
        reprice(problem, schedule, scratch, best_vehicle)


@inlined
def _least_possible(problem: Problem, schedule: Schedule, index: int, order_index: int) -> float:
    """The order's own wait if the vehicle went straight for it. It rules most vehicles out."""
    vehicle, order, terms = problem.vehicles[index], problem.orders[order_index], problem.terms
    drive = problem.minutes[vehicle.profile, vehicle.place, order.kitchen]
    pickup = max(arrival(vehicle.free, drive) + terms.half_pickup, order.ready)
    if pickup > vehicle.shift_end or schedule.lengths[index] == schedule.visits.shape[1]:
        return math.inf
    direct = problem.minutes[vehicle.profile, order.kitchen, order.place]
    return wait_cost(terms, order, pickup + terms.half_pickup + direct + terms.half_dropoff)


@inlined
def _best_in_route(
    problem: Problem, schedule: Schedule, scratch: Scratch, vehicle: int, order: int, blink: float
) -> tuple[float, int, int]:
    route, length = schedule.visits[vehicle], schedule.lengths[vehicle]
    least, best_position, best_way = math.inf, 0, 0
    for position in range(length + 1):
        for way in (_ALONE, _FIRST, _LATER):
            if not _can_go(problem, route, length, order, position, way):
                continue
            _splice(route, length, order, position, way, scratch.route)
            cost = route_cost(problem, vehicle, scratch.route, length + 1, scratch.times)
            if cost < least and np.random.random() >= blink:
                least, best_position, best_way = cost, position, way
    return least - schedule.costs[vehicle], best_position, best_way


@inlined
def _can_go(
    problem: Problem, route: Array, length: int, order: int, position: int, way: int
) -> bool:
    between_trips = position == length or route[position].opens_trip != 0
    if way == _ALONE:
        return between_trips
    if way == _FIRST and (position == length or not between_trips):
        return False
    fellow = position if way == _FIRST else position - 1
    if fellow < 0:
        return False
    return bool(problem.orders[route[fellow].order].kitchen == problem.orders[order].kitchen)


@inlined
def _splice(route: Array, length: int, order: int, position: int, way: int, result: Array) -> None:
    """It copies from the back, so `result` may be the route itself."""
    for later in range(length, position, -1):
        result[later] = route[later - 1]
    for earlier in range(position):
        result[earlier] = route[earlier]
    result[position].order, result[position].opens_trip = order, way != _LATER
    if way == _FIRST:
        result[position + 1].opens_trip = 0
