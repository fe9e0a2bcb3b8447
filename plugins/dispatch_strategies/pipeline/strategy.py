"""Each round, waiting orders are batched, batches routed, and routes given to idle vehicles."""

from collections.abc import Sequence

from attrs import frozen

from dispatch.api import (
    Assigner,
    Batcher,
    JsonObject,
    Order,
    Plan,
    Route,
    Router,
    Snapshot,
    VehicleView,
    deliver,
    part,
)
from dispatch_strategies.homing import AS_GOOD_AS_THERE_S, HomingOptions, home_of, ways_home


@frozen(kw_only=True)
class PipelineOptions(HomingOptions):
    batcher: Batcher = part("shelf")
    router: Router = part("least-wait")
    assigner: Assigner = part("nearest")


@frozen
class Pipeline:
    options: PipelineOptions

    def plan(self, snapshot: Snapshot) -> Plan:
        batcher, assigner = self.options.batcher, self.options.assigner
        homeward = ways_home(snapshot, home_of(snapshot, self.options))
        fleet = list(snapshot.vehicles.values())
        # A route is final once given, so a vehicle gets none while it has a move to make.
        idle = [
            v for v in fleet if v.is_idle and v.id not in homeward and _has_arrived(v, snapshot)
        ]
        capacity = max((vehicle.capacity for vehicle in idle or fleet), default=1)
        memory: JsonObject = {}

        servable = [order for order in snapshot.waiting if _anyone_can([order], fleet, snapshot)]
        notes = _notes_of(batcher, "batcher", snapshot, memory)
        batching = batcher.batch(servable, capacity, snapshot, notes)
        routes = self._routes(batching.batches, capacity, idle, snapshot) if idle else []
        notes = _notes_of(assigner, "assigner", snapshot, memory)
        assigned = assigner.assign(routes, idle, snapshot, notes)

        trips = {vehicle: deliver(route) for vehicle, route in assigned.items()}
        return Plan(
            trips=homeward | trips,
            held=batching.held,
            wake_at=batching.wake_at,
            memory={key: notes for key, notes in memory.items() if notes},
        )

    def _routes(
        self,
        batches: Sequence[Sequence[Order]],
        capacity: int,
        idle: Sequence[VehicleView],
        snapshot: Snapshot,
    ) -> list[Route]:
        router = self.options.router
        routes = (route for batch in batches for route in router.route(batch, capacity, snapshot))
        return [piece for route in routes for piece in _within_reach(route, idle, snapshot)]


def _has_arrived(vehicle: VehicleView, snapshot: Snapshot) -> bool:
    return not vehicle.committed or vehicle.free_at <= snapshot.now + AS_GOOD_AS_THERE_S


def _anyone_can(route: Route, vehicles: Sequence[VehicleView], snapshot: Snapshot) -> bool:
    return any(not snapshot.obstacle(vehicle, deliver(route)) for vehicle in vehicles)


def _within_reach(route: Route, idle: Sequence[VehicleView], snapshot: Snapshot) -> list[Route]:
    """Routers know nothing of range or shifts, so halve a route until someone can drive it."""
    if len(route) < 2 or _anyone_can(route, idle, snapshot):
        return [route] if route else []
    halves = route[: len(route) // 2], route[len(route) // 2 :]
    return [piece for half in halves for piece in _within_reach(half, idle, snapshot)]


def _notes_of(owner: object, role: str, snapshot: Snapshot, memory: JsonObject) -> JsonObject:
    """A part's own corner of the memory. One that replaces it on a reload starts afresh."""
    key = f"{role}:{type(owner).__name__}"
    notes: JsonObject = snapshot.memory.get(key, {})
    memory[key] = notes
    return notes
