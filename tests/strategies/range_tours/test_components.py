"""Algorithms 1 to 3, before any merging."""

import random

import pytest

from dispatch_strategies.range_tours import components, tables
from dispatch_strategies.range_tours.batch import plan_tours
from dispatch_strategies.range_tours.components import cover
from dispatch_strategies.trees.layout import tree_layout
from dispatch_strategies.trees.tree import Tree
from tests.support.fewest import check_tours, fewest_tours, small_batches
from tests.support.trees import mst, random_tree

UNCUT = 10**6


def check_against_brute_force(with_loads):
    compared = 0
    for rng, tree, stops, longest in small_batches(120):
        sizes = [rng.randint(1, 3) for _ in stops]
        limits = {"sizes": sizes, "capacity": rng.randint(3, 9) if with_loads else None}
        gamma = rng.randint(2, 4)
        covering = cover(tree, stops, longest, gamma=gamma, most_states=UNCUT, **limits)
        check_tours(tree, stops, covering.tours, longest, **limits)
        assert covering.is_exact
        if (fewest := fewest_tours(tree, stops, longest, **limits)) <= gamma:
            assert len(covering.tours) == fewest
            compared += fewest > 1
    assert compared > 30


@pytest.mark.parametrize("with_loads", [False, True])
def test_it_equals_brute_force_where_gamma_tours_suffice(with_loads):
    check_against_brute_force(with_loads)


def test_keeping_only_the_best_looking_cover_fails_that_check(monkeypatch):
    monkeypatch.setattr(tables, "_dominates", lambda _one, _other: True)
    with pytest.raises(AssertionError, match="== "):
        check_against_brute_force(with_loads=False)


def check_lemma_5(tree, stops, longest, gamma):
    covering = cover(tree, stops, longest, gamma=gamma, most_states=UNCUT)
    check_tours(tree, stops, covering.tours, longest)
    counts = [len(component) for component in covering.components]
    assert max(counts) <= gamma
    assert len(counts) == 1 or len(counts) <= 3 * sum(2 * count >= gamma for count in counts)
    return covering


@pytest.mark.parametrize("gamma", [2, 3, 4])
def test_each_component_has_its_fewest_tours_and_a_third_of_them_are_big(gamma):
    compared = 0
    for seed in range(25):
        rng = random.Random(seed)
        tree = random_tree(rng, 60, range(1, 4))
        stops = rng.sample(range(60), 30)
        longest = 2 * max(tree.depths[stop] for stop in stops) + rng.randint(0, 4)
        covering = check_lemma_5(tree, stops, longest, gamma)
        for component in covering.components:
            own = [stops[position] for tour in component for position in tour]
            if len(own) <= 7 and len(covering.components) > 1:
                assert len(component) == fewest_tours(tree, own, longest)
                compared += 1
    assert compared > 5


def caterpillar(legs):
    """A spine of no length, with a leg at each joint."""
    parents = [0, *range(legs), *range(1, legs + 1)]
    return Tree(parents, [0] * (legs + 1) + [1] * legs), list(range(legs + 1, 2 * legs + 1))


def test_small_subtrees_beside_a_path_share_its_components():
    covering = check_lemma_5(*caterpillar(120), longest=10, gamma=4)
    assert [len(component) for component in covering.components] == [4] * 6


def test_a_component_for_every_subtree_beside_a_path_breaks_lemma_5(monkeypatch):
    """That is what line 1 of Algorithm 2 gives if it is taken to the letter."""
    monkeypatch.setattr(components, "_is_small", lambda *_: False)
    with pytest.raises(AssertionError):
        check_lemma_5(*caterpillar(120), longest=10, gamma=4)


def section_5(gamma):
    """The instance for k = 3, and a schedule of 6Γ tours that each visit one stop of each type."""
    parents, lengths, by_type = [0], [0], []
    for per_tour, weight in ((1, 64), (2, 43), (6, 19)):
        by_type.append([])
        for _ in range(6 // per_tour):
            top, count = len(parents), gamma * per_tour
            by_type[-1] += range(top + 1, top + 1 + count)
            parents += [0] + [top] * count
            lengths += [0] + [weight] * count
    return Tree(parents, lengths), list(zip(*by_type, strict=True))


@pytest.mark.parametrize("gamma", [2, 3, 4])
def test_the_papers_hard_instance_takes_ten_gamma_tours_and_merging_finds_six(gamma):
    tree, planted = section_5(gamma)
    assert [2 * mst(tree, tour) for tour in planted] == [252] * 6 * gamma
    stops = sorted(stop for tour in planted for stop in tour)
    assert len(check_lemma_5(tree, stops, 252, gamma).tours) == 10 * gamma
    plan = plan_tours(tree_layout(tree, stops), 252, gamma=gamma)
    assert len(plan.tours) == plan.lower_bound == 6 * gamma


def test_lengths_are_rounded_up_so_that_the_range_holds():
    for _, tree, stops, longest in small_batches(60):
        shrunk = Tree(tree.parents, [length * 0.37 for length in tree.lengths])
        covering = cover(shrunk, stops, longest * 0.37 + 1e-9)
        check_tours(shrunk, stops, covering.tours, longest * 0.37 + 1e-9)
        assert not covering.is_exact or not mst(tree, stops)


def test_tables_that_were_cut_short_still_give_tours_in_range_and_say_so():
    worse = 0
    for _, tree, stops, longest in small_batches(120):
        narrow, full = (cover(tree, stops, longest, most_states=most) for most in (1, UNCUT))
        check_tours(tree, stops, narrow.tours, longest)
        if len(narrow.tours) > len(full.tours):
            worse += 1
            assert not narrow.is_exact
    assert worse


def test_with_no_range_only_capacity_limits_a_tour():
    tree = random_tree(random.Random(0), 30)
    assert len(cover(tree, range(30)).tours) == 1
    assert sorted(map(len, cover(tree, range(12), capacity=4).tours)) == [4, 4, 4]


def test_a_gamma_that_is_out_of_reach_is_refused():
    with pytest.raises(ValueError, match="gamma must be from 2 to 20"):
        cover(*caterpillar(3), gamma=400)
