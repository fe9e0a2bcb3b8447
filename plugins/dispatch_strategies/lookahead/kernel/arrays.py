"""The arrays that the search works on, and how its functions are compiled."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

import numba
import numpy as np

Array: TypeAlias = Any
Record: TypeAlias = Any
F = TypeVar("F", bound=Callable[..., Any])

ORDER = np.dtype(
    [
        ("place", "i8"),
        ("kitchen", "i8"),  # Its kitchen's place.
        ("size", "i8"),
        ("holder", "i8"),  # The vehicle that was told to fetch it, or -1.
        ("since", "f8"),  # When its wait began.
        ("ready", "f8"),
        ("promised", "f8"),
        ("weight", "f8"),
        ("way_back", "f8"),  # From its door to the nearest kitchen that has orders.
    ]
)
VEHICLE = np.dtype(
    [
        ("place", "i8"),
        ("profile", "i8"),
        ("capacity", "i8"),
        ("free", "f8"),
        ("shift_end", "f8"),
        ("range_m", "f8"),
        ("way_back", "f8"),
        ("worth", "f8"),  # Of a minute of its time: its speed over the fleet's mean.
    ]
)
VISIT = np.dtype([("order", "i4"), ("opens_trip", "i4")])
TIMES = np.dtype(
    [
        ("pickup", "f8"),
        ("dropoff", "f8"),
        ("delay_cost", "f8"),  # Of one minute more, its priority and promise aside.
    ]
)


class Terms(NamedTuple):
    """The round's rules and prices. `options.Weights` explains the prices."""

    half_pickup: float = 0.0
    half_dropoff: float = 0.0
    max_aboard: float = np.inf
    worst: float = 0.0
    linear: float = 0.0
    square: float = 0.0
    wall: float = 0.0
    wall_width: float = 1.0
    driving: float = 0.0
    lateness: float = 0.0
    switch: float = 0.0
    absence: float = 0.0
    absence_from: float = 0.0
    """When orders that are not yet placed can begin to be ready."""


class Problem(NamedTuple):
    orders: Array
    vehicles: Array
    minutes: Array
    """By profile, origin and destination."""
    metres: Array
    terms: Terms


class Schedule(NamedTuple):
    """Each vehicle's drop-offs in sequence. One that `opens_trip` has a pickup before it."""

    visits: Array
    lengths: Array
    costs: Array
    vehicle_of: Array
    """By order, or -1 for one that has none."""


class Scratch(NamedTuple):
    route: Array
    times: Array
    neighbours: Array
    """By order, the others from the most related to the least."""
    carriers: Array
    """By order, the vehicles from the best placed to the worst."""
    loose: Array
    touched: Array


def compiled(function: F, **options: bool) -> F:
    """Python owns every array, so counting references, which would double the time, is off."""
    return cast(F, numba.njit(_nrt=False, error_model="numpy", **options)(function))  # type: ignore[call-overload]


def inlined(function: F) -> F:
    """For the innermost loops, where passing a `Problem` to a call costs as much as the work."""
    return compiled(function, forceinline=True)


def empty_schedule(orders: int, vehicles: int, longest: int) -> Schedule:
    return Schedule(
        visits=np.zeros((vehicles, longest), VISIT),
        lengths=np.zeros(vehicles, np.int64),
        costs=np.zeros(vehicles),
        vehicle_of=np.full(orders, -1, np.int64),
    )
