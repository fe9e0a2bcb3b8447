"""A day's figures, from what its vehicles really did."""

import math
from collections.abc import Collection, Iterable, Sequence
from statistics import fmean

from attrs import frozen

from dispatch.logs import printable
from dispatch.model.events import OrderPlaced
from dispatch.model.rules import Rules
from dispatch.model.trips import StopKind
from dispatch_sim.days.day import Day, ready_time
from dispatch_sim.vehicle import Handover, SimVehicle

_MOST_NAMED = 10


@frozen
class Waits:
    """In minutes. p90 is the wait that nine orders in ten do not exceed."""

    mean: float
    p90: float
    worst: float

    @classmethod
    def of(cls, seconds: Iterable[float]) -> "Waits | None":
        minutes = sorted(each / 60 for each in seconds)
        if not minutes:
            return None
        p90 = minutes[math.ceil(0.9 * len(minutes)) - 1]
        return cls(round(fmean(minutes), 3), round(p90, 3), round(minutes[-1], 3))


@frozen(kw_only=True)
class Summary:
    strategy: str | None
    """None in a live run, where the daemon chooses."""
    orders: int
    delivered: int
    undelivered: tuple[str, ...]
    wait_min: Waits | None
    floor_min: Waits | None
    """The waits with a vehicle standing by for each order, which no dispatcher can beat."""
    driving_min_per_order: float | None
    mean_bundle: float | None


def summarise(
    day: Day, vehicles: Collection[SimVehicle], rules: Rules, strategy: str | None = None
) -> Summary:
    waits = waits_s(day, vehicles)
    bundles = [len(each.stop.orders) for each in handovers(vehicles, StopKind.PICKUP)]
    driving_s = sum(d.arrives_at - d.left_at for vehicle in vehicles for d in vehicle.drives)
    return Summary(
        strategy=strategy,
        orders=len(day.orders),
        delivered=len(waits),
        undelivered=tuple(order.id for order in day.orders if order.id not in waits),
        wait_min=Waits.of(waits.values()),
        floor_min=Waits.of(
            _floor_s(order, rules) for order in day.orders if order.kitchen in rules.kitchens
        ),
        driving_min_per_order=round(driving_s / 60 / len(waits), 2) if waits else None,
        mean_bundle=round(fmean(bundles), 2) if bundles else None,
    )


def waits_s(day: Day, vehicles: Iterable[SimVehicle]) -> dict[str, float]:
    """The wait of each delivered order, by id."""
    delivered_at = {each.stop.orders[0]: each.at for each in handovers(vehicles, StopKind.DROPOFF)}
    return {o.id: delivered_at[o.id] - o.at for o in day.orders if o.id in delivered_at}


def handovers(vehicles: Iterable[SimVehicle], kind: StopKind) -> list[Handover]:
    return [each for vehicle in vehicles for each in vehicle.handovers if each.stop.kind is kind]


def render(summary: Summary) -> str:
    rows = [("Strategy", summary.strategy)] if summary.strategy else []
    rows.append(("Delivered", f"{summary.delivered} of {summary.orders} orders"))
    if summary.undelivered:
        rows.append(("Undelivered", _some_of(summary.undelivered)))
    if (waits := summary.wait_min) and (floors := summary.floor_min):
        rows += [
            ("Mean wait", _beside_floor(waits.mean, floors.mean)),
            ("p90 wait", _beside_floor(waits.p90, floors.p90)),
            ("Worst wait", _beside_floor(waits.worst, floors.worst)),
            ("Driving", f"{summary.driving_min_per_order:.1f} min an order"),
            ("Bundle size", f"{summary.mean_bundle or 0:.2f} orders a pickup"),
        ]
    return "\n".join(f"{name:<12} {printable(value)}" for name, value in rows)


def _floor_s(order: OrderPlaced, rules: Rules) -> float:
    kitchen = rules.kitchens[order.kitchen or ""]
    service_s = (rules.fleet.pickup_s + rules.fleet.dropoff_s) / 2
    cooking_s = max(ready_time(order) - order.at, 0)
    return cooking_s + service_s + rules.travel.seconds(kitchen.location, order.location)


def _beside_floor(minutes: float, floor: float) -> str:
    return f"{minutes:.1f} min (floor {floor:.1f})"


def _some_of(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(ids[:_MOST_NAMED]) + more
