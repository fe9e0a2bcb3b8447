"""What a user can set."""

from typing import Annotated

from attrs import frozen
from msgspec import Meta

from dispatch_strategies.homing import HomingOptions

_DAY_S = 86_400


@frozen(kw_only=True)
class RelayOptions(HomingOptions):
    deadline_s: Annotated[float, Meta(gt=0, le=_DAY_S)] = 900.0
    """From a batch's pickup to its last drop-off (Δ)."""
    epsilon: Annotated[float, Meta(ge=0.01, le=10)] = 0.25
    gather_s: Annotated[float, Meta(ge=0, le=_DAY_S)] = 60.0
    """How long a kitchen's first ready order waits for others."""
    runners: Annotated[int, Meta(ge=0)] = 0
    """How many vehicles stay out among the customers, to take bags over."""
