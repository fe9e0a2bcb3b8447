"""The handling of one event: what its rules may read, change and say."""

from attrs import define, evolve, field

from dispatch.core.state import State
from dispatch.model.notices import Alert, Notice
from dispatch.model.orders import Order
from dispatch.model.rules import Rules
from dispatch.model.vehicles import Vehicle

MAX_WARNINGS = 20


class RefusalError(Exception):
    """The event cannot be true. Whatever it changed is undone, and its sender is told."""

    def __init__(self, field: str | None, code: str, text: str) -> None:
        super().__init__(text)
        self.field = field
        self.code = code
        self.text = text


@define
class Turn:
    state: State
    rules: Rules
    now: float
    notices: list[Notice] = field(factory=list)
    """Told once. Changed orders and trips are announced without being listed here."""
    orders_to_repeat: list[str] = field(factory=list)
    trips_to_repeat: list[str] = field(factory=list)

    def save(self, value: Order | Vehicle) -> None:
        if isinstance(value, Order):
            if not value.is_open and value.end_heard_at is None:
                value = evolve(value, end_heard_at=self.now)
            self.state.orders.put(value.id, value)
        else:
            self.state.vehicles.put(value.id, value)

    def vehicle(self, vehicle_id: str) -> Vehicle:
        if vehicle_id not in self.state.vehicles:
            text = f"vehicle {vehicle_id!r} is unknown; it must send `online` first"
            raise RefusalError("vehicle", "unknown_vehicle", text)
        return self.state.vehicles[vehicle_id]

    def alert(self, code: str, text: str, vehicle: str, *orders: str) -> None:
        self.notices.append(Alert(code=code, text=text, vehicles=(vehicle,), orders=orders))

    def not_after_now(self, at: float) -> float:
        """A sender's clock may run fast, but what it reports has already happened."""
        return min(at, self.now)


def merge_warnings(known: tuple[str, ...], new: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(known + new))[:MAX_WARNINGS]
