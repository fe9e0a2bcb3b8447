"""One kitchen's stops, whatever file they came from, and an answer for them."""

from collections.abc import Sequence
from typing import TypeAlias

from attrs import field, frozen

from dispatch.errors import InputError
from dispatch.model.places import Location
from dispatch.model.rules import Rules
from dispatch_strategies.routers.tours.problem import Problem, Tour

MOST_STOPS = 3000
"""Every method keeps a full matrix of costs, and some keep several."""

Name: TypeAlias = int | str
Point: TypeAlias = tuple[float, float]


@frozen
class Ground:
    """Where the places of an order file are, and the rules that hold there."""

    places: Sequence[Location]
    rules: Rules


@frozen(kw_only=True)
class Batch:
    """Lists are by place, with the kitchen first."""

    names: Sequence[Name]
    problem: Problem
    points: Sequence[Point] | None
    """Where to draw each, with north up."""
    ground: Ground | None = None
    """With one, costs are seconds."""


@frozen(kw_only=True)
class Answer:
    tours: Sequence[Tour]
    vehicles: Sequence[int] | None = None
    """By tour, who drives it, if the method decides that."""
    algorithm: str
    objective: str
    cost: float
    lower_bound: float
    ratio: float | None
    """The cost is proven to be at most this many times the least."""
    notes: Sequence[str] = field(factory=tuple)


def check_size(stops: int) -> None:
    if stops > MOST_STOPS:
        raise InputError(f"a batch may have {MOST_STOPS} stops, and this one has {stops}")


def check_room(names: Sequence[Name], sizes: Sequence[int], capacity: int | None) -> None:
    for name, size in zip(names, sizes, strict=True):
        if capacity is not None and size > capacity:
            raise InputError(
                f"stop {name!r} has a size of {size}, and a vehicle holds {capacity}; "
                "give a larger --capacity"
            )
