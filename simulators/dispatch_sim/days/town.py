"""A made-up town around a zone's kitchens, with a lunch peak and a larger one at dinner."""

import math
import random
from collections.abc import Sequence

from dispatch.errors import InputError
from dispatch.model.events import OrderPlaced
from dispatch.model.places import Kitchen, Location
from dispatch.travel.straight import EARTH_RADIUS_M
from dispatch_sim.days.day import VIRTUAL_MIDNIGHT, Day, Shift

_HOUR_S = 3600
_OPENS_H, _LAST_ORDERS_H, _SHIFTS_END_H = 11, 21, 24
# Each peak's hour and spread in hours, then its share of the orders. The rest come evenly.
_PEAKS = {(12.5, 0.6): 0.35, (18.75, 0.8): 0.5}
_PREP_S = (6 * 60, 18 * 60)
_DISTRICTS_PER_KITCHEN = 4
_DISTRICT_DISTANCE_M = (600, 2200)
_DISTRICT_SPREAD_M = 350


def generate_town(kitchens: Sequence[Kitchen], orders: int, vehicles: int, seed: int) -> Day:
    if kitchens[0].location.node is not None:
        raise InputError("a town can be generated only around kitchens that have coordinates")
    rng = random.Random(seed)
    districts = [
        (kitchen, _district(rng, kitchen.location))
        for kitchen in kitchens
        for _ in range(_DISTRICTS_PER_KITCHEN)
    ]
    times = sorted(_placing_time(rng) for _ in range(orders))
    return Day(
        orders=tuple(
            _order(rng, f"A-{number}", at, *rng.choice(districts))
            for number, at in enumerate(times, 1)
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


def _order(
    rng: random.Random, order_id: str, at: float, kitchen: Kitchen, district: Location
) -> OrderPlaced:
    home = _offset(district, rng.gauss(0, _DISTRICT_SPREAD_M), rng.gauss(0, _DISTRICT_SPREAD_M))
    ready_at = at + rng.randint(*_PREP_S)
    return OrderPlaced(
        at=at, id=order_id, location=home, kitchen=kitchen.id, placed_at=at, ready_at=ready_at
    )


def _district(rng: random.Random, centre: Location) -> Location:
    distance_m, bearing = rng.uniform(*_DISTRICT_DISTANCE_M), rng.uniform(0, math.tau)
    return _offset(centre, distance_m * math.sin(bearing), distance_m * math.cos(bearing))


def _offset(origin: Location, east_m: float, north_m: float) -> Location:
    if origin.lat is None or origin.lon is None:
        return Location(x=round((origin.x or 0) + east_m), y=round((origin.y or 0) + north_m))
    lat = origin.lat + math.degrees(north_m / EARTH_RADIUS_M)
    lon = origin.lon + math.degrees(east_m / EARTH_RADIUS_M / math.cos(math.radians(origin.lat)))
    return Location(lat=round(max(-90, min(90, lat)), 6), lon=round(math.remainder(lon, 360), 6))
