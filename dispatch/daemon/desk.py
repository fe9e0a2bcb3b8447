"""The one place where the zone is changed: apply, store, and only then acknowledge and tell."""

import asyncio
import time
from collections.abc import Callable, Sequence
from typing import NoReturn, TypeVar

import structlog
from attrs import evolve, frozen

from dispatch.config.load import Config
from dispatch.core.answers import present_state, rejection_of
from dispatch.core.planning import Proposal
from dispatch.core.turn import RefusalError, Turn
from dispatch.core.zone import Outcome, Zone
from dispatch.daemon.narration import narrate
from dispatch.daemon.reload import reload, with_strategy
from dispatch.errors import RunError
from dispatch.links.backoff import Backoff
from dispatch.model.events import Input, Reload, Reloaded, Tick
from dispatch.model.notices import Notice, Rejection
from dispatch.store.codec import UnstorableError, storable
from dispatch.store.database import DeposedError, StoreError
from dispatch.store.journal import Journal
from dispatch.web.backend import Answer, Commit

log = structlog.get_logger()

T = TypeVar("T")

_INBOX_SIZE = 2000
_LARGEST_GROUP = 500
_BACKLOG = 100
_LULL_S = 0.005


@frozen
class _Item:
    content: Input | Rejection
    on_stored: Callable[[Answer], None]
    is_decoded: bool
    """It came through the decoder, and so holds nothing that cannot be stored."""


