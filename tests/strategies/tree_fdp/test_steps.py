"""The splits and the groups, against brute force and the lemmas that they serve."""

import random
from itertools import product

import pytest

from dispatch_strategies.tree_fdp import groups
from dispatch_strategies.tree_fdp.groups import groups_of
from dispatch_strategies.tree_fdp.split import ALWAYS_EXACT, Split, split_for_many, split_for_one
from dispatch_strategies.trees.tree import Tree
from tests.support.planted import cost
from tests.support.trees import mst, random_tree, tour_length


def three_intervals(count, most=6):
    """Every other tree is a crown on a trunk, so that many stops share the edges that count."""
    for seed in range(count):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.randint(2, 20), range(10))
        if seed % 2:
            crown = [1 + parent // 5 for parent in tree.parents[2:]]
            tree = Tree([0, 0, *crown], tree.lengths)
        sizes = rng.randint(0, 2), rng.randint(seed % 4, most), rng.randint(0, 2)
        yield tree, *(rng.choices(range(len(tree)), k=size) for size in sizes), rng.randint(3, 20)


def span_of_both(tree, before, early, late, after, _bound):
    return mst(tree, before + early) + mst(tree, late + after)


def cost_of_both(tree, before, early, late, after, bound):
    return cost(tree, early, bound, before) + cost(tree, late, bound, after)


def check_against_brute_force(split, measure):
    for tree, before, middle, after, bound in three_intervals(100):
        values = {}
        for sides in product((True, False), repeat=len(middle)):
            early = frozenset(position for position, is_early in enumerate(sides) if is_early)
            late = [node for position, node in enumerate(middle) if position not in early]
            values[early] = measure(tree, before, [middle[i] for i in early], late, after, bound)
        chosen = split(tree, before, middle, after, bound)
        assert chosen.is_exact
        assert values[chosen.early] == min(values.values())


def by_distance(tree, before, middle, after, _bound):
    return split_for_one(tree, before, middle, after)


def test_the_split_for_one_vehicle_has_the_least_span():
    check_against_brute_force(by_distance, span_of_both)


def test_the_split_for_several_has_the_least_cost():
    check_against_brute_force(split_for_many, cost_of_both)


@pytest.mark.parametrize(
    ("split", "measure"),
    [
        (lambda _tree, _before, middle, *_: Split(frozenset(range(len(middle)))), span_of_both),
        (by_distance, cost_of_both),
    ],
    ids=["all early", "by distance, for several"],
)
def test_a_simpler_split_fails_that_check(split, measure):
    with pytest.raises(AssertionError):
        check_against_brute_force(split, measure)


def test_lengths_need_not_be_whole():
    def scaled(tree, before, middle, after, bound):
        small = Tree(tree.parents, [length / 1024 for length in tree.lengths])
        return split_for_many(small, before, middle, after, bound / 1024)

    check_against_brute_force(scaled, cost_of_both)


def test_a_split_whose_tables_were_cut_short_says_so():
    worse = 0
    for tree, before, middle, after, bound in three_intervals(150, most=ALWAYS_EXACT):
        costs = []
        for most_states in (None, 1):
            split = split_for_many(tree, before, middle, after, bound, most_states)
            assert split.is_exact or most_states
            early = [middle[position] for position in split.early]
            late = [node for position, node in enumerate(middle) if position not in split.early]
            costs.append(cost_of_both(tree, before, early, late, after, bound))
        if costs[1] > costs[0]:
            worse += 1
            assert not split.is_exact
    assert worse


def check_lemma_14():
    several = 0
    for seed in range(40):
        rng = random.Random(seed)
        size = rng.randint(30, 90)
        parents = [0, *(rng.randrange(min(node, rng.choice((2, 6)))) for node in range(1, size))]
        tree = Tree(parents, [0, *rng.choices(range(1, 10), k=size - 1)])
        bundle, bound = rng.choices(range(size), k=2 * size), max(tree.depths)
        found = groups_of(tree, bundle, bound, vehicles=2)
        assert sorted(position for group in found for position in group) == list(range(2 * size))
        tours = [[bundle[position] for position in group] for group in found]
        assert all(tour_length(tree, tour) == 2 * mst(tree, tour) <= 16 * bound for tour in tours)
        assert sum(2 * mst(tree, tour) for tour in tours) <= cost(tree, bundle, 3 * bound)
        several += len(found) > 1
    assert several > 30


def test_groups_are_short_and_cost_no_more_than_their_bundle():
    check_lemma_14()


@pytest.mark.parametrize("bounds_in_group", [1, 12])
def test_groups_of_another_size_break_lemma_14(monkeypatch, bounds_in_group):
    monkeypatch.setattr(groups, "_BOUNDS_IN_GROUP", bounds_in_group)
    with pytest.raises(AssertionError, match=r"all|sum"):
        check_lemma_14()


def test_one_vehicle_takes_a_bundle_whole_by_a_shortest_tour():
    tree = random_tree(random.Random(0), 60)
    (group,) = groups_of(tree, range(60), bound=1, vehicles=1)
    assert sorted(group) == list(range(60))
    assert tour_length(tree, group) == 2 * sum(tree.lengths)
