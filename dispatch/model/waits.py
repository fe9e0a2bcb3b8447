"""How long customers wait, and how long they would at best."""

import math
from collections.abc import Iterable
from statistics import fmean

from attrs import frozen

from dispatch.model.orders import wait_starts_at
from dispatch.model.places import Location
from dispatch.model.rules import Rules


@frozen
class Waits:
    """In minutes. p90 is the wait that nine orders in ten do not exceed."""

    mean: float
    p90: float
    worst: float

    @classmethod
    def of(cls, seconds: Iterable[float]) -> "Waits | None":
        minutes = sorted(each / 60 for each in seconds)
        if not minutes:
            return None
        p90 = minutes[math.ceil(0.9 * len(minutes)) - 1]
        return cls(round(fmean(minutes), 3), round(p90, 3), round(minutes[-1], 3))


def floor_s(
    rules: Rules, kitchen: str, location: Location, placed_at: float, ready_at: float
) -> float:
    """The wait with a vehicle standing by and no detour."""
    cooking_s = max(ready_at - wait_starts_at(placed_at, ready_at), 0)
    return cooking_s + direct_s(rules, kitchen, location)


def direct_s(rules: Rules, kitchen: str, location: Location, profile: str | None = None) -> float:
    """From pickup to drop-off with no detour."""
    service_s = (rules.fleet.pickup_s + rules.fleet.dropoff_s) / 2
    return service_s + rules.travel.seconds(rules.kitchens[kitchen].location, location, profile)
