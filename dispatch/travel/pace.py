"""How distance becomes time."""

import math
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from attrs import field, frozen
from msgspec import Meta

from dispatch.model.quantities import Seconds
from dispatch.model.travel import Matrix

T = TypeVar("T", float, Matrix)

# A way that takes a whole number of steps must not be rounded up for a floating-point crumb.
_CRUMB = 1e-9

Speed = Annotated[float, Meta(ge=0.1, le=1000)]


@frozen(kw_only=True)
class Pace:
    """The keys that travel models share."""

    speed_kmh: Speed = 18.0
    profiles: dict[str, Speed] = field(factory=dict)
    round_up_s: Seconds = 0.0

    def seconds(
        self, metres: float, profile: str | None, ceil: Callable[[Any], Any] = math.ceil
    ) -> float:
        seconds = metres * 3.6 / self.profiles.get(profile or "", self.speed_kmh)
        return self.rounded(seconds, ceil) if self.round_up_s else seconds

    def rounded(self, seconds: T, ceil: Callable[[Any], Any] = math.ceil) -> T:
        """For a number, or with numpy's `ceil` for an array."""
        if step_s := self.round_up_s:
            seconds = ceil(seconds / step_s - _CRUMB) * step_s
        return seconds

    def seconds_matrix(self, metres: Any, profile: str | None) -> Matrix:
        import numpy as np

        return np.asarray(self.seconds(metres, profile, np.ceil))
