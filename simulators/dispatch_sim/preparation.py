"""Waiting for strategies that compile, so that a simulation never depends on how long that took."""

import sys
import threading

from dispatch.config.load import Config
from dispatch.core.planning import prepare
from dispatch.errors import RunError

_NOTICEABLE_S = 4.0


def wait_for_strategies(config: Config) -> None:
    for planner in (config.strategy, config.fallback):
        text = f"Preparing strategy {planner.name!r}; the first time takes the longest."
        notice = threading.Timer(_NOTICEABLE_S, print, [text], {"file": sys.stderr})
        notice.start()
        try:
            trouble = prepare(planner)
        finally:
            notice.cancel()
        if trouble is not None:
            raise RunError(trouble.text)
