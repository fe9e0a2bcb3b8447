"""The whole method: the paper's algorithm where the batch is small enough, and then search."""

import math
import random
from collections.abc import Iterator
from enum import StrEnum

import numpy as np
from attrs import frozen

from dispatch_strategies.min_latency.bounds import quick_bound
from dispatch_strategies.min_latency.one_kitchen import concatenate_trees
from dispatch_strategies.min_latency.problem import Problem, Proven, Trips
from dispatch_strategies.min_latency.search.race import search

LARGEST_FROM_ONE_KITCHEN = 50
LARGEST_FROM_SEVERAL = 12
MOST_KITCHENS = 6
_TOLERANCE = 1e-6


class Method(StrEnum):
    """What the search started from."""

    TREES = "prize-collecting trees"
    LP = "LP rounding"
    SEARCH = "search"


@frozen(kw_only=True)
class LatencyPlan:
    trips: tuple[tuple[tuple[int, ...], ...], ...]
    """By vehicle, its trips in turn, each the customers in the sequence of their drop-offs."""
    cost: float
    lower_bound: float
    """No plan costs less."""
    guarantee: float | None
    """The paper's ratio, if it applies. The cost is then at most this times the bound."""
    method: Method
    caveats: tuple[str, ...] = ()
    """Why no guarantee applies."""


def plan_min_latency(
    problem: Problem,
    *,
    seed: int = 0,
    effort: float = 1.0,
    epsilon: float = 0.1,
    guaranteed_up_to: int = LARGEST_FROM_ONE_KITCHEN,
) -> LatencyPlan:
    """Plan a batch for the least weighted sum of waits.

    `effort` scales the search, and 0 leaves it out. `epsilon` is the step between the time points
    of the LP for several kitchens. `guaranteed_up_to` can only lower the built-in size limits.
    """
    if not (0 <= effort < math.inf and 0.05 <= epsilon <= 1):
        raise ValueError("effort must not be negative, and epsilon must be from 0.05 to 1")
    rng, is_single = random.Random(seed), len(problem.kitchens) == 1
    if too_large := _too_large(problem, guaranteed_up_to):
        trips = search(problem, None, rng, effort)
        return _plan(problem, trips, quick_bound(problem), None, Method.SEARCH, [too_large])

    proven = _by_the_paper(problem, rng, epsilon)
    trips = _into_loads(problem, proven.routes)
    if effort and problem.customers:
        trips = search(problem, trips, rng, effort)
    caveats = list(_broken_assumptions(problem))
    # Checking the result itself covers an unlucky draw, and times that are not quite a metric.
    if not caveats and problem.cost(trips) > proven.ratio * proven.lower_bound * (1 + _TOLERANCE):
        caveats = ["the bound proves no ratio here: the times may break the triangle inequality"]
    method = Method.TREES if is_single else Method.LP
    return _plan(problem, trips, proven.lower_bound, proven.ratio, method, caveats)


def _by_the_paper(problem: Problem, rng: random.Random, epsilon: float) -> Proven:
    if not problem.customers:
        return Proven([[] for _ in problem.starts], 0.0, 1.0)
    if len(problem.kitchens) == 1:
        return concatenate_trees(problem)
    # Imported here, as scipy is slow to load and one kitchen has no need of it.
    from dispatch_strategies.min_latency.several_kitchens import round_lp

    return round_lp(problem, rng, epsilon)


def _too_large(problem: Problem, wanted: int) -> str | None:
    kitchens, customers = len(problem.kitchens), len(problem.customers)
    limit = max(0, min(wanted, LARGEST_FROM_ONE_KITCHEN if kitchens == 1 else LARGEST_FROM_SEVERAL))
    if customers > limit:
        return f"search alone planned these {customers} orders: the guarantee stops at {limit}"
    if customers and kitchens > MOST_KITCHENS:
        return (
            f"search alone planned for {kitchens} kitchens: the guarantee stops at {MOST_KITCHENS}"
        )
    return None


def _broken_assumptions(problem: Problem) -> Iterator[str]:
    if not np.allclose(problem.times, problem.times.T):
        yield "the guarantee assumes symmetric travel times"
    if problem.needs_reloads:
        yield "the guarantee assumes that a vehicle has room for the whole batch"
    if problem.barred:
        yield "the guarantee assumes that a kitchen's vehicles can all go to the same places"
    if problem.delay_of.any():
        yield "the guarantee assumes that all vehicles start at once"
    if problem.count_return:
        yield "the guarantee does not count the way back"


def _into_loads(problem: Problem, routes: list[list[int]]) -> Trips:
    """Cut each route where its vehicle is full, and pass on an order that it cannot take."""
    trips: Trips = [[] for _ in routes]
    for chosen, route in enumerate(routes):
        for customer in route:
            able = problem.may_serve[customer]
            vehicle = chosen if able[chosen] else int(able.argmax())
            own, capacity = trips[vehicle], problem.capacity_of[vehicle]
            if not own or problem.size_of[[*own[-1], customer]].sum() > capacity:
                own.append([])
            own[-1].append(customer)
    return trips


def _plan(
    problem: Problem,
    trips: Trips,
    bound: float,
    ratio: float | None,
    method: Method,
    caveats: list[str],
) -> LatencyPlan:
    return LatencyPlan(
        trips=tuple(tuple(map(tuple, own)) for own in trips),
        cost=problem.cost(trips),
        lower_bound=bound,
        guarantee=None if caveats else ratio,
        method=method,
        caveats=tuple(caveats),
    )
