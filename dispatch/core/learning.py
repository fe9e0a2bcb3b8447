"""Learning the fleet's pace from the times of its reports.

Only a leg that a vehicle had no reason to dawdle on is timed: from one served stop straight to
the next, with the food there ready.
"""

from attrs import evolve

from dispatch.core.turn import Turn
from dispatch.model.events import StopArrived, StopCompleted
from dispatch.model.pace import Estimate
from dispatch.model.rules import Rules
from dispatch.model.timing import half_service_s
from dispatch.model.trips import Stop, StopKind, Trip
from dispatch.model.vehicles import Sighting, Vehicle

# The config counts as ten minutes of driving and two stops. Traffic changes, so memory is short.
_CONFIGURED_SLOWNESS = Estimate(1.0, 600.0)
_DRIVING_MEMORY_S = 7200.0
_CONFIGURED_STOPS = 2.0
_STOPS_MEMORY = 20.0

# Beyond these limits a courier has more likely tapped early or late than been fast or slow.
_WIDEST_RATIO = 4.0
_LONGEST_SERVICE_S = 1200.0
_SHORTEST_LEG_S = 60.0
_MESSAGE_DELAY_S = 5.0


def observe(turn: Turn, configured: Rules, event: StopArrived | StopCompleted) -> None:
    """Call it before the report is handled, while its stop still heads the trip."""
    trip = turn.state.trip_of(event.vehicle)
    if not (configured.fleet.learn_pace and trip.stops and trip.stops[0].id == event.stop):
        return
    vehicle, stop = turn.vehicle(event.vehicle), trip.stops[0]
    half_s = half_service_s(turn.rules.fleet, stop)
    if isinstance(event, StopArrived):
        if vehicle.departure is not None:
            is_timed = _time_leg(turn, configured, vehicle, trip, event.at)
            arrival = Sighting(stop.location, event.at) if is_timed else None
            turn.save(evolve(vehicle, departure=None, arrival=arrival))
        return
    if vehicle.arrival is not None and vehicle.arrival.location == stop.location:
        if (stop.not_before or 0) <= vehicle.arrival.at:
            _time_service(turn, configured, stop, 2 * (event.at - vehicle.arrival.at))
    else:
        _time_leg(turn, configured, vehicle, trip, event.at - half_s)
    departure = Sighting(stop.location, event.at + half_s) if stop.orders else None
    turn.save(evolve(vehicle, departure=departure, arrival=None))


def _time_leg(
    turn: Turn, configured: Rules, vehicle: Vehicle, trip: Trip, arrived_at: float
) -> bool:
    """Learn from the way to the first stop, and return whether it could be trusted."""
    left, stop = vehicle.departure, trip.stops[0]
    if left is None or not stop.orders or trip.heading_since > left.at + _MESSAGE_DELAY_S:
        return False
    if (stop.not_before or 0) > left.at or configured.travel.trouble():
        return False
    expected_s = configured.travel.seconds(left.location, stop.location, vehicle.profile)
    ratio = (arrived_at - left.at) / max(expected_s, 1)
    if expected_s < _SHORTEST_LEG_S or not 1 / _WIDEST_RATIO <= ratio <= _WIDEST_RATIO:
        return False
    pace, profile = turn.state.pace, vehicle.profile or ""
    known = pace.slowness.get(profile, _CONFIGURED_SLOWNESS)
    learnt = known.with_sample(ratio, expected_s, _DRIVING_MEMORY_S)
    turn.state.pace = evolve(pace, slowness={**pace.slowness, profile: learnt})
    return True


def _time_service(turn: Turn, configured: Rules, stop: Stop, service_s: float) -> None:
    def learnt(known: Estimate | None, configured_s: float) -> Estimate:
        known = known or Estimate(configured_s, _CONFIGURED_STOPS)
        return known.with_sample(service_s, 1, _STOPS_MEMORY)

    pace, fleet = turn.state.pace, configured.fleet
    if not 0 <= service_s <= _LONGEST_SERVICE_S:
        return
    if stop.kind is StopKind.DROPOFF:
        turn.state.pace = evolve(pace, dropoff_s=learnt(pace.dropoff_s, fleet.dropoff_s))
    elif stop.kind is StopKind.PICKUP:
        turn.state.pace = evolve(pace, pickup_s=learnt(pace.pickup_s, fleet.pickup_s))
