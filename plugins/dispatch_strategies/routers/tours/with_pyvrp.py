"""PyVRP's search as a further polish. It needs the `pyvrp` extra."""

import math
import warnings

import numpy as np
import pyvrp
from attrs import evolve
from pyvrp.stop import MaxIterations

from dispatch_strategies.routers.tours.methods import cvrp
from dispatch_strategies.routers.tours.problem import Problem, Routing

_ITERATIONS_A_STOP = 20
_MOST_ITERATIONS = 1000
_LONGEST_LEG = 10_000
"""PyVRP counts in whole numbers, and its penalties suit costs of about this size."""


def with_pyvrp(problem: Problem, effort: float = 1.0, seed: int = 0) -> Routing:
    """It starts from `cvrp`'s construction and is kept only if shorter, so the ratio stands."""
    start = cvrp(problem, effort=0)
    iterations = math.ceil(effort * min(_ITERATIONS_A_STOP * len(problem.stops), _MOST_ITERATIONS))
    if not (iterations and problem.costs.any()):
        return start
    data = _data(problem)
    first = pyvrp.Solution(data, [[stop - 1 for stop in tour] for tour in start.tours])
    with warnings.catch_warnings(action="ignore"):  # It warns when its penalties reach their cap.
        stop = MaxIterations(iterations)
        best = pyvrp.solve(data, stop, seed % 2**32, False, initial_solution=first).best
    found = [[at.idx + 1 for at in route.schedule() if at.is_client()] for route in best.routes()]
    is_better = best.is_feasible() and problem.length(found) < problem.length(start.tours)
    return evolve(start, tours=found) if is_better else start


def _data(problem: Problem) -> pyvrp.ProblemData:
    costs, longest = problem.costs, problem.costs.max()
    if longest > _LONGEST_LEG or (costs % 1).any():
        costs = np.round(costs * _LONGEST_LEG / longest)
    vehicles = 1 if problem.capacity is None else len(problem.stops)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in costs],
        clients=[pyvrp.Client(stop, delivery=[problem.sizes[stop]]) for stop in problem.stops],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(vehicles, [problem.room])],
        distance_matrices=[costs.astype(np.int64)],
        duration_matrices=[np.zeros(costs.shape, np.int64)],
    )
