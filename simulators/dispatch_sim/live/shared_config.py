"""A config file on which a daemon and a fleet in separate processes agree."""

import time
from typing import Any

import tomli_w

from dispatch.config.load import Config
from dispatch.config.sources import Unquoted


def shared_config(config: Config) -> str:
    """All that was set for this run, the day's rules included, with the clock's origin fixed."""
    tables = _typed(config.sources.read([]), config.settings)
    if config.clock.speed != 1:
        tables["clock"].setdefault("origin", round(time.time()))
    return tomli_w.dumps(tables)


def _typed(raw: Any, checked: object) -> Any:
    """The raw tables, with each value from a flag as the type that it was read as."""
    if isinstance(raw, dict):
        return {key: _typed(value, getattr(checked, key, None)) for key, value in raw.items()}
    if isinstance(raw, list):
        return [_typed(item, None) for item in raw]
    if isinstance(raw, Unquoted):
        return raw.guess() if checked is None else checked
    return raw
