"""What happened to an order and why it waited, told from its stored changes."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from attrs import frozen

from dispatch.model import events
from dispatch.model.events import Event
from dispatch.model.orders import Order

_CAUSES: dict[type, str] = {
    events.OrderPlaced: "placed",
    events.OrderUpdated: "updated",
    events.OrderReady: "marked ready",
    events.OrderCancelled: "cancelled",
    events.Assign: "assigned by a person",
    events.Release: "released by a person",
    events.Reloaded: "config reloaded",
    events.Tick: "its vehicle was silent, late for a handover, or past its shift",
    events.TripDeclined: "declined by {vehicle}",
    events.StopFailed: "stop failed by {vehicle}",
    events.VehicleOffDuty: "{vehicle} went off duty",
}


@frozen
class Revision:
    """An order as an event left it."""

    at: float
    event: Event
    order: Order


@frozen(kw_only=True)
class Moment:
    at: float
    order: Order
    cause: str
    strategy: str | None


@frozen
class Story:
    moments: Sequence[Moment]
    spent_s: dict[str, float]
    """Seconds by what it waited for: a reason's code, `assigned` or `picked_up`."""


def stories(revisions: Iterable[Revision], now: float) -> list[Story]:
    """One for each order that has borne the id, oldest first."""
    by_order = groupby(revisions, lambda revision: revision.order.number)
    return [_story(list(_moments(group)), now) for _, group in by_order]


def _moments(revisions: Iterable[Revision]) -> Iterator[Moment]:
    """Those that changed more than the ETA."""
    before = None
    for revision in revisions:
        order, event = revision.order, revision.event
        standing = (order.status, order.vehicle, order.reason, order.updated_at)
        if standing != before:
            strategy = event.strategy if isinstance(event, events.PlanAdopted) else None
            yield Moment(at=revision.at, order=order, cause=_cause(event), strategy=strategy)
        before = standing


def _cause(event: Event) -> str:
    if isinstance(event, events.PlanAdopted):
        return f"planned by {event.strategy}" + (f", as {event.trouble}" if event.trouble else "")
    cause = _CAUSES.get(type(event), "reported by {vehicle}")
    return cause.format(vehicle=getattr(event, "vehicle", None))


def _story(moments: Sequence[Moment], now: float) -> Story:
    spent_s: dict[str, float] = {}
    times = [moment.at for moment in moments] + [max(now, moments[-1].at)]
    for moment, (start, end) in zip(moments, pairwise(times), strict=True):
        order = moment.order
        if order.is_open and end > start:
            phase = order.reason.code if order.reason else order.status.value
            spent_s[phase] = spent_s.get(phase, 0) + end - start
    return Story(moments, spent_s)
