"""One district's orders and vehicles as the arrays that the search needs."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from dispatch.api import Order, Snapshot, VehicleView
from dispatch_strategies.lookahead.history import History, is_booked
from dispatch_strategies.lookahead.kernel.arrays import ORDER, VEHICLE, Array, Problem, Terms
from dispatch_strategies.lookahead.options import WEIGHTS, LookaheadOptions

_STRONGEST_PRIORITY = 6
_LIKELY_WORST_MIN = 60.0
_TRIP_MIN = 20.0
"""About how long a vehicle takes over one order, to turn a rate of orders into a load."""


@frozen
class Setting:
    """What all the districts of one round share."""

    snapshot: Snapshot
    options: LookaheadOptions
    history: History

    def minutes(self, time: float | None) -> float:
        return math.inf if time is None else (time - self.snapshot.now) / 60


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
    worst = _settle_worst(setting, orders, order_rows, minutes.min(axis=0))
    return Problem(order_rows, vehicle_rows, minutes, metres, _terms(setting, worst))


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
        )
        for place, vehicle in enumerate(vehicles, first_place)
    ]
    return np.array(rows, VEHICLE)


def _settle_worst(setting: Setting, orders: Sequence[Order], rows: Array, minutes: Array) -> float:
    """The worst wait that is already served or unavoidable, in minutes.

    A booked order has no say in it. Its wait is taken to begin so that any delay would make it
    the worst, which keeps it punctual.
    """
    snapshot = setting.snapshot
    service = (snapshot.pickup_s + snapshot.dropoff_s) / 120
    soonest = np.maximum(rows["ready"], 0) + service + minutes[rows["kitchen"], rows["place"]]
    booked = np.array([is_booked(order) for order in orders])
    known = setting.history.worst_wait_s / 60
    worst = float(np.max((soonest - rows["since"])[~booked], initial=known))
    rows["since"][booked] = soonest[booked] - worst
    return worst


def _terms(setting: Setting, worst: float) -> Terms:
    snapshot, options, history = setting.snapshot, setting.options, setting.history
    weights = WEIGHTS[options.objective]
    load = _TRIP_MIN * history.orders_per_min(snapshot.now) / len(snapshot.vehicles)
    # A short wait is unlikely to stay the day's worst, so guarding it is not worth much.
    finality = min(worst / _LIKELY_WORST_MIN, 1.0) ** 4
    return Terms(
        half_pickup=snapshot.pickup_s / 120,
        half_dropoff=snapshot.dropoff_s / 120,
        max_aboard=(options.max_aboard_s or math.inf) / 60,
        worst=worst,
        linear=weights.linear,
        square=weights.square,
        wall=weights.wall * finality,
        wall_width=weights.wall_width,
        driving=weights.driving,
        lateness=weights.lateness,
        switch=weights.switch,
        absence=weights.absence * load if options.anticipate else 0.0,
        absence_from=history.cooking_s / 60 / 2,
    )
