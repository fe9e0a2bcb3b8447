"""What a plugin registers."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import attrs

OptionsT = TypeVar("OptionsT")
ProductT = TypeVar("ProductT", covariant=True)


@attrs.frozen
class NoOptions:
    """The options class of a plugin that takes none."""


@attrs.frozen
class Factory(Generic[OptionsT, ProductT]):
    """Makes a named strategy, part, travel model or link from its table in the config.

    `options` is an attrs class: its fields are the table's keys, checked against their types.
    """

    name: str
    options: type[OptionsT]
    build: Callable[[OptionsT], ProductT]
    summary: str = ""


@attrs.frozen
class Command:
    """A subcommand of `dispatch`. Typer reads its arguments from the function's signature."""

    name: str
    run: Callable[..., None]


def part(default: str) -> Any:
    """Declare an option of type Batcher, Router or Assigner, and the one used by default.

    The config names the part and gives its options; the field receives it ready built.
    """
    return attrs.field(metadata={"part": default})
