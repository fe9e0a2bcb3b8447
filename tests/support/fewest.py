"""Small batches for `range-tours`, and their fewest tours by brute force."""

import random

from dispatch_strategies.trees.tree import Tree
from tests.support.trees import mst, random_tree, tour_length


def small_batches(count):
    for seed in range(count):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.randint(4, 20), range(20))
        if seed % 2:  # Nearly a star, where it comes down to bin packing.
            tree = Tree([parent // 8 for parent in tree.parents], tree.lengths)
        stops = rng.choices(range(len(tree)), k=rng.randint(4, 8))
        furthest = max(mst(tree, [stop]) for stop in stops)
        yield rng, tree, stops, 2 * (furthest + rng.randint(0, furthest // 2))


def fewest_tours(tree, stops, longest, sizes=None, capacity=None):
    def fits(subset):
        members = [position for position in range(len(stops)) if subset >> position & 1]
        if capacity and sum(sizes[position] for position in members) > capacity:
            return False
        return 2 * mst(tree, [stops[position] for position in members]) <= longest

    everything = 2 ** len(stops) - 1
    tours = [subset for subset in range(1, everything + 1) if fits(subset)]
    covered, count = {0}, 0
    while everything not in covered:
        covered, count = {done | tour for done in covered for tour in tours}, count + 1
    return count


def check_tours(tree, stops, tours, longest, sizes=None, capacity=None):
    assert sorted(position for tour in tours for position in tour) == list(range(len(stops)))
    for tour in tours:
        assert tour_length(tree, [stops[position] for position in tour]) <= longest
        assert not capacity or sum(sizes[position] for position in tour) <= capacity
