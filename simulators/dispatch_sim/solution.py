"""Writing a day as the three files that Grubhub's evaluator reads."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from dispatch.errors import InputError, RunError
from dispatch.model.trips import HANDOVERS, StopKind
from dispatch_sim.days.day import Day, placing_time, ready_time
from dispatch_sim.summary import handovers
from dispatch_sim.vehicle import SimVehicle

_Row = Sequence[str | float]
_START = "0"


def prepare_folder(folder: Path) -> None:
    """Fail before a long run rather than after it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--solution {folder}: it cannot be a folder: {error.strerror}") from None


def write_solution(folder: Path, day: Day, vehicles: Collection[SimVehicle]) -> None:
    if any(drive.stop.kind in HANDOVERS for each in vehicles for drive in each.drives):
        raise RunError("--solution: this format cannot hold a handover between vehicles")
    files = {
        "assignments": ("assignment_time pickup_time courier orders", _assignments(vehicles)),
        "orders": (
            "order placement_time ready_time pickup_time dropoff_time courier",
            _orders(day, vehicles),
        ),
        "couriers": ("courier departure_time origin destination", _moves(vehicles)),
    }
    for name, (heading, rows) in files.items():
        lines = [heading, *(" ".join(_cell(cell, day) for cell in row) for row in rows)]
        path = folder / f"solution_info_{name}.txt"
        try:
            path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        except OSError as error:
            raise RunError(f"cannot write {path}: {error.strerror}") from None


def _assignments(vehicles: Iterable[SimVehicle]) -> Iterator[_Row]:
    """Each bundle is listed in the sequence in which it was dropped off."""
    for vehicle in vehicles:
        dropoffs = handovers([vehicle], StopKind.DROPOFF)
        place = {each.stop.orders[0]: index for index, each in enumerate(dropoffs)}
        for pickup in handovers([vehicle], StopKind.PICKUP):
            bundle = sorted(place.keys() & pickup.stop.orders, key=place.__getitem__)
            if bundle:
                yield pickup.known_at, pickup.at, vehicle.id, *bundle


def _orders(day: Day, vehicles: Iterable[SimVehicle]) -> Iterator[_Row]:
    orders = day.wanted_orders()
    for vehicle in vehicles:
        pickups = handovers([vehicle], StopKind.PICKUP)
        picked_up_at = {order: each.at for each in pickups for order in each.stop.orders}
        for dropoff in handovers([vehicle], StopKind.DROPOFF):
            if order := orders.get(dropoff.stop.orders[0]):
                times = placing_time(order), ready_time(order), picked_up_at[order.id], dropoff.at
                yield order.id, *times, vehicle.id


def _moves(vehicles: Iterable[SimVehicle]) -> Iterator[_Row]:
    for vehicle in vehicles:
        origin = _START
        for drive in vehicle.drives:
            stop = drive.stop
            destination = stop.orders[0] if stop.kind is StopKind.DROPOFF else stop.kitchen
            if destination is None:
                raise RunError("this format cannot hold a move to a place that is not a kitchen")
            if destination != origin:
                yield vehicle.id, drive.left_at, origin, destination
            origin = destination


def _cell(value: str | float, day: Day) -> str:
    if not isinstance(value, str):
        return f"{round((value - day.midnight) / 60, 4):.10g}"
    if len(value.split()) != 1:
        raise RunError(f"this format cannot hold an id with a space, such as {value!r}")
    return value
