"""Keeping ids apart within a day, though a till may use one twice."""

from collections.abc import Container
from itertools import count

from dispatch.model.quantities import MAX_ID_LENGTH


def unused_name(name: str, taken: Container[str]) -> str:
    """The name itself, or else `name~2`, `name~3` and so on."""
    if name not in taken:
        return name
    suffixes = (f"~{number}" for number in count(2))
    names = (name[: MAX_ID_LENGTH - len(suffix)] + suffix for suffix in suffixes)
    return next(each for each in names if each not in taken)
