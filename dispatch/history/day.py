"""Gathering one day from a journal."""

from collections.abc import Mapping, Sequence
from datetime import date

from attrs import evolve, frozen

from dispatch.core.state import Kind
from dispatch.core.story import Revision
from dispatch.errors import InputError
from dispatch.history.duties import Duty, DutyLog
from dispatch.history.period import Calendar, Period
from dispatch.history.visits import Visit, VisitLog
from dispatch.model.events import Event, OrderPlaced, OrderReady, OrderUpdated
from dispatch.model.orders import Order
from dispatch.model.places import Location
from dispatch.model.trips import StopKind, Trip
from dispatch.model.vehicles import Vehicle
from dispatch.store.journal import Journal

_AFTERMATH_S = 12 * 3600
"""How long after the day's end its orders are followed."""


@frozen
class OrderHistory:
    told: Sequence[Revision]
    """The order as its `placed` left it, and then as each update did."""
    last: Order


@frozen(kw_only=True)
class History:
    period: Period
    orders: Sequence[OrderHistory]
    """Those that came in during the period."""
    duties: Sequence[Duty]
    visits: Sequence[Visit]
    kitchens: Mapping[str, Location]
    """Where each stood, if a vehicle was sent there."""


def read_history(journal: Journal, calendar: Calendar, day: date | None) -> History:
    """With no `day`, that of the latest order. A daemon may be writing meanwhile."""
    latest_at = journal.last_order_at()
    if latest_at is None:
        raise InputError("the journal has no order yet")
    period = calendar.period(day) if day else calendar.period_up_to(latest_at)
    gatherer = _Gatherer(period)
    for change in journal.rows_before(period.starts_at, Kind.VEHICLE):
        if isinstance(change.value, Vehicle):
            gatherer.duties.note(period.starts_at, change.value)
    for at, event, changes in journal.entries(period.starts_at, period.ends_at + _AFTERMATH_S):
        gatherer.note(at, event, [change.value for change in changes])
    if not gatherer.orders:
        latest = calendar.day_of(latest_at)
        raise InputError(f"the journal has no order on {period.day}; its latest is on {latest}")
    return gatherer.history()


class _Gatherer:
    def __init__(self, period: Period) -> None:
        self.duties = DutyLog()
        self.orders: dict[int, OrderHistory] = {}
        self._period = period
        self._ours: set[str] = set()
        """The ids that at present stand for orders of the day."""
        self._stops = VisitLog()
        self._visits: list[Visit] = []
        self._kitchens: dict[str, Location] = {}

    def note(self, at: float, event: Event, rows: Sequence[object]) -> None:
        if (visit := self._stops.visit(event)) and self._concerns_the_day(visit):
            self._visits.append(visit)
        for row in rows:
            if isinstance(row, Order):
                self._note_order(Revision(at, event, row))
            elif isinstance(row, Vehicle):
                self.duties.note(at, row)
            elif isinstance(row, Trip):
                self._stops.note_trip(row)
                pickups = (stop for stop in row.stops if stop.kind is StopKind.PICKUP)
                self._kitchens |= {stop.kitchen: stop.location for stop in pickups if stop.kitchen}

    def history(self) -> History:
        ends = (each.last.ended_at or float("inf") for each in self.orders.values())
        over_at = max(self._period.ends_at, *ends)
        return History(
            period=self._period,
            orders=tuple(self.orders.values()),
            duties=tuple(duty for duty in self.duties.duties() if duty.starts_at < over_at),
            visits=tuple(self._visits),
            kitchens=self._kitchens,
        )

    def _concerns_the_day(self, visit: Visit) -> bool:
        orders = visit.stop.orders
        return not self._ours.isdisjoint(orders) if orders else visit.done_at in self._period

    def _note_order(self, revision: Revision) -> None:
        order, event = revision.order, revision.event
        if known := self.orders.get(order.number):
            is_news = isinstance(event, OrderUpdated | OrderReady)
            told = (*known.told, revision) if is_news else known.told
            self.orders[order.number] = evolve(known, told=told, last=order)
        elif isinstance(event, OrderPlaced) and event.id == order.id:
            self._ours.discard(order.id)
            if revision.at in self._period:
                self._ours.add(order.id)
                self.orders[order.number] = OrderHistory((revision,), order)
