"""Small instances, and their optima by brute force. Nothing here uses the algorithms' code."""

import math
import random
from functools import cache
from itertools import combinations, permutations, product

from dispatch_strategies.min_latency.problem import Problem


def metric(rng, size):
    """Scattered points, a line with doubling gaps, a small grid with ties, or a random graph."""
    shape = rng.randrange(4)
    if shape == 3:
        times = [[0.0] * size for _ in range(size)]
        for a, b in combinations(range(size), 2):
            times[a][b] = times[b][a] = rng.choice((1, 2, 5, 40)) * rng.uniform(1, 2)
        for via, a, b in product(range(size), repeat=3):
            times[a][b] = min(times[a][b], times[a][via] + times[via][b])
        return times
    draw = (
        lambda: (rng.uniform(0, 100), rng.uniform(0, 100)),
        lambda: (rng.choice((-1, 1)) * 2 ** rng.randrange(8), 0),
        lambda: (rng.randrange(3), rng.randrange(3)),
    )[shape]
    points = [draw() for _ in range(size)]
    return [[math.dist(a, b) for b in points] for a in points]


def instance(seed, kitchens=1, customers=6):
    """Half have weights, half service times and, with several kitchens, half allowed ones."""
    rng = random.Random(seed)
    nodes = range(kitchens, kitchens + customers)
    starts = [*range(kitchens), *rng.choices(range(kitchens), k=rng.randrange(3))]
    extras = {
        "weights": {node: rng.choice((0.2, 1, 3, 50)) for node in nodes},
        "service": {node: rng.choice((0, 1, 30)) for node in nodes},
        "allowed": {n: rng.sample(range(kitchens), rng.randint(1, kitchens)) for n in nodes},
    }
    chosen = {name: value for name, value in extras.items() if rng.random() < 0.5}
    return Problem(metric(rng, kitchens + customers), starts, **chosen)


def waits(problem, vehicle, trips):
    """Each customer's, and under None the time when the vehicle is back."""
    kitchen, found = problem.starts[vehicle], {}
    now = problem.delays[vehicle] if problem.delays else 0
    for trip in filter(None, trips):
        now, place = now + problem.service.get(kitchen, 0), kitchen
        for customer in trip:
            now += problem.times[place, customer] + problem.service.get(customer, 0)
            found[customer], place = now, customer
        now += problem.times[place, kitchen]
    return found | {None: now}


def own_cost(problem, vehicle, trips):
    weights = {None: problem.count_return, **problem.weights}
    return sum(weights.get(node, 1) * at for node, at in waits(problem, vehicle, trips).items())


def cost(problem, trips):
    """Of a solution that must be valid."""
    served = sorted(customer for own in trips for trip in own for customer in trip)
    assert served == [node for node in range(len(problem.times)) if node not in problem.starts]
    assert all(is_valid(problem, vehicle, own) for vehicle, own in enumerate(trips))
    return sum(own_cost(problem, vehicle, own) for vehicle, own in enumerate(trips))


def is_valid(problem, vehicle, trips):
    room = problem.capacities[vehicle] if problem.capacities else math.inf
    kitchen = problem.starts[vehicle]
    return all(
        sum(problem.sizes.get(customer, 1) for customer in trip) <= room
        and all(kitchen in problem.allowed.get(customer, [kitchen]) for customer in trip)
        and all((customer, vehicle) not in problem.barred for customer in trip)
        for trip in trips
    )


def optimum(problem):
    customers = [node for node in range(len(problem.times)) if node not in problem.starts]
    vehicles = range(len(problem.starts))

    @cache
    def alone(vehicle, own):
        ways = (way for path in permutations(own) for way in _cuts(path, problem.capacities))
        valid = (way for way in ways if is_valid(problem, vehicle, way))
        return min((own_cost(problem, vehicle, way) for way in valid), default=math.inf)

    def total(owners):
        shares = [[c for c, o in zip(customers, owners, strict=True) if o == v] for v in vehicles]
        return sum(alone(vehicle, tuple(share)) for vehicle, share in enumerate(shares))

    return min(map(total, product(vehicles, repeat=len(customers))))


def _cuts(path, may_reload):
    yield [path]
    for cut in range(1, len(path)) if may_reload else ():
        yield from ([path[:cut], *rest] for rest in _cuts(path[cut:], may_reload))


def cheapest_paths(costs):
    """By set of nodes, the least cost of any number of paths from node 0 that visit just those."""
    best = {frozenset(): 0.0}
    for size in range(1, len(costs)):
        for path in permutations(range(1, len(costs)), size):
            # Each node either follows the last or begins a new path.
            total = sum(
                min(costs[a][b], costs[0][b]) for a, b in zip((0, *path), path, strict=False)
            )
            best[frozenset(path)] = min(total, best.get(frozenset(path), math.inf))
    return best
