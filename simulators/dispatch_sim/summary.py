"""A day's figures, from what its vehicles really did."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from statistics import fmean
from typing import Any

import msgspec
from attrs import frozen

from dispatch.logs import printable
from dispatch.model.events import OrderPlaced
from dispatch.model.orders import wait_starts_at
from dispatch.model.rules import Rules
from dispatch.model.trips import StopKind
from dispatch.model.waits import Waits, floor_s
from dispatch_sim.days.day import Day, placing_time, ready_time
from dispatch_sim.vehicle import Handover, SimVehicle

_MOST_NAMED = 10


@frozen(kw_only=True)
class Work:
    """What a fleet did, in a simulation or on the road."""

    delivered_at: Mapping[str, float]
    bundles: Sequence[int]
    driving_s: float

    @classmethod
    def of(cls, vehicles: Collection[SimVehicle]) -> "Work":
        dropoffs = handovers(vehicles, StopKind.DROPOFF)
        return cls(
            delivered_at={each.stop.orders[0]: each.at for each in dropoffs},
            bundles=[len(each.stop.orders) for each in handovers(vehicles, StopKind.PICKUP)],
            driving_s=sum(d.arrives_at - d.left_at for each in vehicles for d in each.drives),
        )


@frozen(kw_only=True)
class Summary:
    strategy: str | None
    """None in a live run, where the daemon chooses."""
    orders: int
    delivered: int
    undelivered: tuple[str, ...]
    cancelled: tuple[str, ...] = ()
    wait_min: Waits | None
    floor_min: Waits | None
    """The waits with a vehicle standing by for each order, which no dispatcher can beat."""
    driving_min_per_order: float | None
    mean_bundle: float | None


def summarise(
    day: Day, vehicles: Collection[SimVehicle], rules: Rules, strategy: str | None = None
) -> Summary:
    return summarise_work(day, Work.of(vehicles), rules, strategy)


def summarise_work(day: Day, work: Work, rules: Rules, strategy: str | None) -> Summary:
    waits = waits_s(day, work)
    wanted = day.wanted_orders()
    floors = (_floor_s(order, rules) for order in wanted.values())
    return Summary(
        strategy=strategy,
        orders=len(day.orders),
        delivered=len(waits),
        undelivered=tuple(order for order in wanted if order not in waits),
        cancelled=tuple(order.id for order in day.orders if order.id not in wanted),
        wait_min=Waits.of(waits.values()),
        floor_min=Waits.of(floor for floor in floors if floor is not None),
        driving_min_per_order=round(work.driving_s / 60 / len(waits), 2) if waits else None,
        mean_bundle=round(fmean(work.bundles), 2) if work.bundles else None,
    )


def waits_s(day: Day, work: Work) -> dict[str, float]:
    """The wait of each delivered order, by id. A cancelled one counts under no strategy."""
    return {
        name: work.delivered_at[name] - wait_starts_at(placing_time(order), ready_time(order))
        for name, order in day.wanted_orders().items()
        if name in work.delivered_at
    }


def handovers(vehicles: Iterable[SimVehicle], kind: StopKind) -> list[Handover]:
    return [each for vehicle in vehicles for each in vehicle.handovers if each.stop.kind is kind]


def render_json(summary: Summary) -> str:
    fields: dict[str, Any] = msgspec.to_builtins(summary)
    if not summary.cancelled:
        del fields["cancelled"]
    return msgspec.json.encode(fields).decode()


def render(summary: Summary) -> str:
    rows = [("Strategy", summary.strategy)] if summary.strategy else []
    rows.append(("Delivered", f"{summary.delivered} of {summary.orders} orders"))
    if summary.cancelled:
        rows.append(("Cancelled", _some_of(summary.cancelled)))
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


def _floor_s(order: OrderPlaced, rules: Rules) -> float | None:
    """An order that names no kitchen might have had the best."""
    placed_at = placing_time(order)
    floors = (
        floor_s(
            rules, each.id, order.location, placed_at, order.ready_at or placed_at + each.prep_s
        )
        for each in rules.kitchens.values()
        if order.kitchen in (None, each.id)
    )
    return min(floors, default=None)


def _beside_floor(minutes: float, floor: float) -> str:
    return f"{minutes:.1f} min (floor {floor:.1f})"


def _some_of(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(ids[:_MOST_NAMED]) + more
