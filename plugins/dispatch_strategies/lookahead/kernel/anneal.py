"""The search loop."""

import math

import numpy as np

from dispatch_strategies.lookahead.kernel.arrays import Array, Problem, Schedule, Scratch, compiled
from dispatch_strategies.lookahead.kernel.costs import ordinary_cost
from dispatch_strategies.lookahead.kernel.moves import insert, remove, reprice

MOST_REMOVED = 6
_BLINK = 0.05
_WHOLE_TRIP = 0.25
_LONGEST_WHOLE_TRIP = 12
"""Building a longer one anew is slow, and seldom betters it."""
_LEFT_OUT = 1e8
"""The cost of an order that no vehicle takes: more than any wait."""


@compiled
def mend(problem: Problem, schedule: Schedule, scratch: Scratch) -> None:
    """Shorten the routes that no longer hold, and insert the orders that have no vehicle."""
    for vehicle in range(len(problem.vehicles)):
        reprice(problem, schedule, scratch, vehicle)
        while schedule.costs[vehicle] == math.inf and schedule.lengths[vehicle]:
            last = schedule.visits[vehicle, schedule.lengths[vehicle] - 1].order
            remove(problem, schedule, scratch, last)
    for order in range(len(problem.orders)):
        if schedule.vehicle_of[order] < 0:
            insert(problem, schedule, scratch, order, 0.0)


@compiled
def anneal(
    problem: Problem,
    best: Schedule,
    current: Schedule,
    trial: Schedule,
    scratch: Scratch,
    temperatures: Array,
) -> None:
    """One iteration for each temperature. `trial` starts, and is left, equal to `current`."""
    best_cost, current_cost = _total(problem, best), _total(problem, current)
    for temperature in temperatures:
        for vehicle in range(len(scratch.touched)):
            scratch.touched[vehicle] = False
        _recreate(problem, trial, scratch, _ruin(problem, trial, scratch))
        cost = _total(problem, trial)
        if cost < current_cost - temperature * math.log(1 - np.random.random()):
            current_cost = cost
            _copy(trial, current, scratch, False)
        else:
            _copy(current, trial, scratch, False)
        if current_cost < best_cost - 1e-6:
            best_cost = current_cost
            _copy(current, best, scratch, True)


@compiled
def time_orders(problem: Problem, schedule: Schedule, scratch: Scratch, times: Array) -> None:
    terms = problem.terms
    for vehicle in range(len(problem.vehicles)):
        reprice(problem, schedule, scratch, vehicle)
        for position in range(schedule.lengths[vehicle]):
            order = schedule.visits[vehicle, position].order
            times[order] = scratch.times[position]
            wait = times[order].dropoff - problem.orders[order].since
            times[order].delay_cost = ordinary_cost(terms, wait + 1) - ordinary_cost(terms, wait)


@compiled
def _ruin(problem: Problem, schedule: Schedule, scratch: Scratch) -> int:
    """Remove a few related orders, now and then with their whole trips, into `scratch.loose`."""
    related = scratch.neighbours[np.random.randint(len(problem.orders))]
    wanted, count = 1 + np.random.randint(MOST_REMOVED), 0
    with_trips = np.random.random() < _WHOLE_TRIP
    for rank in range(len(related)):
        if count < wanted and (rank == 0 or np.random.random() < 0.5):
            count = _loosen(schedule, scratch, related[rank], with_trips, count)
    for index in range(count):
        remove(problem, schedule, scratch, scratch.loose[index])
    return count


@compiled
def _loosen(schedule: Schedule, scratch: Scratch, order: int, with_trip: bool, count: int) -> int:
    vehicle = schedule.vehicle_of[order]
    if vehicle < 0 or not with_trip:
        scratch.loose[count] = order
        return count + 1
    route, first = schedule.visits[vehicle], count
    found = False
    for position in range(schedule.lengths[vehicle]):
        if route[position].opens_trip:
            if found:
                break
            count = first
        found |= route[position].order == order
        scratch.loose[count] = route[position].order
        count += 1
    if count - first > _LONGEST_WHOLE_TRIP:
        scratch.loose[first] = order
        return first + 1
    return count


@compiled
def _recreate(problem: Problem, schedule: Schedule, scratch: Scratch, count: int) -> None:
    for remaining in range(count, 0, -1):
        pick = np.random.randint(remaining)
        order, scratch.loose[pick] = scratch.loose[pick], scratch.loose[remaining - 1]
        if schedule.vehicle_of[order] < 0:  # Two related orders may have shared a trip.
            insert(problem, schedule, scratch, order, _BLINK)


@compiled
def _total(problem: Problem, schedule: Schedule) -> float:
    total = 0.0
    for cost in schedule.costs:
        total += cost
    for order in range(len(problem.orders)):
        if schedule.vehicle_of[order] < 0:
            total += _LEFT_OUT * problem.orders[order].weight
    return total


@compiled
def _copy(source: Schedule, target: Schedule, scratch: Scratch, whole: bool) -> None:
    for vehicle in range(len(source.lengths)):
        if whole or scratch.touched[vehicle]:
            target.lengths[vehicle] = source.lengths[vehicle]
            target.costs[vehicle] = source.costs[vehicle]
            for position in range(source.lengths[vehicle]):
                target.visits[vehicle, position] = source.visits[vehicle, position]
    for order in range(len(source.vehicle_of)):
        target.vehicle_of[order] = source.vehicle_of[order]
