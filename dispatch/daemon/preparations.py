"""Getting strategies ready, once each, in the background. A standby does it while it waits."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

from attrs import frozen

from dispatch.config.load import Config
from dispatch.core.planning import PREPARING, NamedStrategy, Trouble, prepare
from dispatch.daemon.threads import in_thread


@frozen
class _Preparation:
    planner: NamedStrategy
    """Held so that its id, by which this is found, cannot pass to another."""
    trouble: Future[Trouble | None]
    since: float


class Preparations:
    def __init__(self) -> None:
        self._by_id: dict[int, _Preparation] = {}
        self._on_ready: Callable[[], None] = lambda: None

    def start(self, config: Config, on_ready: Callable[[], None] = lambda: None) -> None:
        self._on_ready = on_ready
        self._by_id = {
            id(planner): self._by_id.get(id(planner)) or self._prepare(planner)
            for planner in (config.strategy, config.fallback)
        }

    def trouble(self, planner: NamedStrategy, limit_s: float) -> Trouble | None:
        """Wait one round's time at most: enough to load a cache, though not to compile."""
        preparation = self._by_id[id(planner)]
        with suppress(TimeoutError):
            return preparation.trouble.result(
                max(preparation.since + limit_s - time.monotonic(), 0)
            )
        return Trouble(planner.name, PREPARING, "was still preparing")

    def _prepare(self, planner: NamedStrategy) -> _Preparation:
        preparation = _Preparation(planner, in_thread(lambda: prepare(planner)), time.monotonic())
        asyncio.wrap_future(preparation.trouble).add_done_callback(lambda _: self._on_ready())
        return preparation
