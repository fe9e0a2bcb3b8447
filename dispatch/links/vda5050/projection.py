"""Between latitude and longitude, and metres on the plane that touches the WGS 84 ellipsoid."""

import cmath
import math
from typing import TypeAlias

from dispatch.links.vda5050.options import Origin

_Vector: TypeAlias = tuple[float, float, float]

_EQUATOR_RADIUS_M = 6_378_137.0
_AXIS_RATIO_SQUARED = (1 - 1 / 298.257223563) ** 2
_DECIMALS = 9  # A tenth of a millimetre, and coarse enough that a place survives a round trip.


class Projection:
    """x is east and y north of the origin, both then turned anticlockwise by its rotation."""

    def __init__(self, origin: Origin) -> None:
        lat, lon = math.radians(origin.lat), math.radians(origin.lon)
        self._origin = _from_centre(origin.lat, origin.lon)
        self._east = (-math.sin(lon), math.cos(lon), 0.0)
        self._north = _direction(lat + math.pi / 2, lon)
        self._up = _direction(lat, lon)
        self._turn = cmath.rect(1, math.radians(origin.rotation_deg))

    def metres(self, lat: float, lon: float) -> tuple[float, float]:
        offset = _moved(_from_centre(lat, lon), self._origin, -1)
        point = complex(_dot(offset, self._east), _dot(offset, self._north)) / self._turn
        return point.real, point.imag

    def degrees(self, x: float, y: float) -> tuple[float, float]:
        """Raises ValueError for a point that has no ground beneath it."""
        point = complex(x, y) * self._turn
        above = _moved(_moved(self._origin, self._east, point.real), self._north, point.imag)
        a, b, c = _moved(above, self._up, self._rise_to_ground(above))
        lat, lon = math.atan2(c, _AXIS_RATIO_SQUARED * math.hypot(a, b)), math.atan2(b, a)
        return round(math.degrees(lat), _DECIMALS), round(math.degrees(lon), _DECIMALS)

    def _rise_to_ground(self, above: _Vector) -> float:
        """Stretched along its axis the ellipsoid is a sphere, which a line meets by a quadratic."""
        start, up = _stretched(above), _stretched(self._up)
        a, half_b, c = _dot(up, up), _dot(start, up), _dot(start, start) - _EQUATOR_RADIUS_M**2
        if half_b**2 < a * c:
            raise ValueError("its position is beyond the edge of the Earth")
        return (math.sqrt(half_b**2 - a * c) - half_b) / a


def _direction(lat: float, lon: float) -> _Vector:
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


def _from_centre(lat: float, lon: float) -> _Vector:
    a, b, c = _direction(math.radians(lat), math.radians(lon))
    radius = _EQUATOR_RADIUS_M / math.sqrt(1 - (1 - _AXIS_RATIO_SQUARED) * c**2)
    return radius * a, radius * b, radius * c * _AXIS_RATIO_SQUARED


def _stretched(v: _Vector) -> _Vector:
    return v[0], v[1], v[2] / math.sqrt(_AXIS_RATIO_SQUARED)


def _moved(start: _Vector, way: _Vector, times: float) -> _Vector:
    return start[0] + way[0] * times, start[1] + way[1] * times, start[2] + way[2] * times


def _dot(v: _Vector, w: _Vector) -> float:
    return v[0] * w[0] + v[1] * w[1] + v[2] * w[2]
