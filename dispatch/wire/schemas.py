"""JSON Schemas, made from the types that decode and encode the messages.

`python -m dispatch.wire.schemas FOLDER` writes them.
"""

import json
import sys
from pathlib import Path
from typing import Any

import msgspec

from dispatch.model.quantities import JsonObject
from dispatch.wire import outbound
from dispatch.wire.inbound import PAYLOAD_FIELDS, TYPES, Source

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
_INBOUND: dict[str, Source] = {
    "orders": "orders",
    "vehicle-events": "vehicles",
    "control": "control",
}
_OUTBOUND = {
    "trip": outbound.TripPayload,
    "status": outbound.StatusPayload,
    "rejected": outbound.RejectedPayload,
    "alerts": outbound.AlertPayload,
    "reply": outbound.ReplyPayload,
    "warnings": outbound.WarningsPayload,
    "state": outbound.StatePayload,
}
_LOCATION_FORMS = [{"required": names} for names in (["lat", "lon"], ["x", "y"], ["node"])]


def schemas() -> dict[str, JsonObject]:
    found = {name: _inbound(source) for name, source in _INBOUND.items()}
    found |= {name: msgspec.json.schema(cls) for name, cls in _OUTBOUND.items()}
    for schema in found.values():
        if "Location" in schema["$defs"]:
            schema["$defs"]["Location"]["oneOf"] = _LOCATION_FORMS
    return {name: _DIALECT | {"title": name} | _tidy(schema) for name, schema in found.items()}


def _inbound(source: Source) -> JsonObject:
    types = TYPES[source]
    references, definitions = msgspec.json.schema_components(list(types.values()))
    for name, cls in types.items():
        definition, fields = definitions[cls.__name__], PAYLOAD_FIELDS[cls]
        properties = {field: definition["properties"][field] for field in fields}
        required = [field for field in definition["required"] if field in fields and field != "at"]
        either = ("location", "address") if name == "placed" else ()
        definition["properties"] = {"type": {"const": name}} | properties
        definition["required"] = ["type", *(field for field in required if field not in either)]
        if either:
            definition["anyOf"] = [{"required": [field]} for field in either]
    return {"oneOf": list(references), "$defs": definitions}


def _tidy(schema: Any) -> Any:
    """Show an optional field as its plain type. Leaving it out says the same as null."""
    if not isinstance(schema, dict):
        return list(map(_tidy, schema)) if isinstance(schema, list) else schema
    if {"type": "null"} in schema.get("anyOf", ()):
        return _tidy(next(each for each in schema["anyOf"] if each != {"type": "null"}))
    if "also" in schema:
        schema = schema | {"type": [schema["type"], schema["also"]]}
    return {key: _tidy(value) for key, value in schema.items() if key != "also"}


if __name__ == "__main__":
    for schema_name, content in schemas().items():
        Path(sys.argv[1], f"{schema_name}.json").write_text(json.dumps(content, indent=2) + "\n")
