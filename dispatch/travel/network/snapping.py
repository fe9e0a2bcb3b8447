"""Finding where a place joins the network."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import frozen
from scipy.spatial import KDTree

from dispatch.api import Location
from dispatch.model.geometry import EARTH_RADIUS_M, between, coordinates, crow_flies_m
from dispatch.travel.network.arcs import Array
from dispatch.travel.network.network import Network

_METRES_PER_DEGREE = math.radians(EARTH_RADIUS_M)
# A place this near to a junction is at it, and may leave by any of its streets.
_AT_NODE_M = 0.05


@frozen(cache_hash=True)
class Spot:
    """A point `share` of the way from node `a` to node `b`, which are the same at a node."""

    a: int
    b: int
    share: float = 0.0
    point: Location | None = None
    away_m: float = 0.0
    """How far the place is from it."""


class Snapper:
    """Finds the nearest point of any street, by an index of points dotted along them all."""

    def __init__(self, network: Network, on_globe: bool) -> None:
        self._points, self._on_globe = network.points, on_globe
        self.segments = network.streets
        if not len(self.segments):
            return
        self._centre = self._points[self.segments[len(self.segments) // 2, 0]]
        self._starts, ends = (self._flat(self._points[nodes]) for nodes in self.segments.T)
        self._spans = ends - self._starts
        lengths = np.hypot(*self._spans.T)
        self._spacing_m = max(1.5 * lengths.mean(), 1.0)
        counts = (lengths // self._spacing_m).astype(int) + 1
        self._dotted = np.repeat(np.arange(len(counts)), counts)
        ordinals = np.arange(counts.sum()) - (counts.cumsum() - counts)[self._dotted]
        shares = (ordinals + 0.5) / counts[self._dotted]
        dots = self._starts[self._dotted] + shares[:, None] * self._spans[self._dotted]
        self._dots = KDTree(dots, balanced_tree=False, compact_nodes=False)

    def snap(self, place: Location) -> Spot:
        segment, share = self._nearest(self._flat(np.array(coordinates(place))))
        a, b = self.segments[segment].tolist()
        start, end = self.located([a, b])
        point = between(start, end, share)
        for node, corner in ((a, start), (b, end)):
            if crow_flies_m(point, corner) < _AT_NODE_M:
                return Spot(node, node, 0.0, corner, crow_flies_m(place, corner))
        return Spot(a, b, share, point, crow_flies_m(place, point))

    def located(self, nodes: Sequence[int]) -> list[Location]:
        """The points of those nodes that have one."""
        points = [each for each in self._points[nodes].tolist() if not math.isnan(each[0])]
        if self._on_globe:
            return [Location(lat=lat, lon=lon) for lat, lon in points]
        return [Location(x=x, y=y) for x, y in points]

    def _nearest(self, target: Array) -> tuple[int, float]:
        to_dot_m, _ = self._dots.query(target)
        dots = self._dots.query_ball_point(target, to_dot_m + self._spacing_m, return_sorted=True)
        near = self._dotted[np.array(dots, int)]
        offsets, spans = target - self._starts[near], self._spans[near]
        squares = np.maximum((spans**2).sum(axis=1), _AT_NODE_M**2)
        shares = np.clip((offsets * spans).sum(axis=1) / squares, 0, 1)
        best = np.hypot(*(offsets - shares[:, None] * spans).T).argmin()
        return int(near[best]), float(shares[best])

    def _flat(self, points: Array) -> Array:
        """Metres on a plane, which for a city's worth of the globe is near enough."""
        if not self._on_globe:
            return points
        degrees = (points - self._centre + 180) % 360 - 180
        scale = np.array([1, math.cos(math.radians(self._centre[0]))]) * _METRES_PER_DEGREE
        return np.asarray(degrees * scale)
