"""Refusing what would let one sender fill the zone."""

from collections.abc import Sized

from attrs import define

from dispatch.core.turn import RefusalError, Turn
from dispatch.model.events import Event, VehicleEvent

# A daemon that was down gets a vehicle's whole backlog at once.
_BURST_S = 100
_REFUSE_AGAIN_AFTER_S = 1


def check_room(held: Sized, limit: int, what: str, field: str) -> None:
    if len(held) >= limit:
        raise RefusalError(field, "over_limit", f"the zone is at its limit of {limit:,} {what}")


@define
class _Allowance:
    messages: float
    at: float
    refused_at: float = 0.0


class Throttle:
    """Holds each known vehicle to `limits.reports_per_s`."""

    def __init__(self) -> None:
        self._allowances: dict[str, _Allowance] = {}

    def admits(self, turn: Turn, event: Event) -> bool:
        """A flood is refused once a second, so that the answers are no flood themselves."""
        if not isinstance(event, VehicleEvent) or event.vehicle not in turn.state.vehicles:
            return True
        rate = turn.rules.limits.reports_per_s
        left = self._allowances.get(event.vehicle) or _Allowance(rate * _BURST_S, turn.now)
        self._allowances[event.vehicle] = left
        left.messages = min(left.messages + max(turn.now - left.at, 0) * rate, rate * _BURST_S)
        left.at = turn.now
        if left.messages >= 1:
            left.messages -= 1
            return True
        if abs(turn.now - left.refused_at) < _REFUSE_AGAIN_AFTER_S:
            return False
        left.refused_at = turn.now
        raise RefusalError(None, "over_limit", f"a vehicle may send {rate:g} messages a second")

    def forget_the_gone(self, turn: Turn) -> None:
        kept = self._allowances.keys() & turn.state.vehicles.keys()
        self._allowances = {vehicle: self._allowances[vehicle] for vehicle in kept}
