"""Sending idle vehicles to wait where the next orders would otherwise be picked up late."""

from collections.abc import Mapping, Sequence

import numpy as np

from dispatch.api import Kitchen, Location, VehicleView
from dispatch_strategies.lookahead.cover import Cover
from dispatch_strategies.lookahead.districts import District
from dispatch_strategies.lookahead.kernel.arrays import Array
from dispatch_strategies.lookahead.schedule import PlannedTrip
from dispatch_strategies.lookahead.setting import Setting

_BUSIEST_KITCHENS = 96
_NEAREST_TARGETS = 24
_NOBODY_NEARER_MIN = 30.0
_SHIFT_LEFT_MIN = 10.0
"""With less of its shift left than this, a vehicle is no use to an order not yet placed."""
_UNSEEN_ORDERS = 0.3
"""Added to each kitchen's count, as one that has had no order yet still may."""
# A move must cut the next order's expected delay by this many minutes, and this for each it takes.
_LEAST_GAIN = 0.02
_GAIN_PER_MIN = 0.02


def better_places(
    setting: Setting,
    district: District,
    movers: Sequence[VehicleView],
    schedule: Mapping[str, Sequence[PlannedTrip]],
) -> dict[str, Kitchen]:
    """By vehicle id, the kitchen to wait at. Each chooses in turn, seeing where the others went."""
    travel = setting.snapshot.travel
    kitchens, shares, cooking = _demand(setting, district.kitchens)
    places = [kitchen.location for kitchen in kitchens]
    ends = [
        _end_of_plan(setting, vehicle, schedule.get(vehicle.id)) for vehicle in district.vehicles
    ]
    away = np.array([busy for _, busy in ends])[:, None]
    to_kitchens = travel.seconds_matrix([place for place, _ in ends], places) / 60
    lateness = _lateness(setting, to_kitchens + away, cooking)
    from_kitchens = _lateness(setting, travel.seconds_matrix(places, places) / 60, cooking)
    cover = Cover(lateness, from_kitchens, _lateness(setting, _NOBODY_NEARER_MIN, cooking), shares)
    rows = {vehicle.id: row for row, vehicle in enumerate(district.vehicles)}

    chosen = {}
    for vehicle in movers:
        row = rows[vehicle.id]
        hops = to_kitchens[row]
        prices = _LEAST_GAIN + _GAIN_PER_MIN * hops
        is_in_shift = hops + _SHIFT_LEFT_MIN <= setting.minutes(vehicle.shift_ends_at)
        is_promising = is_in_shift & (cover.most_gains(row) > prices)
        targets = np.argsort(hops, kind="stable")[:_NEAREST_TARGETS]
        targets = targets[is_promising[targets]]
        if not targets.size:
            continue
        gains = cover.gains(row, targets) - prices[targets]
        if gains.max() > 0:
            best = targets[gains.argmax()]
            chosen[vehicle.id] = kitchens[best]
            cover.move(row, best)
    return chosen


def _demand(setting: Setting, kitchens: Sequence[Kitchen]) -> tuple[list[Kitchen], Array, Array]:
    """The busiest kitchens, each one's share of their orders, and its minutes of cooking."""
    history, now = setting.history, setting.snapshot.now
    customs = [history.kitchens.get(kitchen.id) for kitchen in kitchens]
    counts = np.array([each.orders * each.weight(now) if each else 0 for each in customs])
    own = np.array([each.cooking_s if each else 0 for each in customs])
    # A kitchen with few orders yet is taken to be much like the others.
    cooking = (counts * own + history.cooking_s) / (counts + 1) / 60
    busiest = np.argsort(-counts, kind="stable")[:_BUSIEST_KITCHENS]
    shares = counts[busiest] + _UNSEEN_ORDERS
    return [kitchens[index] for index in busiest], shares / shares.sum(), cooking[busiest]


def _end_of_plan(
    setting: Setting, vehicle: VehicleView, trips: Sequence[PlannedTrip] | None
) -> tuple[Location, float]:
    """Where the vehicle ends up, and in how many minutes: never, if its shift is then over."""
    place, free_at = vehicle.location, vehicle.free_at
    if trips:
        place, free_at = trips[-1].orders[-1].location, trips[-1].dropoffs_at[-1]
    minutes = max(setting.minutes(free_at), 0)
    is_over = minutes + _SHIFT_LEFT_MIN > setting.minutes(vehicle.shift_ends_at)
    return place, np.inf if is_over else minutes


def _lateness(setting: Setting, minutes_away: Array, cooking: Array) -> Array:
    """The expected delay of a pickup, if cooking takes anything up to twice the usual time."""
    reach = minutes_away + setting.snapshot.pickup_s / 120
    longest = np.maximum(2 * cooking, 1e-6)
    return np.where(reach < longest, reach**2 / (2 * longest), reach - longest / 2)
