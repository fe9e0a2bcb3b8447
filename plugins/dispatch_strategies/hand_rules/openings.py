"""Which idle vehicles could pick up soonest at each kitchen."""

import heapq
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import tee
from typing import TYPE_CHECKING

from attrs import frozen

from dispatch.api import Snapshot, VehicleView

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_FEW_VEHICLES = 24
"""So many are quicker to ask one by one than through a matrix."""
_CRUMB_S = 1e-3


@frozen
class Opening:
    """The soonest that a vehicle could pick up at a kitchen."""

    vehicle: VehicleView
    pickup_at: float
    notice_s: float
    """How long before a pickup it must be told."""


class Openings:
    """Worked out only as far as they are asked for: a city has hundreds of idle couriers."""

    def __init__(self, snapshot: Snapshot, idle: Sequence[VehicleView]) -> None:
        self._snapshot = snapshot
        self._idle = idle
        self._ranked: dict[str, Iterator[Opening]] = {}

    def at(self, kitchen: str) -> Iterator[Opening]:
        """The soonest first and, of equals, the vehicle that has waited longest."""
        self._ranked[kitchen], openings = tee(self._ranked.get(kitchen) or self._rank(kitchen))
        return openings

    def _rank(self, kitchen: str) -> Iterator[Opening]:
        """An opening is given out once no vehicle further off could beat it."""
        seen: list[tuple[float, float, int, Opening]] = []
        now, parking_s = self._snapshot.now, self._snapshot.pickup_s / 2
        for least_drive_s, index in self._nearest_first(kitchen):
            least_wait_s = least_drive_s + parking_s if least_drive_s > _CRUMB_S else 0
            while seen and seen[0][0] < now + least_wait_s - _CRUMB_S:
                yield heapq.heappop(seen)[-1]
            opening = self._opening(self._idle[index], kitchen)
            heapq.heappush(seen, (opening.pickup_at, opening.vehicle.free_at, index, opening))
        yield from (entry[-1] for entry in sorted(seen))

    def _nearest_first(self, kitchen: str) -> Iterator[tuple[float, int]]:
        """Each vehicle's index, after a time that its drive takes at the least."""
        if len(self._idle) <= _FEW_VEHICLES:
            return ((0.0, index) for index in range(len(self._idle)))
        drives_s = self._drives_s[kitchen]
        return ((float(drives_s[index]), int(index)) for index in drives_s.argsort())

    @cached_property
    def _drives_s(self) -> dict[str, "NDArray[np.float64]"]:
        """For each kitchen with a waiting order, each vehicle's drive there."""
        import numpy as np

        snapshot = self._snapshot
        kitchens = list(dict.fromkeys(order.kitchen for order in snapshot.waiting))
        places = [snapshot.kitchens[kitchen].location for kitchen in kitchens]
        drives_s = np.empty((len(self._idle), len(kitchens)))
        for profile in {vehicle.profile for vehicle in self._idle}:
            rows = [row for row, vehicle in enumerate(self._idle) if vehicle.profile == profile]
            origins = [self._idle[row].location for row in rows]
            drives_s[rows] = snapshot.travel.seconds_matrix(origins, places, profile)
        return dict(zip(kitchens, drives_s.T, strict=True))

    def _opening(self, vehicle: VehicleView, kitchen: str) -> Opening:
        snapshot = self._snapshot
        arrives_at = snapshot.arrival(vehicle, snapshot.kitchens[kitchen].location)
        pickup_at = max(arrives_at + snapshot.pickup_s / 2, snapshot.now)
        sets_out_at = max(vehicle.free_at, snapshot.now)
        return Opening(
            vehicle, pickup_at, pickup_at - sets_out_at if arrives_at > sets_out_at else 0
        )
