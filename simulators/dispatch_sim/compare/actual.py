"""What really happened on a journal's day, measured as a replay is."""

from collections import defaultdict

from dispatch.history.day import History
from dispatch.history.duties import Duty
from dispatch.model.orders import OrderStatus
from dispatch.model.rules import Rules
from dispatch.model.trips import StopKind
from dispatch_sim.days.replay import named_orders
from dispatch_sim.summary import Work
from dispatch_sim.vehicle import Drive


def actual_drives(history: History, rules: Rules) -> dict[str, list[Drive]]:
    """No vehicle reports leaving, so the way to each stop takes what the travel model says."""
    drives: dict[str, list[Drive]] = defaultdict(list)
    duties: dict[str, list[Duty]] = defaultdict(list)
    for duty in history.duties:
        duties[duty.vehicle.id].append(duty)
    for visit in history.visits:
        earlier, stop = drives[visit.vehicle], visit.stop
        arrived_at = visit.arrived_at or visit.done_at
        begun = [duty for duty in duties[visit.vehicle] if duty.starts_at <= arrived_at]
        origin = earlier[-1].stop.location if earlier else stop.location
        if begun and not (earlier and earlier[-1].arrives_at >= begun[-1].starts_at):
            origin = begun[-1].vehicle.location
        profile = begun[-1].vehicle.profile if begun else None
        way_s = rules.travel.seconds(origin, stop.location, profile)
        earlier.append(Drive(origin, stop, arrived_at - way_s, arrived_at))
    return drives


def actual_work(history: History, drives: dict[str, list[Drive]]) -> Work:
    finals = {name: order.last for name, order in named_orders(history).items()}
    pickups = (v for v in history.visits if v.stop.kind is StopKind.PICKUP and not v.failure)
    return Work(
        delivered_at={
            name: order.ended_at
            for name, order in finals.items()
            if order.status is OrderStatus.DELIVERED and order.ended_at is not None
        },
        bundles=[len(visit.stop.orders) for visit in pickups if visit.stop.orders],
        driving_s=sum(d.arrives_at - d.left_at for each in drives.values() for d in each),
    )
