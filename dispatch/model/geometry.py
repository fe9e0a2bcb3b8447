"""Straight lines between coordinates, on a plane or on the globe."""

import math
from typing import Any, TypeVar

from dispatch.model.places import Location

T = TypeVar("T")

EARTH_RADIUS_M = 6_371_008.8
# Between antipodes, rounding can take a sine past one.
_JUST_UNDER_ONE = 1 - 1e-15


def crow_flies_m(origin: Location, destination: Location) -> float:
    # Much of a planning round is spent here, so the fields are read without further calls.
    a, b = origin, destination
    if a.x is not None and a.y is not None and b.x is not None and b.y is not None:
        return math.hypot(a.x - b.x, a.y - b.y)
    if a.lat is not None and a.lon is not None and b.lat is not None and b.lon is not None:
        return great_circle_m(a.lat, a.lon, b.lat, b.lon)
    raise ValueError(f"no straight line joins a place by {a.form} to one by {b.form}")


def between(origin: Location, destination: Location, fraction: float) -> Location:
    (a, b), (c, d) = coordinates(origin), coordinates(destination)
    if origin.lat is None:
        return Location(x=a + (c - a) * fraction, y=b + (d - b) * fraction)
    eastwards = math.remainder(d - b, 360)
    return Location(lat=a + (c - a) * fraction, lon=math.remainder(b + eastwards * fraction, 360))


def coordinates(location: Location) -> tuple[float, float]:
    if location.x is not None and location.y is not None:
        return location.x, location.y
    if location.lat is not None and location.lon is not None:
        return location.lat, location.lon
    raise ValueError(f"node {location.node!r} has no coordinates")


def great_circle_m(lat_a: T, lon_a: T, lat_b: T, lon_b: T, maths: Any = math) -> T:
    """For numbers, or with numpy as `maths` for arrays."""
    north = maths.sin(maths.radians(lat_b) / 2 - maths.radians(lat_a) / 2)
    east = maths.sin(maths.radians(lon_b) / 2 - maths.radians(lon_a) / 2)
    widths = maths.cos(maths.radians(lat_a)) * maths.cos(maths.radians(lat_b))
    haversine = north**2 + widths * east**2
    metres: T = 2 * EARTH_RADIUS_M * maths.asin(maths.sqrt(haversine) * _JUST_UNDER_ONE)
    return metres


def offset(origin: Location, east_m: float, north_m: float) -> Location:
    """The place so far from another, to within a metre."""
    if origin.lat is None or origin.lon is None:
        return Location(x=round((origin.x or 0) + east_m), y=round((origin.y or 0) + north_m))
    lat = origin.lat + math.degrees(north_m / EARTH_RADIUS_M)
    lon = origin.lon + math.degrees(east_m / EARTH_RADIUS_M / math.cos(math.radians(origin.lat)))
    return Location(lat=round(max(-90, min(90, lat)), 6), lon=round(math.remainder(lon, 360), 6))
