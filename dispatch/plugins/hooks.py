"""The hooks that a plugin may implement. Mark each with `@hookimpl`."""

from collections.abc import Iterable, Sequence
from typing import Any

import pluggy

from dispatch.core.planning import Strategy
from dispatch.model.events import Event
from dispatch.model.kitchens import KitchenChooser
from dispatch.model.notices import Notice
from dispatch.model.travel import Travel
from dispatch.plugins.factories import Command, Factory
from dispatch.plugins.links import Link
from dispatch.plugins.parts import Assigner, Batcher, Router

PROJECT = "dispatch"
"""The name of the entry-point group, too."""

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def dispatch_strategies() -> Iterable[Factory[Any, Strategy]]:
    """Strategies, chosen by `[strategy] name`."""
    return ()


@hookspec
def dispatch_batchers() -> Iterable[Factory[Any, Batcher]]:
    """Batchers for `pipeline`."""
    return ()


@hookspec
def dispatch_routers() -> Iterable[Factory[Any, Router]]:
    """Routers for `pipeline`."""
    return ()


@hookspec
def dispatch_assigners() -> Iterable[Factory[Any, Assigner]]:
    """Assigners for `pipeline`."""
    return ()


@hookspec
def dispatch_kitchen_choosers() -> Iterable[Factory[Any, KitchenChooser]]:
    """Kitchen choosers, chosen by `[kitchen_choice] name`."""
    return ()


@hookspec
def dispatch_travel_models() -> Iterable[Factory[Any, Travel]]:
    """Travel models, chosen by `[travel] model`."""
    return ()


@hookspec
def dispatch_links() -> Iterable[Factory[Any, Link]]:
    """Links, turned on by `[links.NAME] enabled = true`."""
    return ()


@hookspec
def dispatch_commands() -> Iterable[Command]:
    """Subcommands of `dispatch`."""
    return ()


@hookspec
def dispatch_observe(event: Event, notices: Sequence[Notice]) -> None:
    """See an event once its effects are stored. It runs on the event loop: return quickly."""
