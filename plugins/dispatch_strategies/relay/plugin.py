"""Registers `relay`."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Factory, Strategy, hookimpl
from dispatch_strategies.relay.options import RelayOptions
from dispatch_strategies.relay.strategy import RelayStrategy


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory(
        "relay",
        RelayOptions,
        RelayStrategy,
        "Carriers hand bags to other vehicles on the way, to meet a deadline at low cost.",
    )
