"""The zone's clock: the wall clock, or a faster one that separate processes can share."""

import asyncio
import time
from contextlib import suppress

from attrs import frozen

_DAY_S = 86_400
# A sleeper looks at the clock at least this often, in case it was set while they slept.
_LONGEST_SLEEP_S = 5.0


@frozen
class Clock:
    """Reads as the wall clock at `origin`, and runs `speed` times as fast."""

    speed: float = 1.0
    origin: float = 0.0

    @classmethod
    def shared(cls, speed: float, origin: float | None) -> "Clock":
        """With no origin given, processes that start on the same UTC day still agree."""
        return cls(speed, time.time() // _DAY_S * _DAY_S if origin is None else origin)

    def now(self) -> float:
        """In whole milliseconds, so that a time survives being written out and read back."""
        return round(self.origin + (time.time() - self.origin) * self.speed, 3)

    async def wait(self, event: asyncio.Event, until: float | None) -> None:
        """Return once the event is set, or once this clock reaches `until`."""
        while not event.is_set():
            wall_s = _LONGEST_SLEEP_S if until is None else (until - self.now()) / self.speed
            if wall_s <= 0:
                return
            with suppress(TimeoutError):
                async with asyncio.timeout(min(wall_s, _LONGEST_SLEEP_S)):
                    await event.wait()
