"""A made-up town around a zone's kitchens, with a lunch peak and a larger one at dinner."""

import math
import random
from collections.abc import Callable
from typing import TypeAlias

from dispatch.errors import InputError
from dispatch.model.events import OrderPlaced
from dispatch.model.geometry import between, offset
from dispatch.model.places import Kitchen, Location
from dispatch.model.rules import Rules
from dispatch_sim.days.day import VIRTUAL_MIDNIGHT, Day, Shift

_Homes: TypeAlias = Callable[[], tuple[Kitchen, Location]]
"""Draws a customer's kitchen and home."""

_HOUR_S = 3600
_OPENS_H, _LAST_ORDERS_H, _SHIFTS_END_H = 11, 21, 24
# Each peak's hour and spread in hours, then its share of the orders. The rest come evenly.
_PEAKS = {(12.5, 0.6): 0.35, (18.75, 0.8): 0.5}
_PREP_S = (6 * 60, 18 * 60)
_DISTRICTS_PER_KITCHEN = 4
_DISTRICT_DISTANCE_M = (600, 2200)
_DISTRICT_SPREAD_M = 350
_NEARER, _MOST_TRIES = 0.7, 30


def generate_town(rules: Rules, orders: int, vehicles: int, seed: int) -> Day:
    rng = random.Random(seed)
    kitchens = list(rules.kitchens.values())
    homes = _on_nodes(rng, rules) if rules.location_form == "node" else _in_districts(rng, rules)
    times = sorted(_placing_time(rng) for _ in range(orders))
    return Day(
        orders=tuple(
            _order(rng, f"A-{number}", at, *homes()) for number, at in enumerate(times, 1)
        ),
        shifts=tuple(
            Shift(
                vehicle=f"bike-{index + 1}",
                location=kitchens[index % len(kitchens)].location,
                starts_at=VIRTUAL_MIDNIGHT + _OPENS_H * _HOUR_S,
                ends_at=VIRTUAL_MIDNIGHT + _SHIFTS_END_H * _HOUR_S,
            )
            for index in range(vehicles)
        ),
    )


def _placing_time(rng: random.Random) -> float:
    (peak,) = rng.choices([*_PEAKS, None], [*_PEAKS.values(), 1 - sum(_PEAKS.values())])
    hour = -1.0
    while not _OPENS_H <= hour <= _LAST_ORDERS_H:
        hour = rng.gauss(*peak) if peak else rng.uniform(_OPENS_H, _LAST_ORDERS_H)
    return VIRTUAL_MIDNIGHT + round(hour * _HOUR_S)


def _on_nodes(rng: random.Random, rules: Rules) -> _Homes:
    kitchens = list(rules.kitchens.values())
    taken = {kitchen.location for kitchen in kitchens}
    nodes = [place for place in rules.travel.places() if place not in taken]
    if not nodes:
        raise InputError("a town needs kitchens with coordinates, or a map with other nodes")

    def draw() -> tuple[Kitchen, Location]:
        home = rng.choice(nodes)
        return min(kitchens, key=lambda each: rules.travel.seconds(each.location, home)), home

    return draw


def _in_districts(rng: random.Random, rules: Rules) -> _Homes:
    districts = [
        (kitchen, _district(rng, kitchen.location))
        for kitchen in rules.kitchens.values()
        for _ in range(_DISTRICTS_PER_KITCHEN)
    ]

    def draw() -> tuple[Kitchen, Location]:
        kitchen, centre = rng.choice(districts)
        home = offset(centre, rng.gauss(0, _DISTRICT_SPREAD_M), rng.gauss(0, _DISTRICT_SPREAD_M))
        return kitchen, _on_the_map(home, kitchen, rules)

    return draw


def _on_the_map(home: Location, kitchen: Kitchen, rules: Rules) -> Location:
    """A home beyond a map's streets moves towards its kitchen, which is surely on them."""
    for _ in range(_MOST_TRIES):
        if rules.travel.objection(home) is None:
            return home
        home = offset(between(kitchen.location, home, _NEARER), 0, 0)
    return kitchen.location


def _order(
    rng: random.Random, order_id: str, at: float, kitchen: Kitchen, home: Location
) -> OrderPlaced:
    ready_at = at + rng.randint(*_PREP_S)
    return OrderPlaced(
        at=at, id=order_id, location=home, kitchen=kitchen.id, placed_at=at, ready_at=ready_at
    )


def _district(rng: random.Random, centre: Location) -> Location:
    distance_m, bearing = rng.uniform(*_DISTRICT_DISTANCE_M), rng.uniform(0, math.tau)
    return offset(centre, distance_m * math.sin(bearing), distance_m * math.cos(bearing))
