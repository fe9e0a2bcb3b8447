"""Registers the built-in strategies and parts."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import (
    Assigner,
    Batcher,
    Factory,
    KitchenChooser,
    NearestKitchen,
    NoOptions,
    Router,
    Strategy,
    hookimpl,
)
from dispatch_strategies.assigners.matching import MatchingAssigner
from dispatch_strategies.assigners.nearest import NearestAssigner
from dispatch_strategies.batchers.ready import ReadyBatcher
from dispatch_strategies.batchers.windows import WindowBatcher, WindowOptions
from dispatch_strategies.hand_rules.bundles import alone, on_the_way
from dispatch_strategies.hand_rules.strategy import HandRule
from dispatch_strategies.homing import HomingOptions
from dispatch_strategies.lookahead.options import LookaheadOptions
from dispatch_strategies.lookahead.strategy import Lookahead
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.routers.least_wait import LeastWaitRouter
from dispatch_strategies.routers.shortest import (
    CvrpRouter,
    ExactRouter,
    PyvrpRouter,
    SearchOptions,
    TspRouter,
)


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory(
        "lookahead",
        LookaheadOptions,
        Lookahead,
        "Searches several trips ahead for every vehicle, and commits late.",
    )
    yield Factory(
        "fifo",
        HomingOptions,
        lambda options: HandRule(alone, options),
        "The oldest ready order goes alone.",
    )
    yield Factory(
        "shelf",
        HomingOptions,
        lambda options: HandRule(on_the_way, options),
        "The oldest ready order goes with the ready ones on its way.",
    )
    yield Factory("pipeline", PipelineOptions, Pipeline, "A batcher, a router and an assigner.")


@hookimpl
def dispatch_batchers() -> Iterator[Factory[Any, Batcher]]:
    yield Factory("single", NoOptions, lambda _: ReadyBatcher(alone), "Each ready order alone.")
    yield Factory(
        "shelf",
        NoOptions,
        lambda _: ReadyBatcher(on_the_way),
        "Each oldest ready order, with the ready ones on its way.",
    )
    yield Factory(
        "windows",
        WindowOptions,
        WindowBatcher,
        "All that becomes ready in a window of time, served first in, first out.",
    )


@hookimpl
def dispatch_routers() -> Iterator[Factory[Any, Router]]:
    yield Factory(
        "least-wait",
        NoOptions,
        lambda _: LeastWaitRouter(),
        "Fills vehicles in turn, each in the sequence of least total wait.",
    )
    yield Factory("exact", SearchOptions, ExactRouter, "The least driving, for a small batch.")
    yield Factory("tsp", SearchOptions, TspRouter, "Christofides's tour, polished.")
    yield Factory("cvrp", SearchOptions, CvrpRouter, "The best split of that tour, polished.")
    yield Factory("pyvrp", SearchOptions, PyvrpRouter, "That split, polished by PyVRP.")


@hookimpl
def dispatch_assigners() -> Iterator[Factory[Any, Assigner]]:
    yield Factory(
        "nearest",
        NoOptions,
        lambda _: NearestAssigner(),
        "Each route in turn gets the vehicle that can pick it up soonest.",
    )
    yield Factory(
        "matching",
        NoOptions,
        lambda _: MatchingAssigner(),
        "The least total time to pickup for the whole round.",
    )


@hookimpl
def dispatch_kitchen_choosers() -> Iterator[Factory[Any, KitchenChooser]]:
    yield Factory(
        "nearest", NoOptions, lambda _: NearestKitchen(), "The nearest kitchen with room."
    )
