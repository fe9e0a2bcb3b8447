"""Registers `dispatch plan`."""

from collections.abc import Iterator

from dispatch.api import Command, hookimpl


@hookimpl
def dispatch_commands() -> Iterator[Command]:
    from dispatch_sim.plan.command import plan

    yield Command("plan", plan)
