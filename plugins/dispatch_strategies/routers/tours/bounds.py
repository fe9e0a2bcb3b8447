"""Lower bounds on the shortest routing. They hold for any costs, metric or not."""

import math

import numpy as np

from dispatch_strategies.routers.tours.problem import Matrix, Problem
from dispatch_strategies.routers.tours.spanning import spanning_tree

_MOST_STEPS = 100
_WORK = 100_000
"""Steps times stops, so that a large problem gets fewer."""
_STEP_DECAY = 0.95


def lower_bound(problem: Problem, known_length: float) -> float:
    """`known_length` is that of any routing. It only steers the search for a good bound."""
    if len(problem.stops) < 2:
        return known_length
    costs = np.minimum(problem.costs, problem.costs.T)
    bound = max(_radial(problem, costs), _held_karp(problem, costs, known_length))
    is_whole = (problem.costs % 1 == 0).all()
    return float(math.ceil(bound * (1 - 1e-9))) if is_whole else bound


def _radial(problem: Problem, costs: Matrix) -> float:
    """A tour goes out to its farthest stop and back, and each stop pays for its share of room."""
    reach = costs[0]
    while ((shorter := (reach[:, None] + costs).min(axis=0)) < reach).any():
        reach = shorter
    return 2 * float(reach @ np.array(problem.sizes, dtype=np.float64)) / max(problem.room, 1)


def _held_karp(problem: Problem, costs: Matrix, known_length: float) -> float:
    """Tolls at the stops cost every routing the same, and push a forest towards being tours."""
    count = len(problem.stops)
    fewest = max(math.ceil(problem.load(problem.stops) / max(problem.room, 1)), 1)
    tour_counts = np.arange(fewest, (1 if problem.capacity is None else count) + 1)
    tolls = np.zeros(count)
    best = 0.0
    for step in range(min(_MOST_STEPS, _WORK // count + 1)):
        between = costs[1:, 1:] + tolls + tolls[:, None]
        length, degrees = _cheapest_forest(between, costs[0, 1:] + tolls, tour_counts.tolist())
        bound = length - 2 * float(tolls.sum())
        best, excess = max(best, bound), degrees - 2
        if not excess.any():
            break
        tolls += 2 * _STEP_DECAY**step * (known_length - bound) * excess / (excess @ excess)
    return best


def _cheapest_forest(
    between: Matrix, to_kitchen: Matrix, tour_counts: list[int]
) -> tuple[float, Matrix]:
    """Its length and each stop's degree. Any m tours are m paths and 2m legs to the kitchen."""
    count = len(between)
    edges = spanning_tree(between)
    edges = edges[np.argsort(between[*edges.T], kind="stable")]
    # A stop has both legs of a tour only if it is alone on it.
    ends = np.repeat(np.argsort(to_kitchen, kind="stable"), 1 if tour_counts == [1] else 2)
    forests = np.concatenate(([0], between[*edges.T].cumsum()))
    legs = to_kitchen[ends].cumsum()
    length, tours = min((forests[count - m] + legs[2 * m - 1], m) for m in tour_counts)
    touched = np.concatenate((edges[: count - tours].ravel(), ends[: 2 * tours]))
    return float(length), np.bincount(touched, minlength=count).astype(np.float64)
