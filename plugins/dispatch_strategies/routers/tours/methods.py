"""The routers of Theorem 4: a construction with a proven ratio, then search that only shortens."""

import math
from collections.abc import Callable
from typing import TypeAlias

from attrs import evolve

from dispatch_strategies.routers.tours import LARGEST_EXACT
from dispatch_strategies.routers.tours.christofides import christofides
from dispatch_strategies.routers.tours.exact import exact
from dispatch_strategies.routers.tours.polish import polish
from dispatch_strategies.routers.tours.problem import Problem, Routing
from dispatch_strategies.routers.tours.split import split, split_ratio

Method: TypeAlias = Callable[[Problem, float, int], Routing]
"""From a problem, an effort and a seed."""

_MOST_ITERATIONS = 3000


def tsp(problem: Problem, effort: float = 1.0, seed: int = 0) -> Routing:
    """One short tour. If a vehicle cannot carry it all, it is split once it has been polished."""
    routing = _polished(Problem(problem.costs), christofides(problem.costs), effort, seed)
    return _split(problem, routing)


def cvrp(problem: Problem, effort: float = 1.0, seed: int = 0) -> Routing:
    """The optimal split of Christofides's tour, polished. An `effort` of 0 leaves it as it is."""
    return _polished(problem, _split(problem, christofides(problem.costs)), effort, seed)


def exact_if_small(problem: Problem, effort: float = 1.0, seed: int = 0) -> Routing:
    is_small = len(problem.stops) <= LARGEST_EXACT
    return exact(problem) if is_small else cvrp(problem, effort, seed)


def _split(problem: Problem, whole: Routing) -> Routing:
    if problem.load(problem.stops) <= problem.room:
        return whole
    tours = split(problem, whole.tours[0])
    return Routing(tours, f"{whole.method}, split", split_ratio(problem, whole.ratio))


def _polished(problem: Problem, routing: Routing, effort: float, seed: int) -> Routing:
    iterations = math.ceil(effort * min(len(problem.stops) ** 3, _MOST_ITERATIONS))
    return evolve(routing, tours=polish(problem, routing.tours, iterations, seed))
