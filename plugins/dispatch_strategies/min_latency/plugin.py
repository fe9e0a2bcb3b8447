"""Registers `min-latency`, as a strategy and as a router."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Factory, Router, Strategy, hookimpl
from dispatch_strategies.min_latency.options import LatencyOptions, MinLatencyOptions
from dispatch_strategies.min_latency.router import MinLatencyRouter
from dispatch_strategies.min_latency.strategy import MinLatency


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory(
        "min-latency", MinLatencyOptions, MinLatency, "The least total wait for the ready orders."
    )


@hookimpl
def dispatch_routers() -> Iterator[Factory[Any, Router]]:
    yield Factory(
        "min-latency",
        LatencyOptions,
        MinLatencyRouter,
        "The least total wait for a batch, over all the vehicles.",
    )
