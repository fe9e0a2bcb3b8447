import math
import random
from itertools import combinations_with_replacement, permutations, product

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from dispatch_strategies.sd.decomposition import Sites, decompose, power_of_two_above
from dispatch_strategies.trees.tree import Tree
from tests.support.trees import edges_above, random_tree, way

POWERS = (1, 1, 2, 4, 8)


def by_the_paper(tree, nodes, request, free):
    """Section 4.2's recursion, word for word, on the subtree of these nodes."""
    if len(nodes) == 1:
        return request
    root = min(nodes)

    def subtree(top):
        return {node for node in nodes if top in edges_above(tree, node)}

    heaviest = max(tree.lengths[node] for node in nodes - {root})
    heavy = {node for node in nodes - {root} if tree.lengths[node] == heaviest}
    inner = nodes.difference(*map(subtree, heavy))
    tops = [top for top in heavy if tree.parents[top] in inner]
    own = next(part for part in (inner, *map(subtree, tops)) if request in part)
    if free & own:
        return by_the_paper(tree, own, request, free)
    if free & inner:
        return by_the_paper(tree, inner, tree.parents[min(own)], free)
    second = subtree(max(node for node in nodes - {root} if tree.parents[node] == root))
    half = second if request in second else nodes - second
    if free & half:
        return by_the_paper(tree, half, request, free)
    return by_the_paper(tree, nodes - half, min(nodes - half), free)


def choose(tree, request, free):
    return decompose(tree, request, [node in free for node in range(len(tree))])


def nearest_on_tree(tree, request, free):
    return min(sorted(free), key=lambda node: sum(way(tree, request, node)))


