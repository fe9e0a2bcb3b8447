"""What a courier's page shows: its own vehicle, trip and bags."""

from dispatch.core.turn import Turn
from dispatch.model.orders import Order, OrderStatus
from dispatch.model.places import Location
from dispatch.model.quantities import JsonObject
from dispatch.model.vehicles import Vehicle, VehicleStatus
from dispatch.wire.encode import plain, trip_payload


def courier_view(turn: Turn, vehicle_id: str) -> JsonObject:
    vehicle, trip = turn.state.vehicles.get(vehicle_id), turn.state.trip_of(vehicle_id)
    stops = plain(trip_payload(trip).stops)
    for data, stop in zip(stops, trip.stops, strict=True):
        data["bags"] = [_bag(turn.state.orders[order]) for order in stop.orders]
        data["on_globe"] = _on_globe(turn, stop.location)
    is_at_stop = vehicle and trip.stops and vehicle.location == trip.stops[0].location
    view: JsonObject = plain(
        {
            "vehicle": vehicle_id,
            "is_on_shift": vehicle is not None and _is_working(turn, vehicle),
            "is_missed": vehicle is not None and vehicle.status is VehicleStatus.OFFLINE,
            "is_paused": turn.state.header.paused or (vehicle is not None and vehicle.paused),
            "capacity": vehicle and vehicle.capacity,
            "usual_capacity": turn.rules.fleet.capacity,
            "profile": vehicle and vehicle.profile,
            "takes_positions": turn.rules.location_form == Location(lat=0, lon=0).form,
            "kitchens": [
                {"id": kitchen.id, "location": kitchen.location}
                for kitchen in turn.rules.kitchens.values()
            ],
            "revision": trip.revision,
            "accepted_revision": trip.accepted_revision or 0,
            "arrived_at_stop": trip.stops[0].id if is_at_stop else None,
            "stops": stops,
        }
    )
    return view


def _is_working(turn: Turn, vehicle: Vehicle) -> bool:
    """Unlike the core's `is_on_shift`, it holds through a loss of signal."""
    has_time_left = vehicle.shift_ends_at is None or turn.now <= vehicle.shift_ends_at
    return vehicle.status is not VehicleStatus.OFF_DUTY and has_time_left


def _bag(order: Order) -> JsonObject:
    return {
        "id": order.id,
        "size": order.size,
        "ready_at": order.ready_at,
        "address": order.address,
        "note": order.note,
        "is_cancelled": order.status is OrderStatus.CANCELLED,
    }


def _on_globe(turn: Turn, location: Location) -> Location | None:
    """A place that a phone's navigation can be sent to."""
    place = turn.rules.travel.point(location)
    return place if place is not None and place.lat is not None else None
