"""Travel as the crow flies, on a plane or on the globe."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, TypeVar

from attrs import field, frozen
from msgspec import Meta

from dispatch.api import Location, Travel
from dispatch.model.quantities import Seconds
from dispatch.model.travel import Matrix

T = TypeVar("T")

EARTH_RADIUS_M = 6_371_008.8
# A way that takes a whole number of steps must not be rounded up for a floating-point crumb.
_CRUMB = 1e-9
# Between antipodes, rounding can take a sine past one.
_JUST_UNDER_ONE = 1 - 1e-15

Speed = Annotated[float, Meta(ge=0.1, le=1000)]


@frozen(kw_only=True)
class StraightOptions:
    speed_kmh: Speed = 18.0
    profiles: dict[str, Speed] = field(factory=dict)
    detour: Annotated[float, Meta(ge=1, le=10)] = 1.0
    round_up_s: Seconds = 0.0


class Straight(Travel):
    def __init__(self, options: StraightOptions) -> None:
        self._options = options

    def seconds(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        options = self._options
        speed_kmh = options.profiles.get(profile or "", options.speed_kmh)
        seconds = self.metres(origin, destination) * 3.6 / speed_kmh
        if step_s := options.round_up_s:
            return math.ceil(seconds / step_s - _CRUMB) * step_s
        return seconds

    def metres(self, origin: Location, destination: Location, profile: str | None = None) -> float:
        (a, b), (c, d) = _coordinates(origin), _coordinates(destination)
        direct_m = math.hypot(a - c, b - d) if origin.lat is None else _great_circle_m(a, b, c, d)
        return direct_m * self._options.detour

    def seconds_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        import numpy as np

        options = self._options
        speed_kmh = options.profiles.get(profile or "", options.speed_kmh)
        seconds = self.metres_matrix(origins, ends) * 3.6 / speed_kmh
        if step_s := options.round_up_s:
            return np.ceil(seconds / step_s - _CRUMB) * step_s
        return seconds

    def metres_matrix(
        self, origins: Sequence[Location], ends: Sequence[Location], profile: str | None = None
    ) -> Matrix:
        import numpy as np

        a, b = (
            np.array([*map(_coordinates, origins)], dtype=np.float64).reshape(-1, 2).T[:, :, None]
        )
        c, d = np.array([*map(_coordinates, ends)], dtype=np.float64).reshape(-1, 2).T
        if origins and origins[0].lat is not None:
            direct_m = _great_circle_m(a, b, c, d, np)
        else:
            direct_m = np.sqrt((a - c) ** 2 + (b - d) ** 2)
        return np.asarray(direct_m * self._options.detour)

    def objection(self, location: Location) -> str | None:
        if location.node is None:
            return None
        return "straight-line travel needs coordinates, not a node"

    def along(self, origin: Location, destination: Location, fraction: float) -> Location:
        (a, b), (c, d) = _coordinates(origin), _coordinates(destination)
        if origin.lat is None:
            return Location(x=a + (c - a) * fraction, y=b + (d - b) * fraction)
        eastwards = math.remainder(d - b, 360)
        return Location(
            lat=a + (c - a) * fraction, lon=math.remainder(b + eastwards * fraction, 360)
        )


def _coordinates(location: Location) -> tuple[float, float]:
    if location.x is not None and location.y is not None:
        return location.x, location.y
    if location.lat is not None and location.lon is not None:
        return location.lat, location.lon
    raise ValueError(f"node {location.node!r} has no coordinates")


def _great_circle_m(lat_a: T, lon_a: T, lat_b: T, lon_b: T, maths: Any = math) -> T:
    """For numbers, or with numpy as `maths` for arrays."""
    north = maths.sin(maths.radians(lat_b) / 2 - maths.radians(lat_a) / 2)
    east = maths.sin(maths.radians(lon_b) / 2 - maths.radians(lon_a) / 2)
    widths = maths.cos(maths.radians(lat_a)) * maths.cos(maths.radians(lat_b))
    haversine = north**2 + widths * east**2
    metres: T = 2 * EARTH_RADIUS_M * maths.asin(maths.sqrt(haversine) * _JUST_UNDER_ONE)
    return metres
