"""Registers `speed-batch`."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Factory, Strategy, hookimpl
from dispatch_strategies.speed_batch.strategy import SpeedBatch, SpeedBatchOptions


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory(
        "speed-batch",
        SpeedBatchOptions,
        SpeedBatch,
        "Collects for a window, routes it short, and serves first in, first out.",
    )
