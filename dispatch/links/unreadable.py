"""Reading another protocol's JSON, and refusing what cannot be read."""

from typing import TypeVar

import msgspec

from dispatch.model.notices import Rejection
from dispatch.model.quantities import MAX_ID_LENGTH
from dispatch.type_errors import explain

T = TypeVar("T")


class UnreadableError(Exception):
    def __init__(self, field: str, code: str, cause: str) -> None:
        super().__init__(f"{field} {cause}")
        self.field = field
        self.code = code

    def rejection(self, topic: str, vehicle: str) -> Rejection:
        return Rejection(
            source="vehicles",
            id=vehicle if is_id(vehicle) else None,
            field=self.field,
            code=self.code,
            text=f"on {topic}, {self}",
        )


def is_id(text: str) -> bool:
    return 0 < len(text) <= MAX_ID_LENGTH


def read(payload: bytes, shape: type[T]) -> T:
    """Fields that `shape` lacks are passed over, and a number may come as text."""
    try:
        return msgspec.json.decode(payload, type=shape, strict=False)
    except msgspec.ValidationError as error:
        field, cause = explain(error)
        code = "missing" if cause == "is required" else "invalid"
        raise UnreadableError(field or "payload", code if field else "malformed", cause) from None
    except (ValueError, RecursionError):
        raise UnreadableError("payload", "malformed", "is not JSON") from None
