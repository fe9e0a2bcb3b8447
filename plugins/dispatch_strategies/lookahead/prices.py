"""This round's prices, which follow how busy the zone is and how long its orders have waited."""

import math

from dispatch_strategies.lookahead.kernel.arrays import Terms
from dispatch_strategies.lookahead.options import WEIGHTS, Weights
from dispatch_strategies.lookahead.setting import Setting

_WORST_RIDES = 2.5
"""Beyond the cooking, a day's worst wait is seldom shorter than this many ordinary rides."""
_TRUST_IN_SCHEDULE = 0.55
_CRUMB = 1e-6
"""A trip that just meets a limit must not be ruled out by rounding."""


def expected_worst(setting: Setting, unavoidable: float) -> float:
    """A guess at the day's worst wait, in minutes. Guarding a shorter one only wastes vehicles.

    When even the schedule has a longer wait, the guess moves part of the way there. Left behind,
    it would treat a whole queue as emergencies; gone all the way, it would cease to press.
    """
    history = setting.history
    known = max(history.worst_wait_s / 60, unavoidable)
    planned = known + _TRUST_IN_SCHEDULE * (history.strain.longest_wait_s / 60 - known)
    return max(known, planned, (history.cooking_s + _WORST_RIDES * history.ride_s) / 60)


def terms(setting: Setting, worst: float) -> Terms:
    snapshot, weights = setting.snapshot, WEIGHTS[setting.options.objective]
    return Terms(
        half_pickup=snapshot.pickup_s / 120,
        half_dropoff=snapshot.dropoff_s / 120,
        max_aboard=(snapshot.max_aboard_s or math.inf) / 60 + _CRUMB,
        worst=worst,
        linear=weights.linear,
        square=weights.square,
        wall=weights.wall,
        wall_width=weights.wall_width,
        driving=weights.driving,
        lateness=weights.lateness,
        switch=weights.switch,
        absence=_absence(setting, weights) if setting.options.anticipate else 0.0,
        absence_from=setting.history.cooking_s / 60,
    )


def _absence(setting: Setting, weights: Weights) -> float:
    """Orders to come will suffer from a vehicle's absence much as the known ones do from delay."""
    strain = setting.history.strain.delay_cost / len(setting.snapshot.vehicles)
    by_load = weights.absence_by_load * _load(setting)
    return weights.absence + by_load + weights.absence_by_strain * strain


def _load(setting: Setting) -> float:
    """The share of the fleet's time that recent orders would need, each on a round trip alone."""
    snapshot, history = setting.snapshot, setting.history
    return 2 * history.ride_s / 60 * history.orders_per_min(snapshot.now) / len(snapshot.vehicles)
