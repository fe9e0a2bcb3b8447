"""Algorithm 3 of Post and Swamy, with the weights and service times of appendices D and E."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from attrs import frozen

from dispatch_strategies.min_latency.bounds import Rooted, area_bound
from dispatch_strategies.min_latency.cover import Tree, cheapest_trees, lower_envelope, slope
from dispatch_strategies.min_latency.prize_tree import ROOT, Parents
from dispatch_strategies.min_latency.problem import Problem, Proven

RATIO = 7.183
"""2μ*, where μ* ln μ* = μ* + 1."""
_TOLERANCE = 1e-9


@frozen
class Sweep:
    """A tree, to be served by all the vehicles at once, each on one round trip."""

    weight: float
    cost: float
    """No round trip takes longer (s in the paper), even with its service times doubled."""
    share: float = 0.0
    """The part of that spent between its first customer and its last."""
    customers: Sequence[int] = ()
    """As a walk round the tree meets them."""


def concatenate_trees(problem: Problem) -> Proven:
    """Routes that cost at most `RATIO` times the bound, for vehicles that share one kitchen."""
    sweeps, bound = sweeps_of(problem)
    routes: list[list[int]] = [[] for _ in problem.starts]
    served: set[int] = set()
    for sweep in shortest_concatenation(lower_envelope(sweeps)):
        for route, piece in zip(routes, cut_into_trips(sweep, problem), strict=False):
            route += _better_way_round([node for node in piece if node not in served], problem)
        served.update(sweep.customers)
    return Proven(routes, bound, RATIO)


def sweeps_of(problem: Problem) -> tuple[list[Sweep], float]:
    """Steps S1 and S2: the cheapest trees within each radius, and the bound that they prove."""
    rooted, vehicles = Rooted.of(problem), len(problem.starts)
    sweeps, limits, trees = [Sweep(0, 0)], [], list[Tree]()
    for size in range(2, len(rooted.nodes) + 1):
        trees = cheapest_trees(rooted.costs[:size, :size], rooted.weights[:size], trees)
        prices = [(slope(*edge), edge[0]) for edge in pairwise(trees)]
        limits.append([(price, tree.value(price)) for price, tree in prices if price > 0])
        for tree in trees[1:]:
            share, radius = 2 * tree.cost / vehicles, rooted.reach[max(tree.parents)]
            customers = [rooted.nodes[node] for node in _preorder(tree.parents, ROOT)]
            sweeps.append(Sweep(tree.weight, share + 2 * radius, share, customers))
    return sweeps, area_bound(rooted, vehicles, limits)


def shortest_concatenation(corners: Sequence[Sweep]) -> list[Sweep]:
    """Step S4. A sweep delays those it serves by half its length, and the rest by all of it."""
    total = corners[-1].weight
    best: list[tuple[float, list[Sweep]]] = [(0.0, [])]
    for sweep in corners[1:]:
        ways = (
            (cost + sweep.cost * (total - (last.weight + sweep.weight) / 2), [*path, sweep])
            for last, (cost, path) in zip(corners, best, strict=False)
        )
        best.append(min(ways, key=lambda way: way[0]))
    return best[-1][1]


def cut_into_trips(sweep: Sweep, problem: Problem) -> list[list[int]]:
    """Step S5, by Lemma 7.2: at most one piece a vehicle, none longer than the sweep's share."""
    pieces, length = [[sweep.customers[0]]], 0.0
    for previous, customer in pairwise(sweep.customers):
        length += problem.legs[previous, customer] + problem.service_of[previous]
        # The count binds only where times break the triangle inequality.
        if length > sweep.share * (1 + _TOLERANCE) and len(pieces) < len(problem.starts):
            pieces.append([])
            length = 0.0
        pieces[-1].append(customer)
    return pieces


def _better_way_round(trip: list[int], problem: Problem) -> list[int]:
    """The paper tosses a coin, and the better side is no worse than the mean of the two."""

    def cost(way: list[int]) -> float:
        legs = problem.legs[[problem.starts[0], *way][:-1], way]
        return float(np.cumsum(legs) @ problem.weight_of[way])

    return min(trip, trip[::-1], key=cost)


def _preorder(tree: Parents, node: int) -> Iterator[int]:
    for child in sorted(child for child, parent in tree.items() if parent == node):
        yield child
        yield from _preorder(tree, child)
