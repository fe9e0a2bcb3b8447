"""Who can be given work, from where and when; and the snapshot that shows it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType

from dispatch.core.state import IdleView
from dispatch.core.turn import Turn
from dispatch.model.orders import Order, urgency
from dispatch.model.plans import Step
from dispatch.model.reasons import Reason
from dispatch.model.snapshot import Snapshot
from dispatch.model.stops import step_for
from dispatch.model.timing import Timing, length_m, timetable
from dispatch.model.trips import HANDOVERS, LOADING, UNLOADING, Stop, StopKind, Trip
from dispatch.model.vehicles import Vehicle, VehicleStatus, VehicleView


def snapshot_of(turn: Turn, orders: Mapping[str, Order]) -> Snapshot:
    """Everything is sorted, so that a recovered zone shows what the live one would have."""
    vehicles = turn.state.vehicles
    views = dict(_views(turn, (vehicles[name] for name in sorted(vehicles))))
    objection = turn.rules.travel.objection
    waiting = (o for o in orders.values() if o.vehicle is None and not objection(o.location))
    return Snapshot(
        now=turn.now,
        rules=turn.rules,
        orders=MappingProxyType(orders),
        waiting=tuple(sorted(waiting, key=urgency)),
        vehicles=MappingProxyType(views),
    )


def _views(turn: Turn, vehicles: Iterable[Vehicle]) -> Iterator[tuple[str, VehicleView]]:
    """An idle vehicle's view does not change with time, and a city has hundreds of them."""
    known, trips = turn.state.idle_views, dict(turn.state.trips)
    for vehicle in vehicles:
        if not is_available(turn, vehicle):
            continue
        trip, idle = trips.get(vehicle.id), known.get(vehicle.id)
        if idle and idle.vehicle is vehicle and idle.trip is trip and idle.rules is turn.rules:
            yield vehicle.id, idle.view
            continue
        view = view_of(turn, vehicle)
        if not (trip and trip.stops):
            known[vehicle.id] = IdleView(view, vehicle, trip, turn.rules)
        yield vehicle.id, view


def obstacle_for(turn: Turn, view: VehicleView, steps: Sequence[Step]) -> Reason | None:
    """Judge steps as a plan's would be, without the cost of a whole snapshot."""
    orders = turn.state.orders
    present = Snapshot(now=turn.now, rules=turn.rules, orders=orders, waiting=(), vehicles={})
    return present.obstacle(view, steps)


def is_on_shift(turn: Turn, vehicle: Vehicle) -> bool:
    return (
        vehicle.status is VehicleStatus.ONLINE
        and (vehicle.shift_ends_at is None or turn.now <= vehicle.shift_ends_at)
        # It may have last reported under a config with another kind of map.
        and vehicle.location.form == turn.rules.location_form
    )


def is_available(turn: Turn, vehicle: Vehicle) -> bool:
    return (
        is_on_shift(turn, vehicle)
        and not (vehicle.paused or turn.state.header.paused)
        and (vehicle.rests_until is None or vehicle.rests_until <= turn.now)
    )


def trip_timings(turn: Turn, trip: Trip) -> list[Timing]:
    vehicle = turn.state.vehicles[trip.vehicle]
    return list(
        timetable(
            turn.rules,
            trip.stops,
            location=vehicle.location,
            free_at=vehicle.free_at,
            profile=vehicle.profile,
            now=turn.now,
            heading_since=trip.heading_since,
        )
    )


def view_of(turn: Turn, vehicle: Vehicle) -> VehicleView:
    trip = turn.state.trip_of(vehicle.id)
    fixed = committed_count(turn, trip.stops)
    places = [vehicle.location, *(stop.location for stop in trip.stops[: max(fixed, 1)])]
    free_at, range_m = vehicle.free_at, vehicle.range_m
    if trip.stops:
        timings = trip_timings(turn, trip)
        free_at = timings[fixed - 1].leaves_at if fixed else timings[0].arrives_at
    if range_m is not None:
        range_m -= length_m(turn.rules, places, vehicle.profile)
    return VehicleView(
        id=vehicle.id,
        capacity=vehicle.capacity or turn.rules.fleet.capacity,
        location=places[-1],
        free_at=free_at,
        range_m=range_m,
        shift_ends_at=vehicle.shift_ends_at,
        profile=vehicle.profile,
        committed=trip.stops[:fixed],
        planned=tuple(map(step_for, trip.stops[fixed:])),
        last_stop=vehicle.last_stop,
        revision=trip.revision,
    )


def committed_count(turn: Turn, stops: Sequence[Stop]) -> int:
    """How many of the first stops no plan may change.

    They are a move under way, and all up to the point where the vehicle has unloaded what it
    carries, what a person gave it and what it shares with another, and is empty again.
    """
    count = 1 if stops and stops[0].kind is StopKind.MOVE else 0
    to_be_loaded: set[str] = set()
    must_include = False
    for position, stop in enumerate(stops, 1):
        if stop.kind in LOADING:
            to_be_loaded.update(stop.orders)
            must_include |= any(turn.state.orders[order].pinned for order in stop.orders)
        elif stop.kind is StopKind.RETURN or not to_be_loaded.issuperset(stop.orders):
            must_include = True
        must_include |= stop.kind in HANDOVERS
        if stop.kind in UNLOADING:
            to_be_loaded.difference_update(stop.orders)
        if must_include and not to_be_loaded:
            count, must_include = position, False
    return count
