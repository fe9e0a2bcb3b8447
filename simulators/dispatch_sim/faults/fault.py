"""One `[[faults]]` table of a scenario."""

from typing import Annotated, Literal, TypeAlias

from attrs import frozen
from msgspec import Meta

from dispatch.model.quantities import Id, Metres, PositiveSeconds, Seconds

Kind: TypeAlias = Literal[
    "slow", "late_food", "breakdown", "decline", "silence", "gps_noise", "battery_drain",
    "drop", "double", "delay", "reorder",
]  # fmt: skip

_AMOUNTS = {
    "slow": "factor",
    "late_food": "by_s",
    "delay": "by_s",
    "reorder": "by_s",
    "gps_noise": "error_m",
    "battery_drain": "range_m",
}


@frozen(kw_only=True)
class Fault:
    kind: Kind
    vehicle: Id | None = None
    order: Id | None = None
    at_s: Seconds = 0.0
    for_s: PositiveSeconds | None = None
    every_s: Annotated[float, Meta(ge=1)] | None = None
    chance: Annotated[float, Meta(ge=0, le=1)] = 1.0

    factor: Annotated[float, Meta(ge=0.1, le=100)] | None = None
    by_s: PositiveSeconds | None = None
    error_m: Metres | None = None
    range_m: Metres | None = None

    def __attrs_post_init__(self) -> None:
        for key in dict.fromkeys(_AMOUNTS.values()):
            is_needed = _AMOUNTS.get(self.kind) == key
            if is_needed != (getattr(self, key) is not None):
                raise ValueError(f"{self.kind} {'needs' if is_needed else 'takes no'} {key}")
        if self.every_s is not None and self.for_s is None:
            raise ValueError("a fault that comes back with every_s needs for_s")
        if self.kind == "late_food" and self.vehicle is not None:
            raise ValueError("late_food strikes an order, not a vehicle")
        if self.kind != "late_food" and self.order is not None:
            raise ValueError(f"{self.kind} takes no order")

    @property
    def amount(self) -> float:
        """Whichever of `factor`, `by_s`, `error_m` and `range_m` its kind takes."""
        return float(getattr(self, _AMOUNTS[self.kind]))
