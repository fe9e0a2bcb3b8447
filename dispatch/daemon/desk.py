"""The one place where the zone is changed: apply, store, and only then acknowledge and tell."""

import asyncio
from collections.abc import Callable, Sequence
from typing import NoReturn

import structlog
from attrs import evolve, frozen

from dispatch.config.load import Config
from dispatch.core.answers import present_state, rejection_of
from dispatch.core.planning import Proposal
from dispatch.core.turn import RefusalError
from dispatch.core.zone import Outcome, Zone
from dispatch.daemon.narration import narrate
from dispatch.daemon.reload import reload
from dispatch.errors import RunError
from dispatch.links.backoff import Backoff
from dispatch.model.events import Input, Reload, Reloaded, Tick
from dispatch.model.notices import Notice, Rejection
from dispatch.store.codec import UnstorableError, storable
from dispatch.store.journal import Journal, StoreError

log = structlog.get_logger()

_INBOX_SIZE = 2000
_LARGEST_GROUP = 500


@frozen
class _Item:
    content: Input | Rejection
    on_stored: Callable[[], None] | None


class Desk:
    def __init__(self, config: Config, zone: Zone, journal: Journal) -> None:
        self.config = config
        self.clock = config.clock
        self.zone = zone
        self.round_wanted = asyncio.Event()
        self.listeners: list[Callable[[Sequence[Notice]], None]] = []
        self._started_with = config
        self._journal = journal
        self._failure: RunError | None = None
        self._inbox: asyncio.Queue[_Item] = asyncio.Queue(_INBOX_SIZE)
        # Held while the zone is ahead of the disk, so that nothing unstored can be told.
        self._unstored = asyncio.Lock()

    async def submit(
        self, item: Input | Rejection, on_stored: Callable[[], None] | None = None
    ) -> None:
        await self._inbox.put(_Item(item, on_stored))

    async def serve(self) -> NoReturn:
        """Handle what has queued up as one group, so that one sync of the disk pays for many."""
        while True:
            group = [await self._inbox.get()]
            while len(group) < _LARGEST_GROUP and not self._inbox.empty():
                group.append(self._inbox.get_nowait())
            async with self._unstored:
                await self._commit([await self._handle(item.content) for item in group])
            for item in group:
                _acknowledge(item)

    async def tick(self) -> None:
        async with self._unstored:
            now = self.clock.now()
            await self._commit([self.zone.apply(Tick(at=now), now)])

    async def adopt(self, proposal: Proposal) -> None:
        async with self._unstored:
            await self._commit([self.zone.adopt(proposal, self.clock.now())])

    async def restate(self, listener: Callable[[Sequence[Notice]], None]) -> None:
        async with self._unstored:
            listener(present_state(self.zone.state))

    async def settle(self) -> None:
        """Let the group in hand reach the disk, and begin no other."""
        await self._unstored.acquire()

    async def _handle(self, item: Input | Rejection) -> Outcome | list[Notice]:
        if isinstance(item, Rejection):
            return self.zone.refuse(item, self.clock.now())
        try:
            item = storable(item)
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
        return event

    async def _commit(self, results: Sequence[Outcome | list[Notice]]) -> None:
        outcomes = [result for result in results if isinstance(result, Outcome)]
        await self._store([outcome for outcome in outcomes if outcome.changes])
        for result in results:
            notices = result.notices if isinstance(result, Outcome) else result
            narrate(notices)
            for listener in self.listeners:
                listener(notices)
        for outcome in outcomes:
            if outcome.changes or outcome.notices:
                self.config.registry.observe(outcome.event, outcome.notices)
            if outcome.calls_for_round:
                self.round_wanted.set()

    async def _store(self, outcomes: Sequence[Outcome]) -> None:
        """Keep trying: while the disk refuses, the broker holds the messages for us."""
        backoff = Backoff()
        if self._failure is not None:
            raise self._failure
        while outcomes:
            try:
                await _to_completion(lambda: self._journal.append(outcomes))
                return
            except StoreError as error:
                log.error("nothing is acknowledged until this is mended", cause=str(error))
            except Exception as error:
                # The zone is now ahead of the disk for good, and only a restart can mend that.
                self._failure = RunError(f"a change could not be stored: {error!r}")
                raise self._failure from error
            await backoff.pause()


async def _to_completion(write: Callable[[], None]) -> None:
    """Run in a thread, and see it out even if cancelled, as the journal is closed next."""
    writing = asyncio.ensure_future(asyncio.to_thread(write))
    try:
        await asyncio.shield(writing)
    except asyncio.CancelledError:
        await asyncio.gather(writing, return_exceptions=True)
        raise


def _acknowledge(item: _Item) -> None:
    try:
        if item.on_stored is not None:
            item.on_stored()
    except Exception:
        log.exception("a link could not acknowledge a message")
