"""Algorithm 1 of Post and Swamy, with section 7's weights, allowed kitchens and service times."""

import random
from collections import defaultdict

import numpy as np

from dispatch_strategies.min_latency.bounds import shortest_from
from dispatch_strategies.min_latency.path_lp import solve_lp
from dispatch_strategies.min_latency.paths import Paths
from dispatch_strategies.min_latency.problem import Problem, Proven

RATIO = 8.497
RATIO_WITH_SERVICE = 8.997
_GROWTH = 1.616
"""Of the time between one round of sampling and the next (c)."""
_DRAWS = 32


def round_lp(problem: Problem, rng: random.Random, epsilon: float) -> Proven:
    """The best of several draws, each of which meets the ratio in expectation."""
    relaxation = Relaxation(problem, epsilon)
    draws = (relaxation.draw(rng) for _ in range(_DRAWS))
    routes = min(draws, key=lambda routes: problem.cost([[route] for route in routes]))
    ratio = RATIO_WITH_SERVICE if problem.service_of.any() else RATIO
    return Proven(routes, relaxation.lower_bound, ratio * (1 + epsilon))


class Relaxation:
    """The solved LP, as a distribution over paths for each kitchen and time."""

    def __init__(self, problem: Problem, epsilon: float) -> None:
        self._problem = problem
        customers, service = problem.customers, problem.service_of
        # Section 7.3 puts half of a service time on the way in, and half on the way out.
        costs = problem.legs + (service[:, None] - service) / 2
        costs = shortest_from(range(len(costs)), costs)
        between = costs[np.ix_(customers, customers)]
        paths = [Paths(costs[kitchen, customers], between) for kitchen in problem.kitchens]
        fleets = np.equal.outer(problem.starts, problem.kitchens)
        is_barred = ~(problem.may_serve[customers] @ fleets)
        members, weights = paths[0].members, problem.weight_of[customers]
        lengths = np.where((members @ is_barred).T, np.inf, [each.lengths for each in paths])
        solution = solve_lp(lengths, members, fleets.sum(axis=0).tolist(), weights, epsilon)

        # Time points round a wait up by at most 1 + ε, and it lacks half of its own service.
        self.lower_bound = solution.value / (1 + epsilon) + float(problem.weight_of @ service) / 2
        self._times = solution.times
        self._shares: dict[tuple[int, int], list[tuple[list[int], float]]] = defaultdict(list)
        for (index, point, chosen), vehicles in solution.columns.items():
            kitchen, path = problem.kitchens[index], paths[index].through(chosen)
            share = vehicles / problem.starts.count(kitchen)
            self._shares[kitchen, point].append(([customers[each] for each in path], share))

    def draw(self, rng: random.Random) -> list[list[int]]:
        """Steps M1 to M3: at times that grow geometrically, each vehicle drives a sampled path."""
        problem = self._problem
        routes = self._at_the_door()
        left = set(problem.customers).difference(*routes)
        time = self._times[self._times > 0].min(initial=np.inf) * _GROWTH ** rng.random()
        # From the last time point on, each round serves a customer with a chance above 1 - 1/e.
        while left:
            point = int(self._times.searchsorted(time, side="right")) - 1
            for vehicle, route in enumerate(routes):
                path = self._sample(problem.starts[vehicle], point, rng)[:: rng.choice((1, -1))]
                route += [c for c in path if c in left and problem.may_serve[c, vehicle]]
                left.difference_update(route)
            time *= _GROWTH
        return routes

    def _at_the_door(self) -> list[list[int]]:
        """The paper has no customer at no distance. Serving one first delays nobody."""
        problem = self._problem
        routes: list[list[int]] = [[] for _ in problem.starts]
        is_there = problem.may_serve & (problem.legs[list(problem.starts)].T == 0)
        for customer in problem.customers:
            if is_there[customer].any():
                routes[is_there[customer].argmax()].append(customer)
        return routes

    def _sample(self, kitchen: int, point: int, rng: random.Random) -> list[int]:
        chance = rng.random()
        for path, share in self._shares[kitchen, point]:
            if (chance := chance - share) < 0:
                return path
        return []
