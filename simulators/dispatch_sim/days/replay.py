"""A day from a journal: the orders as they were told, and the shifts as they were worked."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from dispatch.config.load import Config, load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.history.day import History, OrderHistory, read_history
from dispatch.history.duties import Duty
from dispatch.model.events import OrderCancelled, OrderPlaced, OrderUpdated
from dispatch.model.orders import Order, OrderStatus
from dispatch.store.journal import StoreError, read_journal
from dispatch_sim.days.day import ORDER_DETAILS, Day, OrderChange, Shift
from dispatch_sim.days.kitchens import configured_kitchens, with_kitchens
from dispatch_sim.days.names import unused_name
from dispatch_sim.days.reading import Reading
from dispatch_sim.days.staffing import closing_time

_SQLITE = b"SQLite format 3\0"


def is_journal(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_SQLITE)) == _SQLITE
    except OSError:
        return False


def history_in(path: Path, sources: Sources, reading: Reading) -> History:
    config = load_config(sources)
    try:
        with read_journal(path, None) as journal:
            return read_history(journal, reading.calendar(config), reading.chosen_day(config))
    except StoreError as error:
        raise InputError(str(error)) from None


def replay(history: History, sources: Sources, reading: Reading) -> tuple[Day, Config]:
    config = _config_for(history, sources)
    named = named_orders(history)
    orders = sorted((_placed(*each) for each in named.items()), key=lambda order: order.at)
    changes = (change for each in named.items() for change in _changes(*each))
    closes_at = closing_time(orders)
    day = Day(
        orders=tuple(orders),
        shifts=tuple(_shift(duty, closes_at) for duty in history.duties),
        changes=tuple(sorted(changes, key=lambda change: change.at)),
        midnight=reading.calendar(config).midnight(history.period.day),
        warnings=() if reading.day else (f"replaying {history.period.day}; --day picks another",),
    )
    return day, config


def named_orders(history: History) -> Mapping[str, OrderHistory]:
    """By the ids that they have in a replay."""
    named: dict[str, OrderHistory] = {}
    for order in history.orders:
        named[unused_name(order.last.id, named)] = order
    return named


def _config_for(history: History, sources: Sources) -> Config:
    """The kitchens stand where they stood on the day."""
    config = load_config(sources)
    places = {name: kitchen.location for name, kitchen in config.rules.kitchens.items()}
    if history.kitchens.items() <= places.items():
        return config
    used = {told.order.kitchen for order in history.orders for told in order.told}
    kept = {name: places[name] for name in places if name in {*used, *configured_kitchens(sources)}}
    return load_config(with_kitchens(sources, kept | dict(history.kitchens), only=True))


def _placed(name: str, order: OrderHistory) -> OrderPlaced:
    first = order.told[0]
    placed_at, details = first.order.placed_at, _told(first.order)
    if first.order.promised_at is not None:  # A till that gave no `placed_at` may have been late.
        details["promised_at"] = max(first.order.promised_at, placed_at)
    return OrderPlaced(at=first.at, id=name, placed_at=placed_at, **details)


def _changes(name: str, order: OrderHistory) -> Iterator[OrderChange]:
    for before, after in pairwise(order.told):
        was = _told(before.order)
        if news := {key: value for key, value in _told(after.order).items() if value != was[key]}:
            yield OrderUpdated(at=after.at, id=name, **news)
    if order.last.status is OrderStatus.CANCELLED:
        heard_at = order.last.end_heard_at or order.last.ended_at or 0
        yield OrderCancelled(at=max(heard_at, order.told[-1].at), id=name)


def _told(order: Order) -> dict[str, Any]:
    return {name: getattr(order, name) for name in ORDER_DETAILS}


def _shift(duty: Duty, closes_at: float) -> Shift:
    vehicle = duty.vehicle
    return Shift(
        vehicle=vehicle.id,
        location=vehicle.location,
        starts_at=duty.starts_at,
        ends_at=max(duty.starts_at, duty.ends_at or closes_at),
        capacity=vehicle.capacity,
        range_m=vehicle.range_m,
        profile=vehicle.profile,
    )
