"""The algorithm, judged by an evaluator written straight from the paper's definitions.

A schedule is an arborescence of `Vertex`. Times are in units of one handover.
"""

import math
import random
from collections import namedtuple
from itertools import combinations, product

import networkx as nx
import pytest

from dispatch_strategies.relay import schedule
from dispatch_strategies.relay.schedule import least_delay, plan_relay

Vertex = namedtuple("Vertex", "place is_parcel children")


def parcels(vertex):
    return vertex.is_parcel + sum(map(parcels, vertex.children))


def delay(vertex, times, dropoff):
    here = dropoff * vertex.is_parcel
    if len(vertex.children) == 2:
        here += min(map(parcels, vertex.children))
    onward = (times[vertex.place][c.place] + delay(c, times, dropoff) for c in vertex.children)
    return here + max(onward, default=0)


def length(vertex, times):
    return sum(times[vertex.place][child.place] + length(child, times) for child in vertex.children)


def leaves(vertex):
    return sum(map(leaves, vertex.children)) or 1


def arborescence(relay):
    def path(run):
        return Vertex(run[0], True, [path(run[1:])] if run[1:] else [])

    def caterpillar(branches, place_of):
        first, *rest = branches
        return (
            Vertex(place_of(first), False, [first, caterpillar(rest, place_of)]) if rest else first
        )

    groups = [caterpillar([*map(path, runs)], lambda run: run.place) for runs in relay.groups]
    return Vertex(0, False, [caterpillar(groups, lambda _: 0)])


def town(rng, count):
    """A few districts, from a single tower to a wide sprawl."""
    centres = [(rng.uniform(-60, 60), rng.uniform(-60, 60)) for _ in range(rng.randint(1, 4))]
    spread = rng.choice((0, 1, 5, 40))
    homes = [[rng.gauss(at, spread) for at in rng.choice(centres)] for _ in range(count)]
    points = [(0, 0), *homes]
    return [[math.dist(a, b) for b in points] for a in points]


def spanning_length(times):
    graph = nx.Graph((a, b, {"weight": times[a][b]}) for a, b in combinations(range(len(times)), 2))
    return nx.minimum_spanning_tree(graph).size("weight")


def cases():
    for seed in range(100):
        rng = random.Random(seed)
        times, dropoff = town(rng, rng.randint(1, 45)), rng.choice((1, 1.5, 4, 20))
        deadline = least_delay(times, dropoff=dropoff, handover=1) * rng.choice((1, 1, 1.3, 3))
        epsilon = rng.choice((0.02, 0.1, 0.25, 1))
        relay = plan_relay(times, deadline=deadline, dropoff=dropoff, handover=1, epsilon=epsilon)
        yield times, dropoff, deadline, epsilon, relay


def check_the_guarantee():
    for times, dropoff, deadline, epsilon, relay in cases():
        root, count, spanning = arborescence(relay), len(times) - 1, spanning_length(times)
        served = sorted(parcel for runs in relay.groups for run in runs for parcel in run)
        assert served == list(range(1, count + 1))
        assert delay(root, times, dropoff) <= (1 + 4 * epsilon) * deadline, "late"
        assert length(root, times) <= (4 + 2 / epsilon) * spanning, "long"
        assert leaves(root) <= 1 + 2 / epsilon * (spanning + count * dropoff) / deadline, "many"


def test_delay_length_and_vehicles_are_within_the_theorem():
    check_the_guarantee()


@pytest.mark.parametrize(
    ("step", "broken", "fault"),
    [
        ("_runs", lambda path, _: (tuple(path),), "late"),
        ("_runs", lambda path, _: tuple((parcel,) for parcel in path), "many"),
        ("_paths", lambda walk, *_: [list(walk)], "late"),
        ("_paths", lambda walk, *_: [[parcel] for parcel in walk], "long|many"),
        ("_walk", lambda times: list(range(1, len(times))), "long|many"),
    ],
    ids=["no handovers", "no merging", "one group", "no groups", "no spanning tree"],
)
def test_that_check_fails_when_a_step_is_broken(monkeypatch, step, broken, fault):
    monkeypatch.setattr(schedule, step, broken)
    with pytest.raises(AssertionError, match=f"^({fault})"):
        check_the_guarantee()


