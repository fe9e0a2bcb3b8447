"""The cheapest way to break one long tour into loads, keeping its sequence."""

import math

from dispatch_strategies.routers.tours.problem import Problem, Tour


def split(problem: Problem, tour: Tour) -> list[Tour]:
    """A shortest path over the places where the tour may be broken.

    It is no worse than breaking it at regular loads from the best offset, which adds at most the
    shortest routing's length if all sizes are equal, and twice that otherwise.
    """
    costs, room = problem.costs, problem.room
    cheapest = [0.0] + [math.inf] * len(tour)
    starts = [0] * len(cheapest)
    for start in range(len(tour)):
        load, length, place = 0, cheapest[start], 0
        for end, stop in enumerate(tour[start:], start + 1):
            load += problem.sizes[stop]
            if load > room:
                break
            length, place = length + costs[place, stop], stop
            if length + costs[stop, 0] < cheapest[end]:
                cheapest[end], starts[end] = length + costs[stop, 0], start
    tours, end = [], len(tour)
    while end:
        tours.append(tour[starts[end] : end])
        end = starts[end]
    return tours[::-1]


def split_ratio(problem: Problem, tour_ratio: float) -> float:
    """The ratio after splitting a tour that is within `tour_ratio` of the shortest."""
    if problem.load(problem.stops) <= problem.room:
        return tour_ratio
    return tour_ratio + (1 if len(set(problem.sizes[1:])) == 1 else 2)
