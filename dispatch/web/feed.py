"""One stream of frames for every open board.

Dispatch never waits for it. A frame is made at intervals rather than for each event, in another
thread, and once however many boards are open. It holds the rows that changed. A board that is new,
or was too slow for the last frame, gets all the rows instead, so nothing queues up for it.
"""

import asyncio
import time
from collections.abc import AsyncGenerator, Awaitable, Callable, Mapping
from functools import cached_property
from typing import NoReturn

import msgspec
import structlog
from attrs import frozen

from dispatch.web.rows import RowKey, Rows
from dispatch.web.scene import Scene
from dispatch.web.streams import HEARTBEAT_S

log = structlog.get_logger()

_INTERVAL_S = 0.5
# In a zone so large that frames are dear, they come less often and take this share of the time.
_SHARE_OF_TIME = 0.02


@frozen
class _Frame:
    number: int
    now: float
    rows: Mapping[RowKey, bytes]
    changes: Mapping[RowKey, bytes]

    @cached_property
    def whole(self) -> bytes:
        return self._encoded(self.rows, is_whole=True)

    @cached_property
    def difference(self) -> bytes:
        return self._encoded(self.changes, is_whole=False)

    def _encoded(self, rows: Mapping[RowKey, bytes], *, is_whole: bool) -> bytes:
        listed = [(*key, msgspec.Raw(row)) for key, row in rows.items()]
        return msgspec.json.encode({"now": self.now, "is_whole": is_whole, "rows": listed})


class Feed:
    def __init__(self, take_scene: Callable[[], Awaitable[Scene]], late_after_s: float) -> None:
        self.boards = 0
        self._take_scene = take_scene
        self._late_after_s = late_after_s
        self._rows: Rows | None = None
        self._frame = _Frame(0, 0, {}, {})
        self._framed_at = 0.0
        self._has_newcomer = False
        self._watched = asyncio.Event()
        self._next_frame = asyncio.Event()

    async def frames(self) -> AsyncGenerator[bytes, None]:
        self.boards += 1
        self._has_newcomer = True
        self._watched.set()
        try:
            await self._next_frame.wait()
            last = None
            while True:
                frame = self._frame
                yield frame.difference if last == frame.number - 1 else frame.whole
                last = frame.number
                if self._frame is frame:
                    await self._next_frame.wait()
        finally:
            self.boards -= 1
            if not self.boards:
                self._watched.clear()

    async def serve(self) -> NoReturn:
        while True:
            await self._watched.wait()
            try:
                scene = await self._take_scene()
                rows, cost_s = await asyncio.to_thread(self._render, scene)
            except Exception:
                log.exception("the board could not be drawn")
                await asyncio.sleep(HEARTBEAT_S)
            else:
                self._publish(scene.turn.now, rows)
                await asyncio.sleep(min(max(_INTERVAL_S, cost_s / _SHARE_OF_TIME), HEARTBEAT_S))

    def _render(self, scene: Scene) -> tuple[dict[RowKey, bytes], float]:
        started = time.thread_time()
        if self._rows is None or self._rows.rules is not scene.rules:
            self._rows = Rows(scene.rules, self._late_after_s)
        return self._rows.of(scene), time.thread_time() - started

    def _publish(self, now: float, rows: dict[RowKey, bytes]) -> None:
        old = self._frame.rows
        changes = dict.fromkeys(old.keys() - rows.keys(), b"null")
        changes |= {key: row for key, row in rows.items() if row != old.get(key)}
        if changes or self._has_newcomer or time.monotonic() - self._framed_at >= HEARTBEAT_S:
            self._frame = _Frame(self._frame.number + 1, now, rows, changes)
            self._framed_at, self._has_newcomer = time.monotonic(), False
            self._next_frame.set()
            self._next_frame = asyncio.Event()
