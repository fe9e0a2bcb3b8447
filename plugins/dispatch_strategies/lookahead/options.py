"""What a user can set, and the weights behind each objective."""

from typing import Annotated, Literal

from attrs import frozen
from msgspec import Meta


@frozen(kw_only=True)
class LookaheadOptions:
    objective: Literal["worst", "mean"] = "worst"
    max_aboard_s: Annotated[float, Meta(gt=0)] | None = None
    reposition: bool = True
    anticipate: bool = True
    effort: Annotated[float, Meta(gt=0, le=1000)] = 1.0


@frozen(kw_only=True)
class Weights:
    """Prices, in which a minute of an ordinary wait counts about one. Times are minutes."""

    linear: float
    square: float
    wall: float
    """The price of a wait as long as the worst so far. Below that it falls away fast."""
    absence: float
    """A minute that a fully loaded fleet's vehicle is away while new orders become ready."""
    driving: float
    wall_width: float = 1.5
    lateness: float = 4.0
    """A minute past a promise."""
    switch: float = 0.5
    """An order changes vehicle only to gain more than this."""
    temperature: float = 2.0


WEIGHTS = {
    "worst": Weights(linear=0.3, square=0.009, wall=15.0, absence=1.5, driving=0.2),
    "mean": Weights(linear=1.0, square=0.0, wall=1.0, absence=0.0, driving=0.1),
}
