"""Scalar types, with the limits that decoders enforce and JSON Schemas publish."""

from typing import Annotated, Any, TypeAlias

from msgspec import Meta

MAX_ID_LENGTH = 128

# Outside the years 2000 to 2100 a time is a slip, such as minutes sent as epoch seconds.
EARLIEST_TIME = 946_684_800.0
LATEST_TIME = 4_102_444_800.0

# `also` names a second JSON type that a message may use, and that the decoder converts.
Id: TypeAlias = Annotated[
    str, Meta(min_length=1, max_length=MAX_ID_LENGTH, extra_json_schema={"also": "number"})
]
Time: TypeAlias = Annotated[
    float,
    Meta(
        description="RFC 3339, or epoch seconds or milliseconds.",
        extra_json_schema={"also": "string"},
    ),
]
Text: TypeAlias = Annotated[str, Meta(max_length=4000)]
Size: TypeAlias = Annotated[int, Meta(ge=1, le=1_000_000)]
Priority: TypeAlias = Annotated[int, Meta(ge=-1_000_000, le=1_000_000)]
Revision: TypeAlias = Annotated[int, Meta(ge=0, le=2**53)]
Metres: TypeAlias = Annotated[float, Meta(ge=0)]
Seconds: TypeAlias = Annotated[float, Meta(ge=0, le=31_536_000)]
PositiveSeconds: TypeAlias = Annotated[float, Meta(gt=0, le=31_536_000)]
Latitude: TypeAlias = Annotated[float, Meta(ge=-90, le=90)]
Longitude: TypeAlias = Annotated[float, Meta(ge=-180, le=180)]
Coordinate: TypeAlias = Annotated[float, Meta(ge=-1e9, le=1e9)]
JsonObject: TypeAlias = dict[str, Any]
