"""Planning rounds, kept off the event loop and within their time."""

import asyncio
import time
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import NoReturn

import structlog
from attrs import evolve

from dispatch.core.planning import PREPARING, NamedStrategy, Trouble, attempt, propose
from dispatch.daemon.desk import Desk
from dispatch.daemon.preparations import Preparations
from dispatch.daemon.threads import in_thread
from dispatch.errors import RunError
from dispatch.links.backoff import Backoff
from dispatch.model.plans import Plan
from dispatch.model.snapshot import Snapshot

log = structlog.get_logger()

_LONGEST_BREATHER_S = 0.5
_LONGEST_DEFERRAL_S = 3.0
_HEAD_START_S = 0.003


class Planner:
    def __init__(self, desk: Desk, preparations: Preparations | None = None) -> None:
        self._desk = desk
        self._overrunning: dict[int, Future[Plan | Trouble]] = {}
        self._preparations = preparations or Preparations()
        self._logged: tuple[Trouble, ...] = ()

    async def serve(self) -> NoReturn:
        desk, backoff = self._desk, Backoff()
        while True:
            await self._let_intake_catch_up()
            desk.round_wanted.clear()
            try:
                await self._round()
            except RunError:
                raise
            except Exception:
                log.exception("a planning round failed")
                await backoff.pause()
            else:
                backoff.reset()
                await desk.clock.wait(desk.round_wanted, desk.zone.next_round_at)

    async def _let_intake_catch_up(self) -> None:
        """A plan made in mid-burst is soon out of date, and slows the rest of the burst."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_LONGEST_DEFERRAL_S):
                await self._desk.caught_up.wait()
        # Planning holds the interpreter, so the statuses just stored should be on their way first.
        await asyncio.sleep(_HEAD_START_S / self._desk.clock.speed)

    async def _round(self) -> None:
        desk = self._desk
        await desk.tick()
        config = desk.config
        self._preparations.start(config, on_ready=desk.round_wanted.set)
        ask = partial(self._ask_in_time, config.rules.planning.time_limit_s)
        snapshots = desk.zone.snapshots(desk.clock.now())
        thinking = in_thread(lambda: propose(config.strategy, config.fallback, snapshots, ask))
        proposal = await asyncio.wrap_future(thinking)
        if desk.config is not config:
            desk.round_wanted.set()  # It was reloaded meanwhile: let the new strategy decide.
            return
        self._log_new(proposal.troubles)
        started = time.thread_time()
        await desk.adopt(proposal)
        # With a long queue, back-to-back rounds would leave intake no time on the loop.
        await asyncio.sleep(min(time.thread_time() - started, _LONGEST_BREATHER_S))

    def _ask_in_time(
        self, limit_s: float, planner: NamedStrategy, snapshot: Snapshot
    ) -> Plan | Trouble:
        """A thread cannot be stopped, so a strategy is left alone until its late call returns."""
        if trouble := self._preparations.trouble(planner, limit_s):
            return trouble
        self._overrunning = {
            key: call for key, call in self._overrunning.items() if not call.done()
        }
        if id(planner) not in self._overrunning:
            call = in_thread(lambda: attempt(planner, evolve(snapshot, time_limit_s=limit_s)))
            with suppress(TimeoutError):
                return call.result(limit_s)
            self._overrunning[id(planner)] = call
        return Trouble(planner.name, "strategy_overran", f"overran its {limit_s:g} s time limit")

    def _log_new(self, troubles: tuple[Trouble, ...]) -> None:
        for trouble in troubles:
            if trouble.code == PREPARING and trouble not in self._logged:
                log.info(
                    "the fallback plans until the strategy is ready", strategy=trouble.strategy
                )
            elif trouble.error is not None and trouble not in self._logged:
                log.error("strategy failed", strategy=trouble.strategy, exc_info=trouble.error)
        self._logged = troubles
