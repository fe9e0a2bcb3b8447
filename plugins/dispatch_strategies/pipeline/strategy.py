"""Each round, waiting orders are batched, batches routed, and routes given to idle vehicles."""

from attrs import frozen

from dispatch.api import (
    Assigner,
    Batcher,
    JsonObject,
    Plan,
    Route,
    Router,
    Snapshot,
    VehicleView,
    deliver,
    part,
)
from dispatch_strategies.homing import AS_GOOD_AS_THERE_S, HomingOptions, home_of, ways_home
from dispatch_strategies.pipeline.etas import queue_etas
from dispatch_strategies.pipeline.queue import RouteQueue
from dispatch_strategies.pipeline.reach import within_reach

_QUEUE = "queue"


@frozen(kw_only=True)
class PipelineOptions(HomingOptions):
    batcher: Batcher = part("shelf")
    router: Router = part("least-wait")
    assigner: Assigner = part("nearest")


@frozen
class Pipeline:
    options: PipelineOptions

    def prepare(self) -> None:
        for each in self._parts():
            getattr(each, "prepare", lambda: None)()

    def caveats(self, snapshot: Snapshot) -> list[str]:
        """Those of its parts, each said once."""
        askers = (getattr(each, "caveats", lambda _: ()) for each in self._parts())
        return list(dict.fromkeys(caveat for ask in askers for caveat in ask(snapshot)))

    def plan(self, snapshot: Snapshot) -> Plan:
        batcher, router = self.options.batcher, self.options.router
        homeward = ways_home(snapshot, home_of(snapshot, self.options))
        fleet = list(snapshot.vehicles.values())
        # A route is final once given, so a vehicle gets none while it has a move to make.
        idle = [
            v for v in fleet if v.is_idle and v.id not in homeward and _has_arrived(v, snapshot)
        ]
        capacity = max((vehicle.capacity for vehicle in idle or fleet), default=1)
        memory: JsonObject = {}

        queue = RouteQueue(snapshot.memory.get(_QUEUE, []), router, snapshot)
        servable = [
            order
            for order in snapshot.waiting
            if order not in queue and snapshot.anyone_can(deliver([order]))
        ]
        notes = _notes_of(batcher, "batcher", snapshot, memory)
        batching = batcher.batch(servable, capacity, snapshot, notes)
        if batching.closed:
            queue.extend(batching.batches, batching.longest_route_s)
        memory[_QUEUE] = queue.notes()

        notes = _notes_of(self.options.assigner, "assigner", snapshot, memory)
        assigned, queued = self._serve(queue.waiting(), idle, snapshot, notes)
        if not (batching.closed or assigned):
            batches = batching.batches if idle else ()
            routes = [r for batch in batches for r in router.route(batch, capacity, snapshot)]
            assigned |= self._assign(routes, idle, snapshot, notes)

        trips = {vehicle: deliver(route) for vehicle, route in assigned.items()}
        return Plan(
            trips=homeward | trips,
            held=batching.held,
            etas=queue_etas(queued, batching.closes_at, trips, snapshot),
            wake_at=batching.wake_at,
            memory={key: notes for key, notes in memory.items() if notes},
        )

    def _parts(self) -> tuple[object, ...]:
        return self.options.batcher, self.options.router, self.options.assigner

    def _serve(
        self, routes: list[Route], idle: list[VehicleView], snapshot: Snapshot, notes: JsonObject
    ) -> tuple[dict[str, Route], list[Route]]:
        """The routes that leave, by vehicle, and those that stay in the queue.

        Once the large vehicles are taken, the routes left are cut down for the small ones.
        """
        assigned: dict[str, Route] = {}
        while routes and idle and (given := self._assign(routes, idle, snapshot, notes)):
            assigned |= given
            gone = {order.id for route in given.values() for order in route}
            routes = [rest for r in routes if (rest := [o for o in r if o.id not in gone])]
            idle = [vehicle for vehicle in idle if vehicle.id not in given]
        return assigned, routes

    def _assign(
        self, routes: list[Route], idle: list[VehicleView], snapshot: Snapshot, notes: JsonObject
    ) -> dict[str, Route]:
        pieces = [piece for route in routes for piece in within_reach(route, idle, snapshot)]
        return dict(self.options.assigner.assign(pieces, idle, snapshot, notes))


def _has_arrived(vehicle: VehicleView, snapshot: Snapshot) -> bool:
    return not vehicle.committed or vehicle.free_at <= snapshot.now + AS_GOOD_AS_THERE_S


def _notes_of(owner: object, role: str, snapshot: Snapshot, memory: JsonObject) -> JsonObject:
    """A part's own corner of the memory. One that replaces it on a reload starts afresh."""
    key = f"{role}:{type(owner).__name__}"
    notes: JsonObject = snapshot.memory.get(key, {})
    memory[key] = notes
    return notes
