"""Reading the config again on a running daemon."""

import asyncio

from dispatch.config.load import Config, load_config
from dispatch.core.fit import misfits
from dispatch.core.state import State
from dispatch.errors import InputError
from dispatch.model.events import Reload, Reloaded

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


def _needing_restart(old: Config, new: Config) -> list[str]:
    keys = [
        key for key in _FIXED_AT_START if getattr(old.settings, key) != getattr(new.settings, key)
    ]
    old_links, new_links = (
        {name: link.options for name, link in c.links.items()} for c in (old, new)
    )
    return keys if old_links == new_links else [*keys, "links"]
