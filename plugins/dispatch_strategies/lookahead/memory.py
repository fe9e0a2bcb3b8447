"""What is carried from one round to the next, through the snapshot's memory."""

import msgspec
from attrs import define, field

from dispatch.api import JsonObject
from dispatch_strategies.lookahead.history import History


@define
class Memory:
    history: History = field(factory=History)
    trips: dict[str, list[list[str]]] = field(factory=dict)
    """By vehicle, the order ids of each trip in the last schedule."""
    sent_to: dict[str, str] = field(factory=dict)
    """By vehicle, the kitchen that it was last asked to wait at."""
    reviewed_at: float = 0.0
    """When the places of all the idle vehicles were last thought over."""

    @classmethod
    def read(cls, stored: JsonObject) -> "Memory":
        try:
            return msgspec.convert(stored, cls)
        except msgspec.ValidationError:
            return cls()  # It only guides the search, so starting afresh loses no order.

    def written(self) -> JsonObject:
        stored: JsonObject = msgspec.to_builtins(self)
        return stored
