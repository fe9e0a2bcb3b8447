"""All that a zone remembers, in tables that know what has changed."""

from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from typing import Any, Generic, NamedTuple, TypeVar

from attrs import frozen

from dispatch.model.events import OrderCancelled, OrderUpdated
from dispatch.model.notices import Reply
from dispatch.model.orders import Order
from dispatch.model.pace import Pace
from dispatch.model.quantities import JsonObject
from dispatch.model.rules import Rules
from dispatch.model.trips import Trip
from dispatch.model.vehicles import Vehicle, VehicleView

T = TypeVar("T")

_NOTHING_LEARNT = Pace()


class Kind(StrEnum):
    HEADER = "header"
    ORDER = "order"
    VEHICLE = "vehicle"
    TRIP = "trip"
    EARLY_NEWS = "early_news"
    REPLY = "reply"
    MEMORY = "memory"
    PACE = "pace"
    PURGED = "purged"


@frozen(kw_only=True)
class Header:
    """The zone's own switches, and how many of each thing it has numbered."""

    epoch: int = 1
    paused: bool = False
    paused_at: float | None = None
    orders: int = 0
    trips: int = 0
    stops: int = 0


@frozen(kw_only=True)
class EarlyNews:
    """Messages that overtook their order's `placed`."""

    received_at: float
    updates: tuple[OrderUpdated, ...] = ()
    cancelled: OrderCancelled | None = None


@frozen
class Change:
    """The new value of one row. None removes it."""

    kind: Kind
    id: str
    value: object | None


class IdleView(NamedTuple):
    """What a strategy sees of an idle vehicle, and all that this was made from."""

    view: VehicleView
    vehicle: Vehicle
    trip: Trip | None
    rules: Rules


class Table(Mapping[str, T], Generic[T]):
    """Rows by id. It keeps what each was before the present event, to report or undo changes."""

    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        self.before: dict[str, T | None] = {}
        self._rows: dict[str, T] = {}

    def __getitem__(self, row_id: str) -> T:
        return self._rows[row_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def put(self, row_id: str, value: T | None) -> None:
        self.before.setdefault(row_id, self._rows.get(row_id))
        self.load(row_id, value)

    def load(self, row_id: str, value: T | None) -> None:
        """Set a row without counting it as a change."""
        if value is None:
            self._rows.pop(row_id, None)
        else:
            self._rows[row_id] = value


class OrderTable(Table[Order]):
    """Orders, with the open ones apart so that a round's cost does not grow with history."""

    def __init__(self) -> None:
        super().__init__(Kind.ORDER)
        self.open: dict[str, Order] = {}

    def load(self, row_id: str, value: Order | None) -> None:
        super().load(row_id, value)
        if value is not None and value.is_open:
            self.open[row_id] = value
        else:
            self.open.pop(row_id, None)


class State:
    def __init__(self, changes: Iterable[Change] = ()) -> None:
        self.orders = OrderTable()
        self.vehicles = Table[Vehicle](Kind.VEHICLE)
        self.trips = Table[Trip](Kind.TRIP)
        self.early_news = Table[EarlyNews](Kind.EARLY_NEWS)
        self.replies = Table[Reply](Kind.REPLY)
        self.memories = Table[JsonObject](Kind.MEMORY)
        self.purged = Table[float](Kind.PURGED)
        """By id, when an order was purged, for as long as that is told again."""
        self.idle_views: dict[str, IdleView] = {}
        """Only a short cut, and never stored."""
        self._headers = Table[Header](Kind.HEADER)
        self._paces = Table[Pace](Kind.PACE)
        tables: list[Table[Any]] = [
            self._headers,
            self.orders,
            self.vehicles,
            self.trips,
            self.early_news,
            self.replies,
            self.memories,
            self._paces,
            self.purged,
        ]
        self._tables = {table.kind: table for table in tables}
        self.lay_over(changes)

    def lay_over(self, changes: Iterable[Change]) -> None:
        """Take in stored rows. They do not count as changed."""
        for change in changes:
            self._tables[change.kind].load(change.id, change.value)

    @property
    def header(self) -> Header:
        return self._headers.get("zone") or Header()

    @header.setter
    def header(self, header: Header) -> None:
        self._headers.put("zone", header)

    @property
    def pace(self) -> Pace:
        return self._paces.get("fleet", _NOTHING_LEARNT)

    @pace.setter
    def pace(self, pace: Pace) -> None:
        self._paces.put("fleet", pace)

    @property
    def is_changed(self) -> bool:
        return any(table.before for table in self._tables.values())

    def trip_of(self, vehicle: str) -> Trip:
        return self.trips.get(vehicle) or Trip(vehicle=vehicle)

    def rows(self) -> list[Change]:
        """The whole state, as the changes that would rebuild it."""
        return [
            Change(table.kind, row_id, table[row_id])
            for table in self._tables.values()
            for row_id in sorted(table)
        ]

    def commit(self) -> tuple[Change, ...]:
        changes: list[Change] = []
        for table in self._tables.values():
            for row_id, before in table.before.items():
                if (value := table.get(row_id)) != before:
                    changes.append(Change(table.kind, row_id, value))
            table.before.clear()
        return tuple(changes)

    def roll_back(self) -> None:
        for table in self._tables.values():
            for row_id, before in table.before.items():
                table.load(row_id, before)
            table.before.clear()
