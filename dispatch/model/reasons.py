"""Why an order waits, or why it ended without a delivery."""

from enum import StrEnum

from attrs import frozen


class ReasonCode(StrEnum):
    """The codes the service gives. A strategy may add its own."""

    PLANNING = "planning"
    NOT_READY = "not_ready"
    VEHICLES_BUSY = "vehicles_busy"
    BATCHING = "batching"
    HELD = "held"
    NO_VEHICLE = "no_vehicle"
    CAPACITY = "capacity"
    RANGE = "range"
    SHIFT = "shift"
    TIME_ABOARD = "time_aboard"
    UNREACHABLE = "unreachable"
    PAUSED = "paused"
    CANCELLED = "cancelled"
    DELIVERY_FAILED = "delivery_failed"


@frozen
class Reason:
    """A code for programs and a sentence for people."""

    code: str
    text: str
