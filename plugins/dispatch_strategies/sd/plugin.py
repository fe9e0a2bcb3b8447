"""Registers `sd`, as an assigner, as a strategy around that, and as a kitchen chooser."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Assigner, Factory, KitchenChooser, NoOptions, Strategy, hookimpl
from dispatch_strategies.batchers.ready import ReadyBatcher
from dispatch_strategies.hand_rules.bundles import on_the_way
from dispatch_strategies.homing import HomingOptions
from dispatch_strategies.pipeline.strategy import Pipeline, PipelineOptions
from dispatch_strategies.routers.least_wait import LeastWaitRouter
from dispatch_strategies.sd.assigner import SdAssigner
from dispatch_strategies.sd.chooser import SdChooser


def sd(options: HomingOptions) -> Strategy:
    return Pipeline(
        PipelineOptions(
            batcher=ReadyBatcher(on_the_way),
            router=LeastWaitRouter(),
            assigner=SdAssigner(),
            return_to_kitchen=options.return_to_kitchen,
        )
    )


@hookimpl
def dispatch_strategies() -> Iterator[Factory[Any, Strategy]]:
    yield Factory("sd", HomingOptions, sd, "Bundles as `shelf` does, with the `sd` assigner.")


@hookimpl
def dispatch_assigners() -> Iterator[Factory[Any, Assigner]]:
    yield Factory(
        "sd",
        NoOptions,
        lambda _: SdAssigner(),
        "Subtree-Decomposition over the places where idle vehicles stand.",
    )


@hookimpl
def dispatch_kitchen_choosers() -> Iterator[Factory[Any, KitchenChooser]]:
    yield Factory(
        "sd",
        NoOptions,
        lambda _: SdChooser(),
        "Subtree-Decomposition over the kitchens that have room.",
    )
