"""Guessing what a misspelt name meant."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 12


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of an error message: the nearest known name or, if none is near, the choices."""
    names = {name.casefold(): name for name in sorted(known)}
    if nearest := get_close_matches(word.casefold(), names, n=1):
        return f"; did you mean {names[nearest[0]]!r}?"
    if 0 < len(names) <= _MOST_LISTED:
        return f"; the choices are {', '.join(names.values())}"
    return ""