def questions(count):
    for seed in range(count):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.randint(1, 14), POWERS)
        free = set(rng.sample(range(len(tree)), rng.randint(1, (len(tree) + 1) // 2)))
        yield rng, tree, rng.randrange(len(tree)), free


def check_against_the_paper(rule):
    for _, tree, request, free in questions(1500):
        assert rule(tree, request, free) == by_the_paper(tree, set(range(len(tree))), request, free)


def test_it_chooses_as_the_papers_recursion_does():
    check_against_the_paper(choose)


def test_the_nearest_free_site_is_not_the_papers_choice():
    with pytest.raises(AssertionError):
        check_against_the_paper(nearest_on_tree)


def test_a_choice_stands_when_other_sites_fill():
    """Remark 7."""
    for rng, tree, request, free in questions(500):
        chosen = choose(tree, request, free)
        fewer = {node for node in free if node == chosen or rng.random() < 0.5}
        assert choose(tree, request, fewer) == chosen


def check_every_sequence(tree, rule):
    nodes = range(len(tree))
    ways = [[way(tree, a, b) for b in nodes] for a in nodes]
    heaviest = np.array([[max(each, default=0) for each in row] for row in ways])
    for requests in combinations_with_replacement(nodes, len(tree)):
        costs = heaviest[list(requests)]
        optimum = costs[linear_sum_assignment(costs)].sum()
        for sequence in set(permutations(requests)):
            free, cost = set(nodes), 0
            for request in sequence:
                free.remove(site := rule(tree, request, free))
                cost += sum(ways[request][site])
            assert cost <= (3 * len(tree) - 3) * optimum


def test_every_sequence_on_small_trees_is_within_3k_minus_3_of_the_max_weight_optimum():
    for parents in product(range(1), range(2), range(3)):
        for lengths in ((1, 1, 1), (1, 16, 2), (16, 1, 1), (1, 2, 16)):
            check_every_sequence(Tree([0, *parents], [0, *lengths]), choose)
    for seed in range(4):
        check_every_sequence(random_tree(random.Random(seed), 5, POWERS), choose)


def test_a_search_that_ignores_the_weights_breaks_that_bound():
    def unweighted(tree, request, free):
        return choose(Tree(tree.parents, [0, *(1 for _ in tree.downwards)]), request, free)

    with pytest.raises(AssertionError):
        check_every_sequence(Tree([0, 0, 1], [0, 1, 16]), unweighted)


def ratio(between, to_sites, capacities, rule=None):
    """The cost of serving each row of `to_sites` in turn, over that of the best assignment."""
    rule = rule or Sites.of(between).choose
    left, cost = list(capacities), 0
    for distances in to_sites:
        site = rule(list(distances), [room > 0 for room in left])
        assert left[site]
        left[site] -= 1
        cost += distances[site]
    servers = np.repeat(to_sites, capacities, axis=1)
    return cost / servers[linear_sum_assignment(servers)].sum()


def random_metric(rng, size):
    if rng.random() < 0.5:
        points = [(rng.expovariate(1) ** 3, rng.random()) for _ in range(size)]
        return cdist(points, points)
    graph = nx.complete_graph(size)
    nx.set_edge_attributes(graph, {edge: 2 ** rng.uniform(0, 10) for edge in graph.edges}, "weight")
    return nx.floyd_warshall_numpy(graph)


def test_random_metrics_with_capacities_are_within_8m_minus_5():
    for seed in range(150):
        rng = random.Random(seed)
        count = rng.randint(1, 7)
        capacities = [rng.randint(1, 3) for _ in range(count)]
        metric = random_metric(rng, count + sum(capacities))
        assert ratio(metric[:count, :count], metric[count:, :count], capacities) <= 8 * count - 5


def doubling_line(count):
    """Each request comes where the last one was served, a hair nearer to the next site out."""
    sites = np.array([-1.01, *(2.0**power - 1 for power in range(1, count))])
    requests = np.array([0, *sites[1:]])
    return abs(sites[:, None] - sites), abs(requests[:, None] - sites), [1] * count


@pytest.mark.parametrize("count", [10, 20, 30])
def test_on_a_line_with_doubling_gaps_nearest_is_exponentially_bad_and_sd_is_not(count):
    def nearest(distances, is_free):
        return min((site for site in range(count) if is_free[site]), key=distances.__getitem__)

    assert ratio(*doubling_line(count), nearest) > 2 ** (count - 1) > 8 * count - 5
    assert ratio(*doubling_line(count)) <= 8 * count - 5


def test_the_sites_tree_is_their_minimum_spanning_tree_rounded_up():
    for seed in range(20):
        metric = random_metric(random.Random(seed), 9)
        edges = nx.minimum_spanning_tree(nx.from_numpy_array(metric)).edges(data="weight")
        sites = Sites.of(metric)
        for one, other, length in edges:
            (rounded,) = way(sites.tree, sites.nodes[one], sites.nodes[other])
            assert rounded == 2 ** math.ceil(math.log2(length))


@pytest.mark.parametrize(("length", "rounded"), [(0, 0), (0.3, 0.5), (1, 1), (4, 4), (4.01, 8)])
def test_lengths_are_rounded_up_to_powers_of_two(length, rounded):
    assert power_of_two_above(length) == rounded


def test_a_very_deep_tree_needs_no_recursion():
    count = 20_000
    path = Tree([0, *range(count - 1)], [0, *(2 ** (node % 9) for node in range(1, count))])
    assert choose(path, count - 1, {0}) == 0
    assert choose(path, 0, {count - 1}) == count - 1


def test_sites_in_one_place_serve_each_others_requests():
    sites = Sites.of([[0, 5, 5], [5, 0, 0], [5, 0, 0]])
    assert sites.choose([5, 0, 0], [True, False, True]) == 2


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: Sites.of([[0, 1], [1, 0]]).choose([1, 2], [False, False]), "no site is free"),
        (lambda: Sites.of([[0, 1], [1, 0]]).choose([1], [True]), "each of 2 sites"),
        (lambda: Sites.of([[0, 1]]), "square"),
        (lambda: Sites.of([[0, math.inf], [1, 0]]), "finite"),
    ],
)
def test_bad_input_is_named(ask, words):
    with pytest.raises(ValueError, match=words):
        ask()
