"""Making calls to a server without ever holding up an event loop."""

import asyncio
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import TypeVar

import structlog

from dispatch.travel.osrm.client import ServerError

log = structlog.get_logger()

T = TypeVar("T")

_MOST_WAITING = 1024


class Errands:
    """After a failure nothing more is asked, and so nobody waits, until `probe` succeeds."""

    def __init__(self, probe: Callable[[], object], retry_s: float) -> None:
        self._probe, self._retry_s = probe, retry_s
        self._failure: str | None = None
        self._retry_at = 0.0
        self._lock = threading.Lock()
        self._waiting: OrderedDict[Hashable, Callable[[], object]] = OrderedDict()
        self._is_running = False

    def failure(self) -> str | None:
        """What is wrong with the server. Asking has it tried again, when that is due."""
        if self._failure and time.monotonic() >= self._retry_at:
            self._retry_at = time.monotonic() + self._retry_s
            self._put_off("probe", self._recover)
        return self._failure

    def ask(self, key: Hashable, call: Callable[[], T]) -> T | None:
        """Make the call now or, on an event loop, later and once for each key."""
        if self.failure():
            return None
        if _is_on_event_loop():
            self._put_off(key, call)
            return None
        return self._attempt(call)

    def _attempt(self, call: Callable[[], T]) -> T | None:
        try:
            return call()
        except ServerError as error:
            self._retry_at = time.monotonic() + self._retry_s
            self._failure = str(error)
            with self._lock:
                self._waiting.clear()
            return None

    def _recover(self) -> None:
        self._probe()
        self._failure = None

    def _put_off(self, key: Hashable, call: Callable[[], object]) -> None:
        with self._lock:
            self._waiting[key] = call
            if len(self._waiting) > _MOST_WAITING:
                self._waiting.popitem(last=False)  # If it matters, it will be asked again.
            if not self._is_running:
                self._is_running = True
                threading.Thread(target=self._work, name="routing", daemon=True).start()

    def _work(self) -> None:
        """The thread ends when idle, so a model that a reload has replaced leaves none behind."""
        for call in iter(self._next, None):
            try:
                self._attempt(call)
            except Exception:
                log.exception("a call to the routing server failed")

    def _next(self) -> Callable[[], object] | None:
        with self._lock:
            self._is_running = bool(self._waiting)
            return self._waiting.popitem(last=False)[1] if self._waiting else None


def _is_on_event_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
