"""The HTTP API's description, with its schemas made from the types that read and write it."""

from collections.abc import Mapping
from functools import cache
from importlib.metadata import version

import msgspec
from attrs import frozen

from dispatch.model.quantities import JsonObject
from dispatch.web import payloads
from dispatch.wire.schemas import schemas

_ORDERS = "/api/v1/orders"
_ORDER = _ORDERS + "/{id}"
_VEHICLE = "/api/v1/vehicles/{id}"
_OUTBOUND = (payloads.OrdersPayload, payloads.LinkPayload, payloads.ProblemPayload)
_REFUSAL = (
    "A refusal. 400: not JSON. 401: no operator secret. 403: another site or host name. "
    "404: no such order. 409: a duplicate id, or too late. 413: too large. 415: not sent as JSON. "
    "422: a bad field. 429: the zone is full. 503: not known to be stored; send it again."
)


@frozen
class _Operation:
    name: str
    summary: str
    answers: Mapping[int, tuple[str, str | None]]
    """The meaning and the schema of each status."""
    body: str | None = None
    needs_body: bool = True


_AN_ORDER = {200: ("The order, as it is on disk.", "OrderPayload")}
_A_LINK = {200: ("The link. It is the same until it is revoked.", "LinkPayload")}
_REVOKED = {204: ("The old link no longer works.", None)}
_PLACED = {
    201: ("The order is new, and on disk.", "OrderPayload"),
    200: ("It was a repeat, and changed nothing.", "OrderPayload"),
}
_LISTED = {200: ("The most urgent first.", "OrdersPayload")}
_REPLIED = {
    200: ("It was carried out, now or when this `request` first came.", "ReplyPayload"),
    409: ("It could not be carried out.", "ReplyPayload"),
}
_PATHS = {
    _ORDERS: {
        "post": _Operation("placeOrder", "Place an order", _PLACED, "OrderPlaced"),
        "get": _Operation("listOrders", "List the open orders", _LISTED),
    },
    _ORDER: {
        "get": _Operation("readOrder", "Read an order", _AN_ORDER),
        "patch": _Operation("updateOrder", "Change an order", _AN_ORDER, "OrderUpdated"),
    },
    f"{_ORDER}/ready": {
        "post": _Operation("markReady", "Mark the food ready", _AN_ORDER, "OrderReady", False)
    },
    f"{_ORDER}/cancel": {
        "post": _Operation("cancelOrder", "Cancel an order", _AN_ORDER, "OrderCancelled", False)
    },
    f"{_ORDER}/link": {
        "get": _Operation("readTrackingLink", "Get the customer's link", _A_LINK),
        "delete": _Operation("revokeTrackingLink", "Revoke the customer's link", _REVOKED),
    },
    f"{_VEHICLE}/link": {
        "put": _Operation("makeCourierLink", "Get or make a courier's link", _A_LINK),
        "delete": _Operation("revokeCourierLink", "Revoke a courier's link", _REVOKED),
    },
    "/api/v1/control": {
        "post": _Operation("control", "Assign, release, pause or reload", _REPLIED, "Control")
    },
}


@cache
def description() -> JsonObject:
    document = {
        "openapi": "3.1.0",
        "info": {
            "title": "restaurant-dispatch",
            "version": version("restaurant-dispatch"),
            "description": "Each request is answered once it is on disk, and is safe to repeat.",
        },
        "security": [{"operatorSecret": []}, {}],
        "paths": {path: _path(path, operations) for path, operations in _PATHS.items()},
        "components": {
            "schemas": _schemas(),
            "securitySchemes": {"operatorSecret": {"type": "http", "scheme": "bearer"}},
        },
    }
    text = msgspec.json.encode(document).replace(b'"#/$defs/', b'"#/components/schemas/')
    return msgspec.json.decode(text, type=JsonObject)


def _schemas() -> JsonObject:
    wire = schemas()
    found: JsonObject = msgspec.json.schema_components(_OUTBOUND)[1]
    for name in ("orders", "control", "reply"):
        found |= wire[name]["$defs"]
    for name in ("OrderUpdated", "OrderReady", "OrderCancelled"):
        found[name] = _without(found[name], "type", "id")
    found["OrderPlaced"] = _without(found["OrderPlaced"], "type")
    return found | {"Control": {"oneOf": wire["control"]["oneOf"]}}


def _without(schema: JsonObject, *implied: str) -> JsonObject:
    """A message's schema, less the fields that the method and the path give."""
    return schema | {
        "properties": {k: v for k, v in schema["properties"].items() if k not in implied},
        "required": [name for name in schema["required"] if name not in implied],
    }


def _path(path: str, operations: dict[str, _Operation]) -> JsonObject:
    item: JsonObject = {method: _operation(each) for method, each in operations.items()}
    if "{id}" in path:
        parameter = {"name": "id", "in": "path", "required": True, "schema": {"type": "string"}}
        item["parameters"] = [parameter]
    return item


def _operation(operation: _Operation) -> JsonObject:
    answers = [*operation.answers.items(), ("default", (_REFUSAL, "ProblemPayload"))]
    described: JsonObject = {
        "operationId": operation.name,
        "summary": operation.summary,
        "responses": {
            str(status): {"description": meaning} | _content(schema)
            for status, (meaning, schema) in answers
        },
    }
    if operation.body:
        described["requestBody"] = {"required": operation.needs_body} | _content(operation.body)
    return described


def _content(schema: str | None) -> JsonObject:
    reference = {"$ref": f"#/$defs/{schema}"}
    return {"content": {"application/json": {"schema": reference}}} if schema else {}