def test_it_reports_its_own_figures_truly():
    for times, dropoff, _, _, relay in cases():
        root = arborescence(relay)
        expected = delay(root, times, dropoff), length(root, times), leaves(root)
        assert (relay.delay, relay.length, relay.vehicles) == pytest.approx(expected)


def test_the_groups_are_few_and_leave_farthest_first():
    for times, _, deadline, epsilon, relay in cases():
        reaches = [max(times[0][parcel] for run in runs for parcel in run) for runs in relay.groups]
        walk = 2 * spanning_length(times) - reaches[0]
        assert reaches == sorted(reaches, reverse=True)
        assert len(reaches) <= 1 + (len(times) - 1 + walk) / (epsilon * deadline)


def test_the_walk_saves_the_way_back_from_the_farthest_parcel():
    places = [0, 10, 100, -30]
    times = [[abs(a - b) for b in places] for a in places]
    relay = plan_relay(times, deadline=1000, dropoff=1, handover=1, epsilon=1)
    assert relay.groups == (((3, 1, 2),),)


def every_schedule(own, places):
    """Any parcel may come next, or the load may divide in any way at any place."""
    for first in own:
        rest = own - {first}
        onward = ([each] for each in every_schedule(rest, places)) if rest else [[]]
        yield from (Vertex(first, True, children) for children in onward)
    for size in range(1, len(own) // 2 + 1):
        for part in map(frozenset, combinations(own, size)):
            halves = product(every_schedule(part, places), every_schedule(own - part, places))
            yield from (Vertex(place, False, pair) for pair in halves for place in places)


def test_the_least_delay_is_that_of_the_best_of_all_schedules():
    for seed in range(16):
        rng = random.Random(seed)
        count, dropoff = 1 + seed % 4, rng.choice((1, 3))
        times = [[cell / 20 for cell in row] for row in town(rng, count)]
        schedules = every_schedule(frozenset(range(1, count + 1)), range(count + 1))
        best = min(delay(Vertex(0, False, [each]), times, dropoff) for each in schedules)
        assert least_delay(times, dropoff=dropoff, handover=1) == pytest.approx(best)


def test_the_unit_of_time_changes_nothing():
    times = town(random.Random(3), 30)
    seconds = [[16 * cell for cell in row] for row in times]
    units = plan_relay(times, deadline=250, dropoff=6, handover=1, epsilon=0.1)
    timed = plan_relay(seconds, deadline=4000, dropoff=96, handover=16, epsilon=0.1)
    assert (timed.groups, timed.delay) == (units.groups, 16 * units.delay)


def test_no_parcels_or_instant_stops_are_no_trouble():
    terms = {"deadline": 5, "dropoff": 0, "handover": 0, "epsilon": 1}
    assert plan_relay([[0]], **terms).vehicles == 0
    assert plan_relay([[0, 1, 2], [1, 0, 1], [2, 1, 0]], **terms).groups == (((1, 2),),)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"deadline": 12.5}, "the least is 13"),
        ({"handover": 3}, "as long as a drop-off"),
        ({"epsilon": 0}, "epsilon"),
        ({"times": [[0, 1]]}, "square"),
        ({"times": [[0, -1], [1, 0]]}, "negative"),
    ],
)
def test_what_cannot_be_scheduled_is_refused_with_its_cause(change, said):
    times = [[0, 10, 10], [10, 0, 1], [10, 1, 0]]
    terms = {"times": times, "deadline": 13, "dropoff": 2, "handover": 1, "epsilon": 0.1}
    assert plan_relay(**terms).vehicles == 2
    with pytest.raises(ValueError, match=said):
        plan_relay(**terms | change)
