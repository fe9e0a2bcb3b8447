"""PyVRP and VROOM, each given a batch in its own terms, on one thread."""

import warnings
from itertools import permutations, takewhile

import pyvrp
import pyvrp.stop
import vroom

from benchmarks.peers import Batch

_PYVRP_ITERATIONS = 150
_VROOM_EXPLORATION = 1
_END_OF_DAY = 5000


def solve_with_pyvrp(batch: Batch) -> dict[int, list[int]] | None:
    """Several trips a vehicle are reloads at the depot, and ready times are release times."""
    model = pyvrp.Model()
    places = [model.add_location(0, 0) for _ in batch.driving]
    kitchen = model.add_depot(places[0])
    for free in batch.free:
        model.add_vehicle_type(1, batch.capacity, tw_early=free, reload_depots=[kitchen])
    for place, ready, latest in zip(places[1:], batch.ready, batch.latest_arrival, strict=True):
        model.add_client(
            place, delivery=1, service_duration=batch.dropoff, release_time=ready, tw_late=latest
        )
    for a, b in permutations(range(len(places)), 2):
        model.add_edge(places[a], places[b], int(batch.driving[a, b]), int(batch.durations[a, b]))
    with warnings.catch_warnings(action="ignore"):  # It warns of deadlines that it cannot meet.
        stop = pyvrp.stop.MaxIterations(_PYVRP_ITERATIONS)
        result = model.solve(stop, display=False, collect_stats=False)
    if not result.is_feasible():
        return None
    trips = {}
    for route in result.best.routes():
        doors = [visit for visit in route.schedule() if visit.is_client()]
        trips[route.vehicle_type()] = [door.idx for door in doors if door.trip == doors[0].trip]
    return trips


def solve_with_vroom(batch: Batch) -> dict[int, list[int]] | None:
    """Each order is a shipment from the kitchen, whose pickup window opens when it is ready."""
    problem = vroom.Input()
    problem.set_durations_matrix("car", batch.durations.astype("uint32"))
    problem.set_costs_matrix("car", batch.driving.astype("uint32"))
    for index, free in enumerate(batch.free):
        shift = vroom.TimeWindow(free, _END_OF_DAY)
        vehicle = vroom.Vehicle(index, start=0, end=0, capacity=[batch.capacity], time_window=shift)
        problem.add_vehicle(vehicle)
    for place, (ready, latest) in enumerate(zip(batch.ready, batch.latest_arrival, strict=True), 1):
        cooked, in_time = [vroom.TimeWindow(ready, _END_OF_DAY)], [vroom.TimeWindow(0, latest)]
        problem.add_shipment(
            vroom.ShipmentStep(place, 0, time_windows=cooked),
            vroom.ShipmentStep(place, place, default_service=batch.dropoff, time_windows=in_time),
            amount=vroom.Amount([1]),
        )
    solution = problem.solve(exploration_level=_VROOM_EXPLORATION, nb_threads=1).to_dict()
    if solution["unassigned"]:
        return None
    return {route["vehicle"]: _first_trip(route["steps"]) for route in solution["routes"]}


def _first_trip(steps: list[dict[str, int | str]]) -> list[int]:
    visits = [(step["type"], int(step["id"]) - 1) for step in steps if "id" in step]
    loaded = {order for _, order in takewhile(lambda visit: visit[0] == "pickup", visits)}
    return [order for kind, order in visits if kind == "delivery" and order in loaded]
