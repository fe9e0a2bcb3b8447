"""The whole algorithm, on days with a planted schedule."""

import random
from collections import defaultdict
from itertools import combinations_with_replacement, pairwise

import pytest

from dispatch_strategies.tree_fdp import bundler
from dispatch_strategies.tree_fdp.online import Request, schedule, worst_ratio
from dispatch_strategies.tree_fdp.split import Split
from dispatch_strategies.trees.tree import Tree
from tests.support.planted import cost, planted_day
from tests.support.trees import mst, random_tree, way

BOUND = 64


def days(vehicles, count=8):
    for seed in range(count):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.randint(5, 25))
        yield tree, planted_day(rng, tree, vehicles, BOUND, intervals=20)


def worst_wait(tree, requests, result):
    """Drive the tours again, and see that they can be driven."""
    assert sorted(i for tour in result.tours for i in tour.requests) == list(range(len(requests)))
    back_at, waits = defaultdict(float), []
    for tour in result.tours:
        assert tour.leaves_at >= back_at[tour.vehicle] - 1e-9
        now, place = tour.leaves_at, 0
        for request in (requests[position] for position in tour.requests):
            assert request.at <= tour.leaves_at
            now, place = now + sum(way(tree, place, request.node)), request.node
            waits.append(now - request.at)
        back_at[tour.vehicle] = now + mst(tree, [place])
    assert result.worst_wait == pytest.approx(max(waits))
    return max(waits)


def bundles(requests, result):
    """By i, the nodes of R'i, which is released at (i + 2)F."""
    found = defaultdict(list)
    for tour in result.tours:
        number = tour.released_at / BOUND - 2
        assert number % 2 == 1
        for request in (requests[position] for position in tour.requests):
            assert abs(request.at // BOUND + 1 - number) <= 1
            found[number].append(request.node)
    return found


def check_backlog(tree, requests, vehicles):
    """Lemma 9 for one vehicle, and Theorem 10 for several."""
    sizes = {
        number: 2 * mst(tree, nodes) if vehicles == 1 else cost(tree, nodes, 3 * BOUND)
        for number, nodes in bundles(requests, schedule(tree, requests, vehicles, BOUND)).items()
    }
    for first, last in combinations_with_replacement(sorted(sizes), 2):
        total = sum(size for number, size in sizes.items() if first <= number <= last)
        assert total <= vehicles * (last - first + 4) * BOUND


@pytest.mark.parametrize("vehicles", [1, 2, 4])
def test_the_backlog_and_the_worst_wait_keep_their_bounds(vehicles):
    for tree, requests in days(vehicles):
        check_backlog(tree, requests, vehicles)
        result = schedule(tree, requests, vehicles, BOUND)
        assert result.is_exact
        assert worst_wait(tree, requests, result) <= worst_ratio(vehicles) * BOUND


def straddling_day(vehicles, rounds=200):
    """A star whose fleet never rests, each trip serving two orders a moment apart at one leaf.

    Whichever side of an interval's end each falls on, they must stay together. Leaves come round
    again too seldom for a pair that was parted to share a later trip.
    """
    leaves, leg = 40 * vehicles, BOUND / 16
    star = Tree([0] * (leaves + 1), [0] + [leg] * leaves)
    trips = enumerate(BOUND + 2 * leg * (n // vehicles) for n in range(8 * rounds * vehicles))
    ages = 0, BOUND - 2 * leg
    return star, [Request(at - age, 1 + n % leaves) for n, at in trips for age in ages]


@pytest.mark.parametrize("vehicles", [1, 2])
def test_a_fully_loaded_day_needs_the_split(monkeypatch, vehicles):
    tree, requests = straddling_day(vehicles, rounds=100)
    limit = worst_ratio(vehicles) * BOUND
    assert worst_wait(tree, requests, schedule(tree, requests, vehicles, BOUND)) <= limit
    for name in ("split_for_one", "split_for_many"):
        monkeypatch.setattr(bundler, name, lambda *_: Split(frozenset()))
    assert worst_wait(tree, requests, schedule(tree, requests, vehicles, BOUND)) > limit


@pytest.mark.parametrize("vehicles", [1, 3])
def test_doubling_costs_less_than_a_factor_of_eight(vehicles):
    for tree, requests in days(vehicles):
        result = schedule(tree, requests, vehicles)
        assert worst_wait(tree, requests, result) <= 8 * worst_ratio(vehicles) * BOUND


def test_a_guess_that_never_doubled_would_fall_behind_for_ever(monkeypatch):
    tree, requests = straddling_day(1, rounds=100)
    assert schedule(tree, requests).worst_wait <= 24 * BOUND
    monkeypatch.setattr(bundler, "MOST_BACKLOG", 10**9)
    assert schedule(tree, requests).worst_wait > 64 * BOUND


def waits_after_a_rush(gap, every, **options):
    tree, rush = straddling_day(1, rounds=20)
    trickle = [Request(rush[-1].at + gap + every * n, 1) for n in range(100)]
    result = schedule(tree, rush + trickle, **options)
    return result.tours[-1].served_at[0] - (rush + trickle)[result.tours[-1].requests[0]].at


def test_the_guess_starts_afresh_once_all_is_served():
    assert waits_after_a_rush(gap=100 * BOUND, every=BOUND) == 4 * BOUND / 16


def test_the_guess_may_fall_though_orders_never_stop():
    steady, falling = (waits_after_a_rush(0, BOUND / 2, may_fall=each) for each in (False, True))
    assert falling < BOUND < steady


@pytest.mark.parametrize("bound", [BOUND, None])
def test_no_decision_depends_on_a_later_request(bound):
    for tree, requests in days(2, count=4):
        requests.sort(key=lambda request: request.at)
        known = requests[: len(requests) // 2]
        whole, part = (
            [t for t in schedule(tree, each, 2, bound).tours if t.leaves_at < known[-1].at]
            for each in (requests, known)
        )
        assert whole == part != []


def test_groups_leave_first_in_first_out_with_no_vehicle_idle():
    tree, requests = straddling_day(3, rounds=10)
    tours = schedule(tree, requests, 3, BOUND / 8).tours
    assert all(a.leaves_at <= b.leaves_at for a, b in pairwise(tours))
    waited = [tour for tour in tours if tour.leaves_at > tour.released_at]
    assert waited
    for tour in waited:
        assert sum(t.leaves_at <= tour.leaves_at <= t.back_at for t in tours) > 3


def test_a_long_silence_and_orders_at_the_kitchen_itself_are_no_trouble():
    tree, requests = Tree([0, 0], [0, 1]), [Request(0, 0), Request(1e12, 1), Request(1e12, 0)]
    assert schedule(tree, requests, 2, bound=2).worst_wait <= 16
    assert schedule(tree, requests, 2).worst_wait <= 16
    assert schedule(tree, []).tours == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(([], 0), "a vehicle"), (([], 1, 0), "above zero"), (([Request(0, 2)],), "no node 2")],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        schedule(Tree([0, 0], [0, 1]), *arguments)
