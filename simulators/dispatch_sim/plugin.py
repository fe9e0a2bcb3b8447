"""Registers the simulator's subcommands."""

from collections.abc import Iterator

from dispatch.api import Command, hookimpl


@hookimpl
def dispatch_commands() -> Iterator[Command]:
    from dispatch_sim import commands
    from dispatch_sim.compare.command import compare
    from dispatch_sim.rig.command import run_scenario

    yield Command("simulate", commands.simulate)
    yield Command("compare", compare)
    yield Command("fleet", commands.fleet)
    yield Command("test", run_scenario)
    yield Command("demo", commands.demo)
