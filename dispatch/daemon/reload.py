"""Changing the config of a running daemon: reading it again, or switching its strategy."""

import asyncio

from attrs import evolve

from dispatch.config.load import Config, load_config
from dispatch.config.reader import Reader
from dispatch.core.fit import misfits
from dispatch.core.planning import NamedStrategy
from dispatch.core.state import State
from dispatch.errors import InputError
from dispatch.model.events import Reload, Reloaded
from dispatch.plugins.registry import PluginKind

_FIXED_AT_START = ("zone", "timezone", "mqtt", "broker", "store", "web", "clock", "log")


async def reload(command: Reload, first: Config, state: State) -> tuple[Config | None, Reloaded]:
    """The new config, or None if the old one must stay, and the answer to give."""
    config = None
    try:
        loaded = await asyncio.to_thread(load_config, first.sources)
        if problems := misfits(state, loaded.rules):
            raise InputError(*problems)
    except InputError as error:
        text = f"the old config stays in force: {'; '.join(error.problems)}"
    else:
        config, text = loaded, f"reloaded; the strategy is {loaded.strategy.name!r}"
        if waiting := _needing_restart(first, loaded):
            text += f"; changes to {', '.join(waiting)} wait for a restart"
    ok = config is not None
    return config, Reloaded(
        at=first.clock.now(), request=command.request, warnings=command.warnings, ok=ok, text=text
    )


async def with_strategy(
    name: str, config: Config, configured: NamedStrategy
) -> tuple[Config, Reloaded]:
    """The config with another strategy, on its default options unless it is the configured one.

    No file is read, so that an edit that someone has half made does not come in with it.
    """
    if name == configured.name:
        strategy, term = configured, "as the config says"
    else:
        strategy = await asyncio.to_thread(_build_strategy, name, config)
        term = f"until a restart or a reload brings back {configured.name!r}"
    event = Reloaded(at=config.clock.now(), ok=True, text=f"the strategy is {name!r}, {term}")
    return evolve(config, strategy=strategy), event


def _build_strategy(name: str, config: Config) -> NamedStrategy:
    reader = Reader(config.registry, config.sources.folder)
    built = reader.plugin(PluginKind.STRATEGY, name, "strategy", "")
    if built is None:
        raise InputError(*reader.problems)
    return NamedStrategy(built.name, built.product)


def _needing_restart(old: Config, new: Config) -> list[str]:
    keys = [
        key for key in _FIXED_AT_START if getattr(old.settings, key) != getattr(new.settings, key)
    ]
    old_links, new_links = (
        {name: link.options for name, link in c.links.items()} for c in (old, new)
    )
    return keys if old_links == new_links else [*keys, "links"]
