"""Waiting longer after each failure."""

import asyncio
import random

_FIRST_S = 0.1
_LONGEST_S = 3.0


class Backoff:
    def __init__(self) -> None:
        self._pause_s = _FIRST_S

    def reset(self) -> None:
        self._pause_s = _FIRST_S

    async def pause(self) -> None:
        # The jitter keeps clients that failed together from all coming back together.
        await asyncio.sleep(self._pause_s * random.uniform(0.5, 1))
        self._pause_s = min(self._pause_s * 2, _LONGEST_S)
