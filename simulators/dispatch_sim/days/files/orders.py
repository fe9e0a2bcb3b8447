"""From the rows of an order file to the events that a till would have sent."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from dispatch.config.load import Config
from dispatch.model.events import OrderCancelled, OrderPlaced
from dispatch_sim.days.files.details import details, is_cancelled, prep_s
from dispatch_sim.days.files.kitchens import FileKitchens
from dispatch_sim.days.files.places import served_location
from dispatch_sim.days.files.times import time_after
from dispatch_sim.days.names import unused_name
from dispatch_sim.tables.table import Row


@frozen
class OrderRow:
    row: Row
    placed: OrderPlaced
    is_cancelled: bool
    cancelled_at: float | None


def read_orders(
    times: Mapping[Row, float], kitchens: FileKitchens, config: Config
) -> tuple[tuple[OrderPlaced, ...], tuple[OrderCancelled, ...]]:
    read = (
        _order(row, times[row], kitchens, config) for row in sorted(times, key=times.__getitem__)
    )
    distinct = _distinct([*filter(None, read)], config.rules.orders.reuse_after_s)
    orders, cancellations = [], []
    for order in distinct:
        if order.cancelled_at is not None:
            at = max(order.cancelled_at, order.placed.at)
            cancellations.append(OrderCancelled(at=at, id=order.placed.id))
        elif order.is_cancelled:
            order.row.remark("cancelled, and left out, as the file does not say when")
            continue
        orders.append(order.placed)
    return tuple(orders), tuple(sorted(cancellations, key=lambda event: event.at))


def _order(row: Row, at: float, kitchens: FileKitchens, config: Config) -> OrderRow | None:
    zone, rules = config.timezone, config.rules
    cancelled, cancelled_at = is_cancelled(row), time_after(row, "cancelled_at", zone, at)
    location = served_location(row, rules)
    if location is None and not row.is_bad:
        tell = row.remark if cancelled else row.complain
        tell("cancelled, and left out" if cancelled else "it gives no place to deliver to")
    promised_at = time_after(row, "promised_at", zone, at)
    if promised_at is not None and promised_at < at:
        row.remark(
            f"{row.title('promised_at')} is before the order was placed, so it is due at once"
        )
        promised_at = at
    kitchen = kitchens.of(row, rules.kitchens)
    fields: dict[str, Any] = details(row) | {
        "id": row.id("id") if row.table.is_used("id") else f"{row.table.unit}-{row.line}",
        "ready_at": _ready_at(row, at, config),
        "promised_at": promised_at,
    }
    if location is None or row.is_bad:
        return None
    placed = OrderPlaced(at=at, placed_at=at, location=location, kitchen=kitchen, **fields)
    return OrderRow(row, placed, cancelled, cancelled_at)


def _ready_at(row: Row, placed_at: float, config: Config) -> float | None:
    if row.has("ready_at"):
        return time_after(row, "ready_at", config.timezone, placed_at)
    cooking_s = prep_s(row)
    return None if cooking_s is None else placed_at + cooking_s


def _distinct(orders: Sequence[OrderRow], reuse_after_s: float) -> Iterator[OrderRow]:
    """Exports repeat an order for each dish or status, and tills use their numbers again."""
    kept: dict[str, OrderRow] = {}
    latest_name: dict[str, str] = {}
    for order in orders:
        new, name = order.placed, latest_name.get(order.placed.id)
        old = kept[name].placed if name else None
        if name and old and old.location == new.location and new.at - old.at <= reuse_after_s:
            order.row.remark("the same id and place as an earlier row, so counted once")
            if order.is_cancelled:
                kept[name] = evolve(order, placed=old)
        elif name and old and old.at == new.at:
            first = kept[name].row
            where = f"{first.table.unit} {first.line}"
            order.row.complain(f"order {new.id!r} is on {where} too, with another place")
        else:
            latest_name[new.id] = name = unused_name(new.id, kept)
            kept[name] = evolve(order, placed=evolve(new, id=name))
            if name != new.id:
                order.row.remark("an id is used again, so this order has a suffix such as ~2")
    return iter(kept.values())
