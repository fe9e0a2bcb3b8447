"""What a user can set, and the weights behind each objective."""

from typing import Annotated, Literal

from attrs import frozen
from msgspec import Meta


@frozen(kw_only=True)
class LookaheadOptions:
    objective: Literal["worst", "mean"] = "worst"
    reposition: bool = True
    anticipate: bool = True
    effort: Annotated[float, Meta(gt=0, le=1000)] = 1.0


@frozen(kw_only=True)
class Weights:
    """Prices, in which a minute of an ordinary wait counts about one. Times are minutes."""

    linear: float
    square: float
    wall: float
    """The price of a wait as long as the day's worst. Below that it falls away fast."""
    driving: float
    absence: float = 0.0
    """A minute that a vehicle is away while new orders become ready."""
    absence_by_load: float = 0.0
    """More for that minute, when orders come as fast as the fleet could take them singly."""
    absence_by_strain: float = 0.0
    """And this share of what it would cost to delay a vehicle's known orders by it."""
    wall_width: float = 1.8
    lateness: float = 4.0
    """A minute past a promise."""
    switch: float = 0.5
    """An order changes vehicle only to gain more than this."""
    temperature: float = 2.0


WEIGHTS = {
    "worst": Weights(
        linear=0.6,
        square=0.014,
        wall=26.0,
        driving=0.55,
        absence=0.4,
        absence_by_load=0.3,
        absence_by_strain=0.18,
    ),
    "mean": Weights(linear=1.0, square=0.0, wall=1.0, driving=0.1),
}
