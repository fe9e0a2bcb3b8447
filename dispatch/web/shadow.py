"""Replaying today's journal under other strategies, in a process that yields to the daemon."""

import asyncio
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from tempfile import TemporaryDirectory

import msgspec
from attrs import evolve, frozen

from dispatch.config.load import Config
from dispatch.errors import RunError
from dispatch.model.quantities import JsonObject
from dispatch.tasks import cancel
from dispatch.web.today import DAY_STARTS_H, day_of

_DISPATCH = (sys.executable, "-P", "-m", "dispatch")
_TIME_LIMIT_S = 900
# A replay needs none of these, and they may hold passwords.
_PRIVATE_TABLES = ("web", "mqtt", "links")


@frozen(kw_only=True)
class Replay:
    strategy: str
    at: float
    """When it was asked for."""
    figures: JsonObject | None = None
    """A record of `dispatch compare --json`."""
    actual: JsonObject | None = None
    """The same for what really happened to those orders."""
    failure: str | None = None

    @property
    def is_pending(self) -> bool:
        return self.figures is None and self.failure is None


class Shadows:
    """Runs one replay at a time, and keeps the latest for each strategy."""

    def __init__(self) -> None:
        self._replays: dict[str, Replay] = {}
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._turn = asyncio.Lock()

    def replays(self, since: float) -> tuple[Replay, ...]:
        return tuple(replay for replay in self._replays.values() if replay.at >= since)

    def start(self, config: Config, strategy: str, *, is_configured: bool) -> None:
        if strategy not in self._replays or not self._replays[strategy].is_pending:
            replay = self._replays[strategy] = Replay(strategy=strategy, at=config.clock.now())
            self._tasks[strategy] = asyncio.create_task(self._run(replay, config, is_configured))

    async def stop(self) -> None:
        await cancel(*self._tasks.values())

    async def _run(self, replay: Replay, config: Config, is_configured: bool) -> None:
        try:
            async with self._turn, asyncio.timeout(_TIME_LIMIT_S):
                output = await _compare(config, replay, is_configured)
            actual, figures = msgspec.json.decode(output, type=tuple[JsonObject, JsonObject])
            replay = evolve(replay, figures=figures, actual=actual)
        except TimeoutError:
            replay = evolve(replay, failure=f"it was stopped after {_TIME_LIMIT_S // 60} minutes")
        except (RunError, OSError, ValueError) as error:
            replay = evolve(replay, failure=str(error))
        self._replays[replay.strategy] = replay


async def _compare(config: Config, replay: Replay, is_configured: bool) -> bytes:
    """A replay reads a file, so a journal in PostgreSQL is first copied to one."""
    journal, today = str(config.store_path), day_of(replay.at, config.timezone)
    settings = _settings_for(config, is_configured)
    options = [f"--strategy={replay.strategy}", "--jobs=1", "--json"]
    options += [f"--day={today.day}", f"--day-starts={DAY_STARTS_H}:00"]
    with ExitStack() as stack:
        if config.settings.store.is_postgres:
            journal = f"{stack.enter_context(TemporaryDirectory())}/journal.db"
            await _output_of([*_DISPATCH, "backup", journal, *settings])
        return await _output_of([*_DISPATCH, "compare", journal, *options, *settings])


def _settings_for(config: Config, is_configured: bool) -> list[str]:
    """With the options that a switch would give: the config's only for its own strategy."""
    sources = config.sources
    flags = [f"--config={sources.file.absolute()}"] if sources.file else []
    for flag in sources.assignments:
        table = flag.partition("=")[0].strip().split(".")[0]
        if table not in _PRIVATE_TABLES and (table != "strategy" or is_configured):
            flags.append(f"--set={flag}")
    return flags


async def _output_of(command: Sequence[str]) -> bytes:
    process = await asyncio.create_subprocess_exec(
        *("nice", "-n", "19", *command),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.PIPE,
        # A group of its own, to be ended as one. A session of its own would undo `nice` on Linux.
        process_group=0,
    )
    try:
        _run_when_idle(process.pid)
        output, errors = await process.communicate()
    except asyncio.CancelledError:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        await process.wait()
        raise
    if process.returncode != 0:
        lines = errors.decode(errors="replace").splitlines() or [f"status {process.returncode}"]
        raise RunError(lines[-1].removeprefix("error: "))
    return output


def _run_when_idle(pid: int) -> None:
    """Even at the lowest priority, Linux lets a process finish its turn while the daemon waits."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.sched_setscheduler(pid, os.SCHED_IDLE, os.sched_param(0))
