"""From a payload's bytes to one JSON object."""

import json

import msgspec

from dispatch.model.quantities import JsonObject
from dispatch.text import NotUnicodeError, decode_text, slip_in

_FREE_TEXT = ("address", "note", "reason", "meta")


class UnreadableError(Exception):
    def __init__(self, field: str | None, code: str, cause: str, *, whole: bool = False) -> None:
        """A cause that is not a `whole` sentence follows the field's name."""
        super().__init__(f"{field} {cause}" if field and not whole else cause)
        self.field = field
        self.code = code


def parse_payload(payload: bytes) -> tuple[JsonObject, list[str]]:
    """The message, and warnings for its sender."""
    try:
        try:
            return _object(decode_text(payload)), []
        except NotUnicodeError as error:
            return _from_code_page(error)
    except RecursionError:
        raise UnreadableError(None, "too_large", "the message is nested too deep") from None
    except ValueError as error:
        raise UnreadableError(None, "malformed", f"the message is not JSON: {error}") from None


def _object(text: str) -> JsonObject:
    try:
        message = msgspec.json.decode(text)
    except msgspec.DecodeError as error:
        raise ValueError(f"{error}{slip_in(text)}") from None
    if not isinstance(message, dict):
        raise UnreadableError(None, "malformed", "the message must be one JSON object")
    return message


def _from_code_page(error: NotUnicodeError) -> tuple[JsonObject, list[str]]:
    """A wrong letter in a note is better than a lost order. In an id it would be another order."""
    try:
        message, unguessed = _object(error.as_western), json.loads(error.escaped)
    except ValueError:
        raise error from None
    guessed = [name for name, value in message.items() if value != unguessed.get(name)]
    if not (error.may_be_western and set(guessed) <= set(_FREE_TEXT)):
        raise error
    return message, [f"{name} is not UTF-8, and was read as Windows-1252" for name in guessed]