class Desk:
    def __init__(
        self,
        config: Config,
        zone: Zone,
        journal: Journal,
        lapse: Callable[[], str | None] = lambda: None,
    ) -> None:
        """`lapse` says why this daemon no longer leads the zone, if that is so."""
        self.config = config
        self.clock = config.clock
        self.zone = zone
        self.round_wanted = asyncio.Event()
        self.caught_up = asyncio.Event()
        """Clear while messages come faster than they are handled."""
        self.listeners: list[Callable[[Sequence[Notice]], None]] = []
        self.watchers: list[Callable[[Commit], None]] = []
        self.configured_strategy = config.strategy
        """The config's own, whichever a person has since switched to."""
        self.store_trouble: str | None = None
        self._started_with = config
        self._journal = journal
        self._lapse = lapse
        self._failure: RunError | None = None
        self._inbox: asyncio.Queue[_Item] = asyncio.Queue(_INBOX_SIZE)
        # Held while the zone is ahead of the disk, so that nothing unstored can be told.
        self._unstored = asyncio.Lock()

    async def submit(
        self,
        item: Input | Rejection,
        on_stored: Callable[[Answer], None] = lambda _: None,
        *,
        is_decoded: bool = False,
    ) -> None:
        await self._inbox.put(_Item(item, on_stored, is_decoded))

    async def serve(self) -> NoReturn:
        """Handle what has queued up as one group, so that one sync of the disk pays for many."""
        while True:
            group = [await self._next_item()]
            while len(group) < _LARGEST_GROUP and not self._inbox.empty():
                group.append(self._inbox.get_nowait())
            if len(group) >= _BACKLOG:
                self.caught_up.clear()
            async with self._unstored:
                results = [await self._handle(item) for item in group]
                await self._commit(results)
            for item, result in zip(group, results, strict=True):
                _acknowledge(item, result)

    async def tick(self) -> None:
        async with self._unstored:
            now = self.clock.now()
            await self._commit([self.zone.apply(Tick(at=now), now)])

    async def adopt(self, proposal: Proposal) -> None:
        async with self._unstored:
            now = self.clock.now()
            planning_s = (now - proposal.snapshot.now) / self.clock.speed
            await self._commit([self.zone.adopt(proposal, now)], planning_s)

    async def switch_strategy(self, name: str) -> str:
        """Plan with another strategy from the next round on. Raises InputError if it cannot be."""
        async with self._unstored:
            configured = self.configured_strategy
            config, event = await with_strategy(name, self.config, configured)
            self.config = config
            await self._commit([self.zone.apply(event, self.clock.now())])
        return event.text

    async def look(self, view: Callable[[Turn], T]) -> T:
        """Read the zone at a moment when all of it is on disk."""
        async with self._unstored:
            await self.may_speak()
            return view(Turn(self.zone.state, self.zone.rules, self.clock.now()))

    async def restate(self, listener: Callable[[Sequence[Notice]], None]) -> None:
        async with self._unstored:
            await self.may_speak()
            listener(present_state(self.zone.state))

    def is_leading(self) -> bool:
        return self._failure is None and not self._lapse()

    async def may_speak(self) -> None:
        """Never returns once the zone is not ours to speak for: the caller is soon cancelled."""
        if not self.is_leading():
            await asyncio.Future()

    def close(self, cause: str) -> None:
        """Store and tell nothing more, as what is in hand may never reach the disk."""
        self._failure = self._failure or DeposedError(cause)

    async def settle(self) -> None:
        """Let the group in hand reach the disk, and begin no other."""
        await self._unstored.acquire()

    async def _next_item(self) -> _Item:
        """A broker sends more only once it has our acknowledgements, so a gap is not yet a lull."""
        if self._inbox.empty() and not self.caught_up.is_set():
            await asyncio.sleep(_LULL_S)
        if self._inbox.qsize() < _BACKLOG:
            self.caught_up.set()
        return await self._inbox.get()

    async def _handle(self, queued: _Item) -> Outcome | list[Notice]:
        item = queued.content
        if isinstance(item, Rejection):
            return self.zone.refuse(item, self.clock.now())
        try:
            item = item if queued.is_decoded else storable(item)
            if isinstance(item, Reload) and item.request not in self.zone.state.replies:
                return self.zone.apply(await self._reload(item), self.clock.now())
            return self.zone.apply(item, self.clock.now())
        except UnstorableError as error:
            refusal = RefusalError(error.field, "invalid", str(error))
        except Exception:
            # Refused like any bad message, or it would come back for ever and block the rest.
            log.exception("a message could not be handled", message=repr(item))
            text = "the daemon failed to handle this message, and changed nothing; see its log"
            refusal = RefusalError(None, "internal", text)
        rejection = rejection_of(self.zone.state, item, refusal)
        # Its id may be the very thing that cannot be written.
        subject = rejection.id if isinstance(rejection.id, str) else None
        return self.zone.refuse(evolve(rejection, id=subject), self.clock.now())

    async def _reload(self, command: Reload) -> Reloaded:
        config, event = await reload(command, self._started_with, self.zone.state)
        if config is not None:
            self.config, self.zone.rules = config, config.rules
            self.configured_strategy = config.strategy
        return event

    async def _commit(
        self, results: Sequence[Outcome | list[Notice]], planning_s: float | None = None
    ) -> None:
        outcomes = [result for result in results if isinstance(result, Outcome)]
        started = time.monotonic()
        await self._store([outcome for outcome in outcomes if outcome.changes])
        store_s = time.monotonic() - started
        told = [_answer(result).notices for result in results]
        for notices in told:
            narrate(notices)
            for listener in self.listeners:
                listener(notices)
        for outcome in outcomes:
            if outcome.changes or outcome.notices:
                self.config.registry.observe(outcome.event, outcome.notices)
            if outcome.calls_for_round:
                self.round_wanted.set()
        commit = Commit(outcomes, [each for group in told for each in group], store_s, planning_s)
        for watcher in self.watchers:
            _show(watcher, commit)

    async def _store(self, outcomes: Sequence[Outcome]) -> None:
        if self._failure is not None:
            raise self._failure
        try:
            await self._keep_trying(outcomes)
        except DeposedError as error:
            self._failure = error
            raise
        except Exception as error:
            # The zone is now ahead of the disk for good, and only a restart can mend that.
            self._failure = RunError(f"a change could not be stored: {error!r}")
            raise self._failure from error

    async def _keep_trying(self, outcomes: Sequence[Outcome]) -> None:
        """While the disk refuses, the broker holds the messages for us."""
        backoff = Backoff()
        while outcomes:
            try:
                await _to_completion(lambda: self._journal.append(outcomes))
                break
            except StoreError as error:
                if str(error) != self.store_trouble:
                    log.error("nothing is acknowledged until this is mended", cause=str(error))
                self.store_trouble = str(error)
            await backoff.pause()
        if self.store_trouble:
            self.store_trouble = None
            log.info("the journal can be written again")
        if cause := self._lapse():
            raise DeposedError(cause)


async def _to_completion(write: Callable[[], None]) -> None:
    """Run in a thread, and see it out even if cancelled, as the journal is closed next."""
    writing = asyncio.ensure_future(asyncio.to_thread(write))
    try:
        await asyncio.shield(writing)
    except asyncio.CancelledError:
        await asyncio.gather(writing, return_exceptions=True)
        raise


def _answer(result: Outcome | list[Notice]) -> Answer:
    if isinstance(result, Outcome):
        return Answer(result.notices, is_news=bool(result.changes))
    return Answer(result, is_news=False)


def _show(watcher: Callable[[Commit], None], commit: Commit) -> None:
    try:
        watcher(commit)
    except Exception:
        log.exception("the board or the metrics missed a change")


def _acknowledge(item: _Item, result: Outcome | list[Notice]) -> None:
    try:
        item.on_stored(_answer(result))
    except Exception:
        log.exception("a link could not acknowledge a message")
