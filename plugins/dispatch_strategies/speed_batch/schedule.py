"""The whole algorithm on plain data. The strategy makes the same trips from the same pieces."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from attrs import frozen

from dispatch_strategies.batchers.windows import window_end
from dispatch_strategies.routers.tours.cutting import cut
from dispatch_strategies.routers.tours.methods import cvrp
from dispatch_strategies.routers.tours.problem import Problem, Routing, Tour


@frozen
class Departure:
    vehicle: int
    leaves_at: float
    tour: Tour
    arrivals: list[float]


def speed_batch(
    problem: Problem,
    released_at: Sequence[float],
    window: float,
    vehicles: int = 1,
    route: Callable[[Problem], Routing] = cvrp,
) -> list[Departure]:
    """Collect, route, and serve first in, first out. Costs are times at the real speed.

    `released_at` is by place, like the sizes, so its first entry is not used.
    """
    batches: dict[float, list[int]] = defaultdict(list)
    for stop in problem.stops:
        batches[window_end(released_at[stop], window)].append(stop)
    free_at = [0.0] * vehicles
    departures = []
    for closes_at, batch in sorted(batches.items()):
        tours = _routed(problem, batch, route)
        for tour in tours if vehicles == 1 else _pieces(problem, tours, window):
            vehicle = free_at.index(min(free_at))
            leaves_at = max(closes_at, free_at[vehicle])
            times = accumulate(_legs(problem, [0, *tour, 0]), initial=leaves_at)
            _, *arrivals, free_at[vehicle] = times
            departures.append(Departure(vehicle, leaves_at, tour, arrivals))
    return departures


def _routed(problem: Problem, batch: list[int], route: Callable[[Problem], Routing]) -> list[Tour]:
    places = [0, *batch]
    sizes = [problem.sizes[place] for place in places]
    routing = route(Problem(problem.costs[np.ix_(places, places)], problem.capacity, sizes))
    return [[places[stop] for stop in tour] for tour in routing.tours]


def _pieces(problem: Problem, tours: list[Tour], longest: float) -> list[Tour]:
    return [piece for tour in tours for piece in cut(tour, _legs(problem, tour), longest)]


def _legs(problem: Problem, places: list[int]) -> list[float]:
    return [float(problem.costs[leg]) for leg in pairwise(places)]
