"""What the web server needs of the daemon."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol, TypeVar

from attrs import frozen

from dispatch.config.load import Config
from dispatch.core.turn import Turn
from dispatch.core.zone import Outcome
from dispatch.model.events import Input
from dispatch.model.notices import Notice, Rejection
from dispatch.model.orders import Order

T = TypeVar("T")


@frozen
class Answer:
    """What the zone said to one message."""

    notices: Sequence[Notice]
    is_news: bool
    """It changed something, as a repeat does not."""

    def first(self, kind: type[T]) -> T | None:
        return next((notice for notice in self.notices if isinstance(notice, kind)), None)


@frozen
class Commit:
    """What one write to the journal held, and what was told after it."""

    outcomes: Sequence[Outcome]
    notices: Sequence[Notice]
    store_s: float
    planning_s: float | None
    """How long the round took, if this is the end of one."""

    def ended_orders(self) -> Iterator[Order]:
        for outcome in self.outcomes:
            for change in outcome.changes:
                if isinstance(change.value, Order) and not change.value.is_open:
                    yield change.value


class Backend(Protocol):
    @property
    def config(self) -> Config:
        """The config in force, which a reload or a switch of strategy replaces."""

    @property
    def configured_strategy(self) -> str:
        """The strategy that a restart would bring back."""

    async def ask(self, item: Input | Rejection) -> Answer:
        """Hand the zone what the decoder gave. It returns once the effects are on disk."""

    async def look(self, view: Callable[[Turn], T]) -> T:
        """Read the zone as it is on disk. `view` holds up dispatch, so it must be quick."""

    async def switch_strategy(self, name: str) -> str:
        """Returns a sentence on how long the switch lasts, or raises InputError."""

    def watch(self, watcher: Callable[[Commit], None]) -> None:
        """Have `watcher` called after each commit. It too must be quick."""

    def troubles(self) -> list[str]:
        """What keeps the daemon from doing all of its work at present."""
