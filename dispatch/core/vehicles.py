"""What a vehicle's reports of its presence and position do."""

from attrs import evolve

from dispatch.core import trips
from dispatch.core.fleet import obstacle_for, view_of
from dispatch.core.lifecycle import VEHICLE_TRANSITIONS, VehicleTrigger
from dispatch.core.limits import check_room
from dispatch.core.sanity import apart_m, check_position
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
from dispatch.model.reasons import ReasonCode
from dispatch.model.vehicles import Sighting, Vehicle, VehicleStatus

# A phone among tall houses can be this far off without having jumped.
_FIX_ERROR_M = 300.0


def handle(turn: Turn, event: PresenceEvent) -> None:
    match event:
        case VehicleOnline():
            _come_online(turn, event)
        case VehiclePosition():
            check_position(turn.rules, event.location)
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
    return evolve(vehicle, location=location, located_at=at, free_at=free_at, doubted=None)


def take_for_offline(turn: Turn, vehicle_id: str) -> None:
    """For one that has fallen silent with no last will. Its next report brings it back."""
    vehicle = turn.vehicle(vehicle_id)
    turn.save(evolve(vehicle, status=VEHICLE_TRANSITIONS[vehicle.status][VehicleTrigger.OFFLINE]))


def rest(turn: Turn, vehicle_id: str) -> None:
    """Keep work that a vehicle turned down from coming straight back to it."""
    rests_until = turn.now + turn.rules.fleet.decline_rest_s
    turn.save(evolve(turn.vehicle(vehicle_id), rests_until=rests_until))


def _come_online(turn: Turn, event: VehicleOnline) -> None:
    check_position(turn.rules, event.location)
    if event.vehicle not in turn.state.vehicles:
        check_room(turn.state.vehicles, turn.rules.limits.vehicles, "vehicles", "vehicle")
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
        departure=None,
    )
    turn.save(vehicle)
    if _has_shrunk(turn, before, vehicle):
        trips.release_all(turn, vehicle.id)
    _keep_within_range(turn, vehicle.id)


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
    fix = Sighting(event.location, event.at)
    if _is_credible(turn, vehicle, fix):
        vehicle = moved_to(turn, vehicle, fix.location, fix.at)
    elif fix.at >= vehicle.located_at:
        vehicle = evolve(vehicle, doubted=fix)
    turn.save(vehicle)
    if event.range_m is not None:
        _keep_within_range(turn, vehicle.id)


def _is_credible(turn: Turn, vehicle: Vehicle, fix: Sighting) -> bool:
    """Whether it could have come from the last known place, or bears out a doubted fix."""
    if fix.location.node or vehicle.location.form != fix.location.form:
        return True
    if _could_drive(turn, Sighting(vehicle.location, vehicle.located_at), fix):
        return True
    doubted = vehicle.doubted
    return doubted is not None and fix.at > doubted.at and _could_drive(turn, doubted, fix)


def _could_drive(turn: Turn, start: Sighting, end: Sighting) -> bool:
    reach_m = (end.at - start.at) * turn.rules.fleet.top_speed_kmh / 3.6 + _FIX_ERROR_M
    return apart_m(turn.rules, start.location, end.location) <= reach_m


def _keep_within_range(turn: Turn, vehicle_id: str) -> None:
    """Give up pickups that the range now reported cannot cover."""
    vehicle = turn.vehicle(vehicle_id)
    if vehicle.range_m is not None and turn.state.trip_of(vehicle_id).stops:
        view = view_of(turn, vehicle)
        obstacle = obstacle_for(turn, view, view.planned)
        if obstacle is not None and obstacle.code == ReasonCode.RANGE:
            trips.release_all(turn, vehicle_id)


def _lose_signal(turn: Turn, event: VehicleOffline) -> None:
    vehicle = turn.vehicle(event.vehicle)
    if len({event.connection, vehicle.connection} - {None}) > 1:
        return  # The last will of an earlier connection.
    # A will bears our time. A report dated after the present shows only that its clock is fast.
    is_outdated = event.at < max(vehicle.status_at, vehicle.located_at) <= turn.now
    if vehicle.give_up_at is None and not is_outdated:
        status = VEHICLE_TRANSITIONS[vehicle.status].get(VehicleTrigger.OFFLINE)
        if status is not None:
            give_up_at = turn.now + turn.rules.fleet.offline_grace_s
            turn.save(evolve(vehicle, status=status, status_at=event.at, give_up_at=give_up_at))


def _change_status(turn: Turn, event: VehicleEvent, trigger: VehicleTrigger) -> bool:
    vehicle = turn.vehicle(event.vehicle)
    status = VEHICLE_TRANSITIONS[vehicle.status].get(trigger)
    if status is None or (event.at < vehicle.status_at and not _reconnects(vehicle, event)):
        return False
    is_same_duty = status is vehicle.status and trigger is VehicleTrigger.REPORT
    status_at = vehicle.status_at if is_same_duty else event.at
    turn.save(evolve(vehicle, status=status, status_at=status_at, give_up_at=None))
    return True


def _reconnects(vehicle: Vehicle, event: VehicleEvent) -> bool:
    """A new connection comes after the old one's will, whatever a slow clock says."""
    return (
        isinstance(event, VehicleOnline)
        and vehicle.status is VehicleStatus.OFFLINE
        and event.connection not in (None, vehicle.connection)
    )
