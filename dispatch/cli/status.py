"""`dispatch status`."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, tzinfo
from typing import Any

from dispatch.cli.options import ConfigOption, JsonOption, SetOption
from dispatch.cli.stored import journal_of
from dispatch.cli.tables import print_table
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.state import State
from dispatch.logs import printable
from dispatch.model.orders import Order, urgency
from dispatch.wire.encode import plain, status_payload, trip_payload


def status(
    config: ConfigOption = None, sets: SetOption = None, as_json: JsonOption = False
) -> None:
    """Show the open orders and the vehicles, from the journal. The daemon may be running."""
    loaded = load_config(Sources(file=config, assignments=sets or ()))
    zone = loaded.settings.zone
    with journal_of(loaded) as journal:
        state = journal.recover()
    if as_json:
        print(json.dumps({"zone": zone} | _as_data(state)))
        return
    counts = ", ".join(f"{count} {name}" for name, count in _counts(state).items()) or "no orders"
    print(f"Zone {printable(zone)}{' (paused)' * state.header.paused}: {counts}")
    orders = [_order_row(order, loaded.timezone) for order in _open_orders(state)]
    _print_table(("order", "status", "kitchen", "vehicle", "eta", "reason"), orders)
    _print_table(
        ("vehicle", "status", "stops"), [_vehicle_row(state, v) for v in sorted(state.vehicles)]
    )


def _as_data(state: State) -> dict[str, Any]:
    vehicles = [
        {"id": name, "status": vehicle.status, "paused": vehicle.paused}
        | {"location": vehicle.location, "trip": trip_payload(state.trip_of(name))}
        for name, vehicle in sorted(state.vehicles.items())
    ]
    return {
        "paused": state.header.paused,
        "counts": _counts(state),
        "orders": plain([status_payload(order) for order in _open_orders(state)]),
        "vehicles": plain(vehicles),
    }


def _counts(state: State) -> dict[str, int]:
    return dict(sorted(Counter(order.status.value for order in state.orders.values()).items()))


def _open_orders(state: State) -> list[Order]:
    return sorted(state.orders.open.values(), key=urgency)


def _order_row(order: Order, timezone: tzinfo) -> tuple[str, ...]:
    eta = f"{datetime.fromtimestamp(order.eta, timezone):%H:%M}" if order.eta else ""
    reason = order.reason.text if order.reason else ""
    return order.id, order.status, order.kitchen, order.vehicle or "", eta, reason


def _vehicle_row(state: State, vehicle_id: str) -> tuple[str, ...]:
    vehicle = state.vehicles[vehicle_id]
    stops = (" ".join((stop.kind, *stop.orders)) for stop in state.trip_of(vehicle_id).stops)
    return vehicle_id, vehicle.status + ", paused" * vehicle.paused, "; ".join(stops)


def _print_table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print()
        print_table([heading, *rows])
