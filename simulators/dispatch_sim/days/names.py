"""Telling when two names are one, and keeping ids apart when a till uses one twice."""

from collections.abc import Collection, Container
from itertools import count

from dispatch.model.quantities import MAX_ID_LENGTH
from dispatch.text import folded


def same_name(name: str, known: Collection[str]) -> str | None:
    """The one known name that differs at most in case, accents and punctuation."""
    if name in known:
        return str(name)
    alike = [each for each in known if folded(each) == folded(name) != ""]
    return alike[0] if len(alike) == 1 else None


def unused_name(name: str, taken: Container[str]) -> str:
    """The name itself, or else `name~2`, `name~3` and so on."""
    if name not in taken:
        return name
    suffixes = (f"~{number}" for number in count(2))
    names = (name[: MAX_ID_LENGTH - len(suffix)] + suffix for suffix in suffixes)
    return next(each for each in names if each not in taken)
