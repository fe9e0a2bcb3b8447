"""What a user can set."""

from typing import Annotated

from attrs import frozen
from msgspec import Meta

from dispatch_strategies.homing import HomingOptions


@frozen(kw_only=True, slots=False)
class LatencyOptions:
    """Those that the strategy and the router share."""

    ageing_s: Annotated[float, Meta(ge=1)] = 1200.0
    """An order weighs one more for each time that it has been ready this long."""
    count_return: bool = True
    """A vehicle's return counts as one more wait: that of the next order to be cooked."""
    effort: Annotated[float, Meta(ge=0, le=100)] = 1.0
    guaranteed_up_to: Annotated[int, Meta(ge=0, le=50)] = 30


@frozen(kw_only=True)
class MinLatencyOptions(LatencyOptions, HomingOptions):
    """The strategy's."""
