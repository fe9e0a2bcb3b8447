"""Which station's idle vehicle collects a trip. A station is a place where vehicles stand.

The algorithm must go on seeing a station after its last vehicle has left. So the stations are
remembered for as long as vehicles only leave, which is the run that the guarantee covers.
"""

from collections.abc import Iterator, Mapping, Sequence

import msgspec

from dispatch.api import JsonObject, Location, Route, Snapshot, VehicleView, deliver
from dispatch_strategies.homing import AS_GOOD_AS_THERE_S
from dispatch_strategies.pipeline.assumptions import common_caveats
from dispatch_strategies.sd.survey import Survey


class SdAssigner:
    def __init__(self) -> None:
        self._survey = Survey()

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(snapshot)
        yield "the guarantee for the choice of vehicle assumes that none becomes idle again"

    def assign(
        self,
        routes: Sequence[Route],
        vehicles: Sequence[VehicleView],
        snapshot: Snapshot,
        memory: JsonObject,
    ) -> dict[str, Route]:
        if not (routes and vehicles):
            return {}
        station_of = _stations(vehicles, snapshot, memory)
        stations = list(dict.fromkeys(station_of[vehicle] for vehicle in sorted(station_of)))
        longest_idle_first = sorted(vehicles, key=lambda vehicle: vehicle.free_at)
        assigned: dict[str, Route] = {}
        for route in routes:
            able: dict[Location, str] = {}
            for vehicle in longest_idle_first:
                is_needed = vehicle.id not in assigned and station_of[vehicle.id] not in able
                if is_needed and not snapshot.obstacle(vehicle, deliver(route)):
                    able[station_of[vehicle.id]] = vehicle.id
            if able:
                kitchen = snapshot.kitchens[route[0].kitchen].location
                is_free = [station in able for station in stations]
                site = self._survey.choose(kitchen, stations, is_free, snapshot.travel)
                assigned[able[stations[site]]] = route
        return assigned


def _stations(
    idle: Sequence[VehicleView], snapshot: Snapshot, memory: JsonObject
) -> Mapping[str, Location]:
    """By vehicle, where it stood when this run began. One that is idle elsewhere begins a run."""
    known = msgspec.convert(memory, dict[str, Location])
    travel = snapshot.travel
    # A reload may have brought another map.
    is_on_map = all(
        place.form == idle[0].location.form and not travel.objection(place)
        for place in known.values()
    )
    if is_on_map and all(
        vehicle.id in known
        and travel.seconds(vehicle.location, known[vehicle.id]) <= AS_GOOD_AS_THERE_S
        for vehicle in idle
    ):
        return known
    known = {vehicle.id: vehicle.location for vehicle in idle}
    memory.clear()
    memory |= msgspec.to_builtins(known)
    return known
