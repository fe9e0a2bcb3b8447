"""From an order file to a batch for each kitchen. Times are left aside: all is ready at once."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.model.events import OrderPlaced
from dispatch.model.places import Kitchen, Location
from dispatch.model.rules import Rules
from dispatch_sim.days.files.load import read_files
from dispatch_sim.days.reading import Reading
from dispatch_sim.plan.batch import Batch, Ground, Point, check_room, check_size
from dispatch_sim.progress import warn
from dispatch_strategies.routers.tours.problem import Problem


def read_order_batches(
    path: Path, sources: Sources, reading: Reading, capacity: int | None
) -> list[Batch]:
    day, config = read_files(path, sources, reading, timed=False)
    warn(day.warnings)
    rules = config.rules
    by_kitchen: dict[str, list[OrderPlaced]] = defaultdict(list)
    for order in day.wanted_orders().values():
        by_kitchen[order.kitchen or _nearest_kitchen(order.location, rules)].append(order)
    if not by_kitchen:
        raise InputError(f"{path}: every order is cancelled")
    return [
        _batch(rules.kitchens[kitchen], orders, capacity or rules.fleet.capacity, rules)
        for kitchen, orders in by_kitchen.items()
    ]


def _nearest_kitchen(location: Location, rules: Rules) -> str:
    return min(rules.kitchens.values(), key=lambda k: rules.travel.seconds(k.location, location)).id


def _batch(kitchen: Kitchen, orders: Sequence[OrderPlaced], capacity: int, rules: Rules) -> Batch:
    check_size(len(orders))
    names = [kitchen.id, *(order.id for order in orders)]
    places = [kitchen.location, *(order.location for order in orders)]
    sizes = [0, *(order.size or 1 for order in orders)]
    check_room(names, sizes, capacity)
    points = [_point(rules, place) for place in places]
    return Batch(
        names=names,
        problem=Problem(rules.travel.seconds_matrix(places, places), capacity, sizes),
        points=None if None in points else [point for point in points if point],
        ground=Ground(places, rules),
    )


def _point(rules: Rules, place: Location) -> Point | None:
    """Degrees are flattened around the first kitchen, so that all batches share one map."""
    centre = rules.travel.point(next(iter(rules.kitchens.values())).location)
    match rules.travel.point(place), centre:
        case Location(x=float(x), y=float(y)), _:
            return x, y
        case Location(lat=float(lat), lon=float(lon)), Location(lat=float(north), lon=float(east)):
            return math.remainder(lon - east, 360) * math.cos(math.radians(north)), lat
    return None
