"""The verdict on a recording. A run is judged by its recording too, so a replay agrees."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from dispatch.core.state import State
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.waits import Waits
from dispatch_sim.invariants import Watch
from dispatch_sim.rig import recording
from dispatch_sim.rig.recording import Notes
from dispatch_sim.rig.verdict import Check, Verdict

_MOST_NAMED = 5


def judge(path: Path) -> Verdict:
    notes = recording.read_notes(path)
    watch = Watch(notes.capacity)
    faults = [
        fault for _, event, rows in recording.entries(path) for fault in watch.step(event, rows)
    ]
    state = watch.state
    delivered = [o for o in state.orders.values() if o.status is OrderStatus.DELIVERED]
    checks = [
        *_externals(notes, state, delivered),
        Check("no order is lost, doubled or overloaded", not faults, _some_of(faults)),
        *_deliveries(notes, state, delivered),
        *_waits(notes, delivered),
        *_complaints(notes),
    ]
    heading = f"{len(notes.orders)} orders and {len(state.vehicles)} vehicles, {notes.manner}"
    return Verdict(notes.name, heading, checks)


def _externals(notes: Notes, state: State, delivered: Sequence[Order]) -> Iterator[Check]:
    for each in notes.external:
        came = each.id in state.vehicles
        absence = f"it was not heard within {each.wait_s:g} s, so the evening never began"
        yield Check(f"{each.id} comes online", came, "" if came else absence)
        if each.delivers:
            count = sum(order.vehicle == each.id for order in delivered)
            name = f"{each.id} delivers at least {each.delivers}"
            yield Check(name, count >= each.delivers, f"it delivered {count}")


def _deliveries(notes: Notes, state: State, delivered: Sequence[Order]) -> Iterator[Check]:
    tally = f"{len(delivered)} of {len(notes.orders)}"
    if notes.expect.all_delivered:
        left = [text for order in notes.orders if (text := _why_undelivered(order, state))]
        yield Check("all delivered", not left, f"{tally}; {_some_of(left)}" if left else tally)
    if (least := notes.expect.delivered) is not None:
        yield Check(f"at least {least} delivered", len(delivered) >= least, tally)


def _why_undelivered(order_id: str, state: State) -> str | None:
    """A cancelled order is owed no delivery."""
    order = state.orders.get(order_id)
    if order is None:
        return f"{order_id} was never accepted"
    if order.status in (OrderStatus.DELIVERED, OrderStatus.CANCELLED):
        return None
    cause = order.reason.text if order.reason else f"with {order.vehicle}"
    return f"{order_id} is {order.status} ({cause})"


def _waits(notes: Notes, delivered: Sequence[Order]) -> Iterator[Check]:
    waits = Waits.of((order.ended_at or 0) - order.waits_since for order in delivered)
    for measure in ("mean", "p90", "worst"):
        if limit := getattr(notes.expect, f"{measure}_wait_min"):
            minutes = getattr(waits, measure, None)
            detail = "nothing was delivered" if minutes is None else f"{minutes:.1f} min"
            passed = minutes is not None and minutes < limit
            yield Check(f"{measure} wait under {limit:g} min", passed, detail)


def _complaints(notes: Notes) -> Iterator[Check]:
    expect, alerts = notes.expect, [each for each in notes.complaints if each.is_alert]
    for code in expect.alerts:
        count = sum(alert.code == code for alert in alerts)
        yield Check(f"the alert {code} is raised", count > 0, f"{count} raised")
    if expect.only_alerts is not None:
        allowed = {*expect.only_alerts, *expect.alerts}
        others = [f"{alert.code}: {alert.text}" for alert in alerts if alert.code not in allowed]
        yield Check("no other alert is raised", not others, _some_of(others))
    if expect.no_rejections:
        refused = [each.text for each in notes.complaints if not each.is_alert]
        yield Check("no message is refused", not refused, _some_of(refused))


def _some_of(texts: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    more = [f"and {len(distinct) - _MOST_NAMED} more"] if len(distinct) > _MOST_NAMED else []
    return "; ".join(distinct[:_MOST_NAMED] + more)
