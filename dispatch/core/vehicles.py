"""What a vehicle's reports of its presence and position do."""

from attrs import evolve

from dispatch.core import trips
from dispatch.core.lifecycle import VEHICLE_TRANSITIONS, VehicleTrigger
from dispatch.core.sanity import check_location
from dispatch.core.turn import Turn, merge_warnings
from dispatch.model.events import (
    PresenceEvent,
    VehicleEvent,
    VehicleOffDuty,
    VehicleOffline,
    VehicleOnline,
    VehiclePosition,
)
from dispatch.model.notices import VehicleWarnings
from dispatch.model.places import Location
from dispatch.model.vehicles import Vehicle, VehicleStatus


def handle(turn: Turn, event: PresenceEvent) -> None:
    match event:
        case VehicleOnline():
            _come_online(turn, event)
        case VehiclePosition():
            check_location(turn.rules, event.location)
            note_sign_of_life(turn, event)
            _report_position(turn, event)
        case VehicleOffline():
            _lose_signal(turn, event)
        case VehicleOffDuty():
            if _change_status(turn, event, VehicleTrigger.OFF_DUTY):
                trips.release_all(turn, event.vehicle)


def note_sign_of_life(turn: Turn, event: VehicleEvent) -> None:
    _change_status(turn, event, VehicleTrigger.REPORT)


def note_warnings(turn: Turn, event: VehicleEvent) -> None:
    """Tell of each unknown field once, since a vehicle may repeat it every second."""
    vehicle = turn.vehicle(event.vehicle)
    warnings = merge_warnings(vehicle.warnings, event.warnings)
    if warnings != vehicle.warnings:
        turn.save(evolve(vehicle, warnings=warnings))
        turn.notices.append(VehicleWarnings(vehicle=vehicle.id, warnings=warnings))


def moved_to(turn: Turn, vehicle: Vehicle, location: Location, at: float) -> Vehicle:
    """The vehicle after a fix taken at `at`, unless a newer one is known."""
    if at < vehicle.located_at:
        return vehicle
    free_at = vehicle.free_at
    if location != vehicle.location:
        free_at = turn.not_after_now(at)
    return evolve(vehicle, location=location, located_at=at, free_at=free_at)


def rest(turn: Turn, vehicle_id: str) -> None:
    """Keep work that a vehicle turned down from coming straight back to it."""
    rests_until = turn.now + turn.rules.fleet.decline_rest_s
    turn.save(evolve(turn.vehicle(vehicle_id), rests_until=rests_until))


def _come_online(turn: Turn, event: VehicleOnline) -> None:
    check_location(turn.rules, event.location)
    if event.vehicle not in turn.state.vehicles:
        turn.save(_newcomer(turn, event))
    before = turn.vehicle(event.vehicle)
    turn.trips_to_repeat.append(event.vehicle)
    if not _change_status(turn, event, VehicleTrigger.ONLINE):
        return
    vehicle = evolve(
        moved_to(turn, turn.vehicle(event.vehicle), event.location, event.at),
        connection=event.connection,
        capacity=event.capacity,
        range_m=event.range_m,
        shift_ends_at=event.shift_ends_at,
        profile=event.profile,
        warnings=(),
    )
    turn.save(vehicle)
    if _has_shrunk(turn, before, vehicle):
        trips.release_all(turn, vehicle.id)


def _newcomer(turn: Turn, event: VehicleOnline) -> Vehicle:
    return Vehicle(
        id=event.vehicle,
        status_at=event.at,
        location=event.location,
        located_at=event.at,
        free_at=turn.not_after_now(event.at),
    )


def _has_shrunk(turn: Turn, before: Vehicle, after: Vehicle) -> bool:
    """Whether pickups that were planned for the vehicle may now be beyond it."""
    default, never = turn.rules.fleet.capacity, float("inf")
    smaller = (after.capacity or default) < (before.capacity or default)
    return smaller or (after.shift_ends_at or never) < (before.shift_ends_at or never)


def _report_position(turn: Turn, event: VehiclePosition) -> None:
    vehicle = turn.vehicle(event.vehicle)
    if event.range_m is not None and event.at >= vehicle.located_at:
        vehicle = evolve(vehicle, range_m=event.range_m)
    turn.save(moved_to(turn, vehicle, event.location, event.at))


def _lose_signal(turn: Turn, event: VehicleOffline) -> None:
    vehicle = turn.vehicle(event.vehicle)
    from_old_connection = len({event.connection, vehicle.connection} - {None}) > 1
    if not from_old_connection and event.at >= vehicle.located_at:
        _change_status(turn, event, VehicleTrigger.OFFLINE)


def _change_status(turn: Turn, event: VehicleEvent, trigger: VehicleTrigger) -> bool:
    vehicle = turn.vehicle(event.vehicle)
    status = VEHICLE_TRANSITIONS[vehicle.status].get(trigger)
    if status is None or event.at < vehicle.status_at:
        return False
    give_up_at = None
    if status is VehicleStatus.OFFLINE:
        give_up_at = turn.now + turn.rules.fleet.offline_grace_s
    turn.save(evolve(vehicle, status=status, status_at=event.at, give_up_at=give_up_at))
    return True
