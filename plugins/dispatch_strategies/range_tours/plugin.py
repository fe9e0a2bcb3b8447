"""Registers `range-tours`, as a strategy and as a router."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from attrs import frozen
from msgspec import Meta

from dispatch.api import Factory, Router, Strategy, hookimpl
from dispatch_strategies.assigners.nearest import NearestAssigner
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.range_tours.parts import RangeRouter, RouterOptions, ShelfBatcher

_SUMMARY = "The fewest tours, each within a vehicle's range."


@frozen(kw_only=True)
class RangeToursOptions(RouterOptions):
    range_m: Annotated[float, Meta(gt=0)] | None = None
    """D, the longest tour. A vehicle that reports less is held to that."""
    collect_s: Annotated[float, Meta(ge=0, le=86_400)] = 0.0


def range_tours(options: RangeToursOptions) -> Strategy:
    range_m = options.range_m or math.inf
    batcher, router = ShelfBatcher(options.collect_s, range_m), RangeRouter(options, range_m)
    return Pipeline(PipelineOptions(batcher=batcher, router=router, assigner=NearestAssigner()))


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory("range-tours", RangeToursOptions, range_tours, _SUMMARY)


@hookimpl
def dispatch_routers() -> Iterator[Factory[Any, Router]]:
    yield Factory("range-tours", RouterOptions, RangeRouter, _SUMMARY)
