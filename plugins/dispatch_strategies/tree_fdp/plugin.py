"""Registers `tree-fdp`."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Factory, Strategy, hookimpl
from dispatch_strategies.assigners.nearest import NearestAssigner
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.tree_fdp.batcher import IntervalBatcher, TreeFdpOptions
from dispatch_strategies.tree_fdp.shelf import GroupRouter


def tree_fdp(options: TreeFdpOptions) -> Strategy:
    batcher, router = IntervalBatcher(options), GroupRouter()
    return Pipeline(PipelineOptions(batcher=batcher, router=router, assigner=NearestAssigner()))


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory(
        "tree-fdp",
        TreeFdpOptions,
        tree_fdp,
        "Bundles by intervals of time, to bound the worst wait on a tree.",
    )
