"""One district's orders and vehicles as the arrays that the search needs."""

import math
from collections.abc import Sequence

import numpy as np

from dispatch.api import Order, VehicleView
from dispatch_strategies.lookahead.history import is_booked
from dispatch_strategies.lookahead.kernel.arrays import ORDER, VEHICLE, Array, Problem
from dispatch_strategies.lookahead.prices import expected_worst, terms
from dispatch_strategies.lookahead.setting import Setting

_STRONGEST_PRIORITY = 6


def build_problem(
    setting: Setting, orders: Sequence[Order], vehicles: Sequence[VehicleView]
) -> Problem:
    """Places are numbered kitchens first, then doors, then vehicles, to which nothing drives."""
    travel = setting.snapshot.travel
    kitchens = {name: index for index, name in enumerate(dict.fromkeys(o.kitchen for o in orders))}
    ends = [setting.snapshot.kitchens[name].location for name in kitchens]
    ends += [order.location for order in orders]
    origins = ends + [vehicle.location for vehicle in vehicles]
    profiles = list(dict.fromkeys(vehicle.profile for vehicle in vehicles))
    minutes = np.stack([travel.seconds_matrix(origins, ends, each) for each in profiles]) / 60
    metres = minutes
    if any(vehicle.range_m is not None for vehicle in vehicles):
        metres = np.stack([travel.metres_matrix(origins, ends, each) for each in profiles])

    way_back = minutes[0, :, : len(kitchens)].min(axis=1)
    order_rows = _order_rows(setting, orders, kitchens, vehicles)
    vehicle_rows = _vehicle_rows(setting, vehicles, profiles, len(ends))
    for rows in (order_rows, vehicle_rows):
        rows["way_back"] = way_back[rows["place"]]
    vehicle_rows["worth"] = _relative_speeds(minutes, vehicle_rows["profile"])
    worst = _settle_worst(setting, orders, order_rows, minutes.min(axis=0))
    return Problem(order_rows, vehicle_rows, minutes, metres, terms(setting, worst))


def _order_rows(
    setting: Setting,
    orders: Sequence[Order],
    kitchens: dict[str, int],
    vehicles: Sequence[VehicleView],
) -> Array:
    holders: dict[str | None, int] = {vehicle.id: index for index, vehicle in enumerate(vehicles)}
    rows = [
        (
            place,
            kitchens[order.kitchen],
            order.size,
            holders.get(order.vehicle, -1),
            setting.minutes(order.placed_at),
            setting.minutes(order.ready_at),
            setting.minutes(order.promised_at),
            3.0 ** max(-_STRONGEST_PRIORITY, min(order.priority, _STRONGEST_PRIORITY)),
            0.0,
        )
        for place, order in enumerate(orders, len(kitchens))
    ]
    return np.array(rows, ORDER)


def _vehicle_rows(
    setting: Setting, vehicles: Sequence[VehicleView], profiles: list[str | None], first_place: int
) -> Array:
    rows = [
        (
            place,
            profiles.index(vehicle.profile),
            vehicle.capacity,
            setting.minutes(vehicle.free_at),
            setting.minutes(vehicle.shift_ends_at),
            math.inf if vehicle.range_m is None else vehicle.range_m,
            0.0,
            1.0,
        )
        for place, vehicle in enumerate(vehicles, first_place)
    ]
    return np.array(rows, VEHICLE)


def _relative_speeds(minutes: Array, profiles: Array) -> Array:
    """A minute is added to each way, as a table may hold nothing but zeros."""
    speeds = 1 / (1 + minutes.mean(axis=(1, 2)))[profiles]
    return speeds / speeds.mean()


def _settle_worst(setting: Setting, orders: Sequence[Order], rows: Array, minutes: Array) -> float:
    """The wait that is guarded as the day's worst, in minutes.

    A booked order has no say in it. Its wait is taken to begin so that any delay would make it
    the worst, which keeps it punctual.
    """
    snapshot = setting.snapshot
    service = (snapshot.pickup_s + snapshot.dropoff_s) / 120
    soonest = np.maximum(rows["ready"], 0) + service + minutes[rows["kitchen"], rows["place"]]
    booked = np.array([is_booked(order) for order in orders])
    unavoidable = float(np.max((soonest - rows["since"])[~booked], initial=0))
    worst = expected_worst(setting, unavoidable)
    rows["since"][booked] = soonest[booked] - worst
    return worst
