"""`sd`, `tree-fdp` and `range-tours`: their speed at size, each beside a simple peer, and waits."""

import math
import random
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks.stopwatch import timed
from benchmarks.suites import Row
from dispatch.api import Kitchen, KitchenChooser, Location, NearestKitchen
from dispatch.testing import kitchen, point
from dispatch.travel.straight import Straight, StraightOptions
from dispatch_strategies.range_tours.batch import TourPlan, plan_tours
from dispatch_strategies.sd.chooser import SdChooser
from dispatch_strategies.sd.decomposition import Sites
from dispatch_strategies.tree_fdp.online import Request, schedule
from dispatch_strategies.trees.layout import Layout, matrix_layout, tree_layout
from dispatch_strategies.trees.limits import Limits
from dispatch_strategies.trees.skeleton import skeleton_of
from dispatch_strategies.trees.tree import Tree

_SITES, _NODES, _STOPS = 1000, 5000, 200
_SHAPES = {"bushy": _NODES, "branching": 30, "nearly a path": 3}
"""How far back among the nodes a parent may be."""
_TRAVEL = Straight(StraightOptions())


def sd_speed(_data: Path, _workers: int) -> Iterator[Row]:
    """Kitchens that take one order each fill up, so the last requests must search far."""
    rng = random.Random(0)
    kitchens = [kitchen(f"k{number}", _anywhere(rng)) for number in range(_SITES)]
    requests = [_anywhere(rng) for _ in kitchens]
    yield f"{_SITES} sites", "First answer, ms", "Mean after, ms", "p99 after, ms"
    yield "sd, given the distances", *_answer_times(_fill_sites(kitchens, requests))
    for name, chooser in (("sd", SdChooser()), ("nearest", NearestKitchen())):
        seconds = _fill_kitchens(chooser, kitchens, requests)
        yield f"{name}, choosing a kitchen", *_answer_times(seconds)


def _fill_sites(kitchens: Sequence[Kitchen], requests: Sequence[Location]) -> Iterator[float]:
    places = [each.location for each in kitchens]
    sites, building_s = timed(partial(Sites.of, _TRAVEL.seconds_matrix(places, places)))
    is_free = [True] * len(places)
    for distances in _TRAVEL.seconds_matrix(requests, places).tolist():
        site, seconds = timed(partial(sites.choose, distances, is_free))
        yield seconds + building_s
        is_free[site], building_s = False, 0.0


def _fill_kitchens(
    chooser: KitchenChooser, kitchens: Sequence[Kitchen], requests: Sequence[Location]
) -> Iterator[float]:
    with_room = {each.id for each in kitchens}
    for request in requests:
        chosen, seconds = timed(partial(chooser.choose, request, kitchens, with_room, _TRAVEL))
        with_room.remove(chosen)
        yield seconds


def _answer_times(seconds: Iterator[float]) -> Row:
    first, *rest = (1000 * each for each in seconds)
    return f"{first:.1f}", f"{fmean(rest):.2f}", f"{sorted(rest)[-_SITES // 100]:.2f}"


def tree_fdp_speed(_data: Path, _workers: int) -> Iterator[Row]:
    """Orders over three intervals, or all in the one that must be split."""
    yield f"{_STOPS} orders, {_NODES} nodes", "Orders come", "One vehicle, s", "Four, s", "Exact"
    for shape, back in _SHAPES.items():
        rng = random.Random(0)
        tree = _tree(rng, back)
        bound = 2 * max(tree.depths)
        for label, (first, last) in {"evenly": (0, 3), "all at once": (1, 2)}.items():
            times = (bound * rng.uniform(first, last) for _ in range(_STOPS))
            requests = [Request(at, rng.randrange(_NODES)) for at in times]
            _, one_s = timed(partial(schedule, tree, requests, 1, bound))
            four, four_s = timed(partial(schedule, tree, requests, 4, bound))
            yield shape, label, f"{one_s:.3f}", f"{four_s:.3f}", "yes" if four.is_exact else "no"


def range_tours_speed(_data: Path, _workers: int) -> Iterator[Row]:
    """The peer cuts one depth-first tour wherever the range runs out."""
    yield f"{_STOPS} stops", "Range over least", "Time, s", "Tours", "Peer's tours", "Lower bound"
    for shape in (*_SHAPES, "a plane"):
        for slack in (1.1, 2.0):
            (layout, longest, plan), seconds = timed(partial(_plan, shape, slack))
            peer = _cut_tour(layout, longest)
            counts = len(plan.tours), len(peer), plan.lower_bound
            yield shape, str(slack), f"{seconds:.2f}", *map(str, counts)


def _anywhere(rng: random.Random) -> Location:
    return point(rng.uniform(-5000, 5000), rng.uniform(-5000, 5000))


def _tree(rng: random.Random, back: int) -> Tree:
    """It has a trunk, or each branch of the root would be a problem of its own."""
    parents = (rng.randrange(max(1, node - back), node) for node in range(2, _NODES))
    return Tree([0, 0, *parents], [0, *(rng.randint(5, 60) for _ in range(1, _NODES))])


def _plan(shape: str, slack: float) -> tuple[Layout, float, TourPlan]:
    rng = random.Random(0)
    if shape in _SHAPES:
        layout = tree_layout(_tree(rng, _SHAPES[shape]), rng.sample(range(_NODES), _STOPS))
        longest = math.ceil(2 * slack * max(layout.distances[0]))
    else:
        places = [point(0, 0), *(_anywhere(rng) for _ in range(_STOPS))]
        metres = _TRAVEL.metres_matrix(places, places)
        longest = math.ceil(2 * slack * metres[0].max())
        layout = matrix_layout(metres, longest / 2)
    return layout, longest, plan_tours(layout, longest)


def _cut_tour(layout: Layout, longest: float) -> Sequence[Sequence[int]]:
    stops = skeleton_of(layout.tree, layout.nodes[1:]).stops
    tour = [stops[leaf] + 1 for leaf in sorted(stops)]
    return list(Limits.checked(layout, None, None, longest).cut(tour))
