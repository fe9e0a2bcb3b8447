"""Lower bounds. The total wait is the area under the weight that is still unserved."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from attrs import frozen

from dispatch_strategies.min_latency.cover import tree_at
from dispatch_strategies.min_latency.problem import Floats, Problem

_LARGEST_FOR_TREES = 200
_PRICES = (0.7, 1.0, 1.3, 1.7, 2.3, 4.0)
"""As multiples of the mean cheapest way to reach a unit of weight."""

Limit: TypeAlias = tuple[float, float]
"""A price, and a value that no paths can beat: their cost, less that price for each weight."""


@frozen(eq=False)
class Rooted:
    """A problem with its kitchens merged into node 0, and its customers sorted nearest first."""

    nodes: list[int]
    """What each is called in the problem."""
    costs: Floats
    weights: Floats
    reach: Floats
    """The soonest that each could be served."""

    @classmethod
    def of(cls, problem: Problem) -> "Rooted":
        soonest = shortest_from(problem.kitchens, problem.legs)
        by_vehicle = soonest[[problem.kitchens.index(start) for start in problem.starts]]
        reach = np.where(problem.may_serve.T, by_vehicle, np.inf).min(axis=0)
        nodes = [problem.starts[0], *sorted(problem.customers, key=reach.__getitem__)]
        costs = problem.legs[np.ix_(nodes, nodes)]
        costs[0] = problem.legs[np.ix_(problem.kitchens, nodes)].min(axis=0)
        return cls(nodes, costs, problem.weight_of[nodes], np.r_[0, reach[nodes[1:]]])


def shortest_from(sources: Sequence[int], costs: Floats) -> Floats:
    """By source and node. A bound must hold even where a detour is quicker than the direct way."""
    known: Floats = costs[sources]
    while (known > (onward := np.array([(row[:, None] + costs).min(0) for row in known]))).any():
        known = np.minimum(known, onward)
    return known


def area_bound(rooted: Rooted, vehicles: int, limits: Sequence[Sequence[Limit]]) -> float:
    """`limits[j]` hold for paths among the nearest `j + 1` customers, until more are in reach."""
    total, reach = rooted.weights.sum(), rooted.reach
    area = total * reach[1]
    for count, own in enumerate(limits, 1):
        # What is served by a time is at most `rates * time + heads`, on every one of these lines.
        rates = np.array([0, *(vehicles / price for price, _ in own)])
        heads = np.array([rooted.weights[: count + 1].sum(), *(-v / price for price, v in own)])
        end = reach[count + 1] if count < len(limits) else np.inf
        times = _corners(rates, heads, reach[count], end)
        served = (times[:, None] * rates + heads).min(axis=1)
        area += np.trapezoid(total - served, times)
    return float(area)


def quick_bound(problem: Problem) -> float:
    """A bound for any size and any number of kitchens, from a few prices."""
    rooted = Rooted.of(problem)
    ways_in = np.where(np.eye(len(rooted.nodes)), np.inf, rooted.costs).min(axis=0)[1:]
    mean_price = ways_in.sum() / rooted.weights.sum()

    def value_at(price: float) -> float:
        if len(ways_in) <= _LARGEST_FOR_TREES:
            return tree_at(price, rooted.costs, rooted.weights).value(price)
        return float(np.minimum(ways_in - price * rooted.weights[1:], 0).sum())

    limits = [(price, value_at(price)) for each in _PRICES if (price := each * mean_price)]
    return area_bound(rooted, len(problem.starts), [limits] * len(ways_in))


def _corners(rates: Floats, heads: Floats, start: float, end: float) -> Floats:
    """The times between which the least of the lines is straight. Past the last it is level."""
    first, second = (rates[:, None] > rates).nonzero()
    crossings = (heads[second] - heads[first]) / (rates[first] - rates[second])
    times = np.append(crossings, [start, end]).clip(start, end)
    return np.unique(times[np.isfinite(times)])
