"""A day as flat tables, whose headings the simulator's readers know."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, tzinfo
from typing import Any, TypeAlias

from attrs import frozen

from dispatch.history.day import History
from dispatch.history.duties import Duty
from dispatch.history.visits import Visit
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.places import Location

Record: TypeAlias = dict[str, Any]


@frozen
class Sheet:
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    """A cell is None, text, a number, or JSON data."""


@frozen
class Tables:
    history: History
    kitchens: Mapping[str, Location]
    zone: tzinfo

    def orders(self) -> Sheet:
        headings = (
            "id", "status", "placed_at", "ready_at", "promised_at", "cancelled_at",
            "picked_up_at", "ended_at", "wait_min", "vehicle",
            "kitchen", *(f"kitchen_{axis}" for axis in self._axes), *self._axes,
            "address", "size", "priority", "note", "meta", "reason",
        )  # fmt: skip
        return self._sheet(headings, (self._order(each.last) for each in self.history.orders))

    def trips(self) -> Sheet:
        headings = (
            "trip", "vehicle", "stop", "kind", "orders", "kitchen", "partner", *self._axes,
            "arrived_at", "done_at", "failure",
        )  # fmt: skip
        return self._sheet(headings, map(self._visit, self.history.visits))

    def couriers(self) -> Sheet:
        headings = "vehicle", "starts_at", "ends_at", *self._axes, "capacity", "range_m", "profile"
        duties = sorted(self.history.duties, key=lambda duty: duty.starts_at)
        return self._sheet(headings, map(self._duty, duties))

    @property
    def _axes(self) -> list[str]:
        return self.history.orders[0].last.location.form.split(" and ")

    def _sheet(self, headings: Sequence[str], records: Iterable[Record]) -> Sheet:
        rows = [[self._cell(name, record.get(name)) for name in headings] for record in records]
        return Sheet(headings, rows)

    def _cell(self, heading: str, value: Any) -> Any:
        """Times are local, as people read them, with the offset that makes them exact."""
        if value is None or not heading.endswith("_at"):
            return value
        moment = datetime.fromtimestamp(round(value, 3), self.zone)
        return moment.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")

    def _order(self, order: Order) -> Record:
        waited_s = (order.ended_at or 0) - order.waits_since
        return {
            **_fields(order, "id placed_at ready_at promised_at picked_up_at ended_at vehicle"),
            **_fields(order, "kitchen address size priority note meta"),
            **self._place(order.location),
            **self._place(self.kitchens.get(order.kitchen), "kitchen_"),
            "status": order.status.value,
            "cancelled_at": order.ended_at if order.status is OrderStatus.CANCELLED else None,
            "wait_min": round(waited_s / 60, 2) if order.status is OrderStatus.DELIVERED else None,
            "reason": order.reason.text if order.reason else None,
        }

    def _visit(self, visit: Visit) -> Record:
        stop = visit.stop
        return {
            **_fields(visit, "trip vehicle arrived_at done_at failure"),
            **_fields(stop, "kitchen partner"),
            **self._place(stop.location),
            "stop": stop.id,
            "kind": stop.kind.value,
            "orders": list(stop.orders),
        }

    def _duty(self, duty: Duty) -> Record:
        return {
            **_fields(duty, "starts_at ends_at"),
            **_fields(duty.vehicle, "capacity range_m profile"),
            **self._place(duty.vehicle.location),
            "vehicle": duty.vehicle.id,
        }

    def _place(self, location: Location | None, prefix: str = "") -> Record:
        return {prefix + axis: getattr(location, axis, None) for axis in self._axes}


def _fields(value: object, names: str) -> Record:
    return {name: getattr(value, name) for name in names.split()}
