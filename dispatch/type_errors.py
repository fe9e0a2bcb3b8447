"""Putting msgspec's complaints into a user's words."""

import re
import typing
from enum import Enum

import msgspec

from dispatch.spelling import suggestion

_PLACE = re.compile(r" - at `\$\.?(.*)`$", re.DOTALL)
_MISSING = re.compile(r"Object missing required field `(.+)`")
_NOT_A_CHOICE = re.compile(r"Invalid enum value '?(.*?)'?", re.DOTALL)
_TYPE_NAMES = re.compile(r"`([a-z |]+)`")
_WORDS = {
    "str": "text",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "object": "an object",
    "array": "a list",
    "datetime": "a date and time",
}


def explain(error: msgspec.ValidationError, hint: object = None) -> tuple[str, str]:
    """The dotted path of the value at fault, and what is wrong with it."""
    place = _PLACE.search(str(error))
    path, cause = (place[1], str(error)[: place.start()]) if place else ("", str(error))
    if missing := _MISSING.fullmatch(cause):
        return f"{path}.{missing[1]}".lstrip("."), "is required"
    if wrong := _NOT_A_CHOICE.fullmatch(cause):
        return path, f"cannot be {wrong[1]!r}{suggestion(wrong[1], _choices(hint))}"
    cause = _TYPE_NAMES.sub(lambda match: _in_words(match[1]), cause)
    return path, cause.replace("Expected", "must be", 1).replace(", got", ", not", 1)


def _in_words(names: str) -> str:
    kinds = [name for name in names.split(" | ") if name != "null"] or ["null"]
    return " or ".join(_WORDS.get(name, name) for name in kinds)


def _choices(hint: object) -> list[str]:
    if isinstance(hint, type) and issubclass(hint, Enum):
        return [str(member.value) for member in hint]
    return [choice for choice in typing.get_args(hint) if isinstance(choice, str)]
