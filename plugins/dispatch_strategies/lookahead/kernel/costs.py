"""What a vehicle's route costs. It keeps the core's timetable, which a test checks."""

import math

from dispatch_strategies.lookahead.kernel.arrays import Array, Problem, Record, Terms, inlined

_WALL_REACH = -12.0
"""This many widths below the worst wait, the wall is too low to be worth computing."""


@inlined
def route_cost(problem: Problem, index: int, route: Array, length: int, times: Array) -> float:
    """Infinite if the route breaks a limit. Each visit's times are left in `times`."""
    vehicle, terms = problem.vehicles[index], problem.terms
    place, free, way_back = vehicle.place, vehicle.free, vehicle.way_back
    cost, start = 0.0, 0
    while start < length:
        end = _end_of_trip(route, start, length)
        trip_cost, free = _trip_cost(problem, index, route, start, end, place, free, times)
        cost += trip_cost
        last = problem.orders[route[end - 1].order]
        place, way_back, start = last.place, last.way_back, end
    has_range = vehicle.range_m < math.inf and length > 0
    if has_range and _metres(problem, index, route, length) > vehicle.range_m:
        return math.inf
    return cost + _cost_to_future(terms, vehicle, max(free, 0.0), way_back)


@inlined
def wait_cost(terms: Terms, order: Record, dropoff: float) -> float:
    late = terms.lateness * max(dropoff - order.promised, 0.0)
    return float(order.weight * (ordinary_cost(terms, max(dropoff - order.since, 0.0)) + late))


@inlined
def ordinary_cost(terms: Terms, wait: float) -> float:
    wall = terms.wall * _wall((wait - terms.worst) / terms.wall_width)
    return wait * (terms.linear + terms.square * wait) + wall


@inlined
def arrival(free: float, drive: float) -> float:
    return max(free, 0.0) + drive if drive > 0 else free


@inlined
def _wall(past: float) -> float:
    """An exponential up to the worst wait, and past it the parabola that carries on from there."""
    if past > 0:
        return 1 + past + past * past / 2
    return math.exp(past) if past > _WALL_REACH else 0.0


@inlined
def _end_of_trip(route: Array, start: int, length: int) -> int:
    end = start + 1
    while end < length and not route[end].opens_trip:
        end += 1
    return end


@inlined
def _trip_cost(
    problem: Problem,
    index: int,
    route: Array,
    start: int,
    end: int,
    place: int,
    free: float,
    times: Array,
) -> tuple[float, float]:
    """The cost of one pickup and its drop-offs, and when the vehicle is free after them."""
    vehicle, terms = problem.vehicles[index], problem.terms
    kitchen = problem.orders[route[start].order].kitchen
    driving = problem.minutes[vehicle.profile, place, kitchen]
    pickup, load = max(arrival(free, driving) + terms.half_pickup, 0.0), 0
    for position in range(start, end):
        order = problem.orders[route[position].order]
        pickup, load = max(pickup, order.ready), load + order.size
    if load > vehicle.capacity or pickup > vehicle.shift_end:
        return math.inf, free

    cost, place, free = 0.0, kitchen, pickup + terms.half_pickup
    for position in range(start, end):
        order = problem.orders[route[position].order]
        drive = problem.minutes[vehicle.profile, place, order.place]
        dropoff = free + drive + terms.half_dropoff
        # The first bag goes straight to its door, and no plan can spare it that time.
        if position > start and dropoff - pickup > terms.max_aboard:
            return math.inf, free
        handicap = terms.switch if order.holder >= 0 and order.holder != index else 0.0
        cost += wait_cost(terms, order, dropoff + handicap)
        cost += handicap * (terms.driving + terms.absence)
        times[position].pickup, times[position].dropoff = pickup, dropoff
        place, free, driving = order.place, dropoff + terms.half_dropoff, driving + drive
    return cost + vehicle.worth * terms.driving * driving, free


@inlined
def _metres(problem: Problem, index: int, route: Array, length: int) -> float:
    """The longest that any number of its first trips would need, with the way back."""
    vehicle = problem.vehicles[index]
    place, total, longest = vehicle.place, 0.0, 0.0
    for position in range(length):
        order = problem.orders[route[position].order]
        if route[position].opens_trip:
            total += problem.metres[vehicle.profile, place, order.kitchen]
            place = order.kitchen
        total += problem.metres[vehicle.profile, place, order.place]
        place = order.place
        longest = max(longest, total + problem.metres[vehicle.profile, place, order.kitchen])
    return longest


@inlined
def _cost_to_future(terms: Terms, vehicle: Record, free: float, way_back: float) -> float:
    """Orders to come wait until the vehicle is back. Time after its shift costs them nothing."""
    absence = max(min(free + way_back, vehicle.shift_end) - terms.absence_from, 0.0)
    driving = way_back if free < vehicle.shift_end else 0.0
    return float(vehicle.worth * (terms.absence * absence + terms.driving * driving))
