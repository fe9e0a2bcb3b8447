"""Registers the simulator's subcommands."""

from collections.abc import Iterator

from dispatch.api import Command, hookimpl


@hookimpl
def dispatch_commands() -> Iterator[Command]:
    from dispatch_sim import commands

    yield Command("simulate", commands.simulate)
    yield Command("fleet", commands.fleet)
    yield Command("demo", commands.demo)
