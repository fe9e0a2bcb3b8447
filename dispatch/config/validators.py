"""Checks that several tables of the config share."""

from typing import Any


def readable_by(parse: Any) -> Any:
    """An attrs validator that accepts what `parse` does."""
    return lambda _instance, _attribute, value: value is None or parse(value)
