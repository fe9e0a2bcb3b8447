"""The payloads that go out. A field that is None is left out."""

from typing import Annotated, Literal, TypeAlias

from attrs import frozen
from msgspec import Meta

from dispatch.model.places import Location
from dispatch.model.reasons import Reason

Timestamp: TypeAlias = Annotated[str, Meta(extra_json_schema={"format": "date-time"})]


@frozen(kw_only=True)
class StopPayload:
    """One visit. Answer a kind that you do not know with `failed`."""

    stop: str
    kind: Annotated[str, Meta(examples=["pickup", "dropoff", "move", "return", "give", "take"])]
    kitchen: str | None = None
    partner: str | None = None
    orders: tuple[str, ...]
    location: Location
    address: str | None = None
    note: str | None = None
    not_before: Timestamp | None = None
    eta: Timestamp | None = None


@frozen(kw_only=True)
class TripPayload:
    """What a vehicle should do. Follow the highest (epoch, revision) that you have seen."""

    trip: str
    epoch: int
    revision: int
    stops: tuple[StopPayload, ...]
    withdrawn: Annotated[
        tuple[str, ...] | None,
        Meta(description="Stops that left with no report. Repeat `completed` for any you served."),
    ] = None


@frozen(kw_only=True)
class StatusPayload:
    """Where an order stands. Any status but `rejected` means that it is on disk."""

    id: str
    status: Annotated[
        str,
        Meta(
            examples=[
                "accepted",
                "assigned",
                "picked_up",
                "delivered",
                "cancelled",
                "failed",
                "rejected",
            ]
        ),
    ]
    placed_at: Timestamp | None = None
    kitchen: str | None = None
    vehicle: str | None = None
    eta: Timestamp | None = None
    picked_up_at: Timestamp | None = None
    ended_at: Timestamp | None = None
    reason: Reason | None = None
    warnings: tuple[str, ...] | None = None


@frozen(kw_only=True)
class RejectedPayload:
    """A message was refused. `field` is `payload` when the whole of it is at fault."""

    topic: str
    id: str | None = None
    field: str
    code: str
    text: str


@frozen(kw_only=True)
class AlertPayload:
    """Something needs a person."""

    code: str
    text: str
    orders: tuple[str, ...] | None = None
    vehicles: tuple[str, ...] | None = None
    strategy: str | None = None


@frozen(kw_only=True)
class ReplyPayload:
    """The answer to a control message."""

    request: str | None = None
    ok: bool
    text: str
    warnings: tuple[str, ...] | None = None


@frozen(kw_only=True)
class WarningsPayload:
    """Fields of a vehicle's messages that were kept out."""

    warnings: tuple[str, ...]


@frozen(kw_only=True)
class StatePayload:
    """Whether the daemon is listening."""

    state: Literal["online", "offline"]
