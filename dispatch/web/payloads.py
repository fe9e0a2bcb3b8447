"""What the HTTP API sends beyond the payloads of MQTT. A field that is None is left out."""

from typing import Annotated

from attrs import asdict, frozen
from msgspec import Meta

from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.quantities import JsonObject
from dispatch.times import format_time
from dispatch.wire.encode import plain, status_payload
from dispatch.wire.outbound import StatusPayload, Timestamp


@frozen(kw_only=True)
class ProblemPayload:
    """A request was refused. `field` names the part of the body that is at fault."""

    code: str
    text: str
    field: str | None = None


@frozen(kw_only=True)
class OrderPayload(StatusPayload):
    """An order as it is on disk: its status, its details and the link for its customer."""

    location: Location
    ready_at: Timestamp
    promised_at: Timestamp | None = None
    size: int
    priority: int
    address: str | None = None
    note: str | None = None
    meta: JsonObject | None = None
    tracking_url: str


@frozen(kw_only=True)
class OrdersPayload:
    """The open orders, the most urgent first."""

    orders: tuple[OrderPayload, ...]


@frozen(kw_only=True)
class LinkPayload:
    """A link for a phone. Whoever holds it can use it."""

    url: str
    qr: Annotated[str, Meta(description="The link as a QR code: an SVG image in a data URL.")]


def order_data(order: Order, tracking_url: str) -> JsonObject:
    payload = OrderPayload(
        **asdict(status_payload(order), recurse=False),
        location=order.location,
        ready_at=format_time(order.ready_at),
        promised_at=None if order.promised_at is None else format_time(order.promised_at),
        size=order.size,
        priority=order.priority,
        address=order.address,
        note=order.note,
        tracking_url=tracking_url,
    )
    data: JsonObject = plain(payload)
    # Added last, as a null within it is the till's own and must come back.
    return data if order.meta is None else data | {"meta": order.meta}
