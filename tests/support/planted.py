"""Days for `tree-fdp` that some schedule is known to serve well, and the paper's costs."""

import math

from dispatch_strategies.tree_fdp.online import Request
from tests.support.trees import edges_above, mst


def planted_day(rng, tree, vehicles, bound, intervals):
    """Each vehicle drives without a pause, and is back within `bound` of a trip's oldest order."""
    near = [node for node in range(1, len(tree)) if 2 * mst(tree, [node]) <= bound]
    requests = []
    for _ in range(vehicles):
        now = bound * (1 + rng.random())
        while now < intervals * bound:
            nodes, longest = [rng.choice(near)], bound * rng.random()
            for node in rng.choices(near, k=6):
                nodes += [node] if 2 * mst(tree, [*nodes, node]) <= longest else []
            length = 2 * mst(tree, nodes)
            requests += [Request(now - rng.random() * (bound - length), node) for node in nodes]
            now += length
    return requests


def below(tree, edge, nodes):
    return [node for node in nodes if edge in edges_above(tree, node)]


def cost(tree, nodes, bound, given=()):
    """cost(X | X') of section 4.1, which is cost(X) if nothing is given."""
    total = 0
    for edge in range(1, len(tree)):
        new, old = below(tree, edge, nodes), below(tree, edge, given)
        if old:
            trips = (mst(tree, new + old) - mst(tree, old)) // bound
        else:
            trips = math.ceil(mst(tree, new) / bound)
        total += 2 * trips * tree.lengths[edge]
    return total
