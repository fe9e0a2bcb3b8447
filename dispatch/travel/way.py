"""A way as a line of corners."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, groupby, pairwise, starmap

from attrs import frozen

from dispatch.api import Location
from dispatch.model.geometry import between, crow_flies_m

SNAP_M = 250.0
"""How far from a street an order may be, unless the config says otherwise."""


@frozen
class Way:
    corners: tuple[Location, ...]
    reached_m: tuple[float, ...]
    """How far along the way each corner is."""

    @classmethod
    def of(cls, corners: Iterable[Location], legs_m: Iterable[float]) -> "Way":
        return cls(tuple(corners), tuple(accumulate(legs_m, initial=0.0)))

    @classmethod
    def through(cls, points: Iterable[Location]) -> "Way":
        corners = [corner for corner, _ in groupby(points)]
        return cls.of(corners, starmap(crow_flies_m, pairwise(corners)))

    def at(self, fraction: float) -> Location:
        """The point that far along. Between two nodes, it is the one last passed."""
        gone_m = max(fraction, 0) * self.reached_m[-1]
        ahead = bisect_right(self.reached_m, gone_m)
        if ahead == len(self.corners):
            return self.corners[-1]
        passed, (from_m, to_m) = self.corners[ahead - 1], self.reached_m[ahead - 1 : ahead + 1]
        if passed.node is not None or passed.form != self.corners[ahead].form:
            return passed
        return between(passed, self.corners[ahead], (gone_m - from_m) / (to_m - from_m))


def off_street(away_m: float, snap_m: float) -> str | None:
    """The objection to a place that lies too far from where its ways begin."""
    if away_m <= snap_m:
        return None
    return f"it is {away_m:.0f} m from the nearest street, and travel.snap_m allows {snap_m:g}"
