"""The paper's vehicles appear wherever they are needed. Real ones must be found, and get there."""

from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from dispatch.api import Dropoff, Move, Order, Snapshot, Step, VehicleView, deliver, urgency
from dispatch_strategies.homing import home_of, next_in_line, ways_home
from dispatch_strategies.min_latency.shelves import ready_shelves, soonest
from dispatch_strategies.pipeline.reach import anyone_can
from dispatch_strategies.relay.handovers import Load, relay
from dispatch_strategies.relay.options import RelayOptions


class Crew:
    """One round's free vehicles. Every group gets its carrier before any run gets a taker."""

    def __init__(self, snapshot: Snapshot, options: RelayOptions) -> None:
        self._snapshot = snapshot
        self._home = home_of(snapshot, options)
        self._runners = _runners(snapshot, options.runners)
        self._patience_s = options.deadline_s
        self._loads: list[Load] = []
        self.carriers = self._carriers()
        """Those that have no load yet."""

    def carry(self, groups: Iterable[Sequence[Order]], longest_run: int) -> int:
        """Load carriers, the most urgent group first, and return how many were loaded.

        What a carrier cannot take of its group, before or after its stretch, is a group again.
        """
        snapshot, left, before = self._snapshot, list(groups), len(self._loads)
        while left and self.carriers:
            left.remove(group := min(left, key=lambda group: min(map(urgency, group))))
            first = min(group, key=urgency)
            kitchen, kept = snapshot.kitchens[first.kitchen].location, [first]
            if carrier := soonest(self.carriers, kitchen, deliver(kept), snapshot):
                kept = _trimmed(group, first, carrier, snapshot)
                self.carriers.remove(carrier)
                self._loads.append(Load(carrier, kept, longest_run))
            start = group.index(kept[0])
            left += filter(None, (group[:start], group[start + len(kept) :]))
        return len(self._loads) - before

    def trips(self) -> dict[str, Sequence[Step]]:
        """Everyone's steps: carriers', takers', and the ways home."""
        homeward = ways_home(self._snapshot, self._home)
        trips: dict[str, Sequence[Step]] = {
            vehicle: steps for vehicle, steps in homeward.items() if vehicle not in self._runners
        }
        takers = self._takers()
        # A run that no taker has room for would only stay aboard.
        room = max((taker.capacity for taker in takers), default=1)
        self._loads = [
            evolve(load, longest_run=min(load.longest_run, room)) for load in self._loads
        ]
        for load in self._loads:
            trips |= relay(load, takers, self._snapshot)
        return trips | self._towards_demand(trips, takers)

    def _towards_demand(
        self, trips: Mapping[str, Sequence[Step]], spare: Sequence[VehicleView]
    ) -> dict[str, Sequence[Step]]:
        """A runner who has long been of no use goes to where a run has found no taker."""
        snapshot, moves = self._snapshot, dict[str, Sequence[Step]]()
        unused = [
            vehicle
            for vehicle in spare
            if vehicle.id in self._runners and vehicle.free_at < snapshot.now - self._patience_s
        ]
        for load in self._loads:
            for run in load.runs_to_give():
                move = Move(run[0].location)
                if Dropoff(run[0].id) in trips[load.carrier.id] and (
                    runner := soonest(unused, move.location, [move], snapshot)
                ):
                    unused.remove(runner)
                    moves[runner.id] = [move]
        return moves

    def _carriers(self) -> list[VehicleView]:
        """A runner comes to a kitchen only while some order can go with no other vehicle."""
        snapshot, runners = self._snapshot, self._runners
        others = [v for v in snapshot.vehicles.values() if v.id not in runners]
        orders = snapshot.waiting if runners else ()
        stranded = [order for order in orders if not anyone_can([order], others, snapshot)]
        return [
            vehicle
            for vehicle in next_in_line(snapshot, self._home)
            if vehicle.id not in runners
            or any(anyone_can([o], [vehicle], snapshot) for o in stranded)
        ]

    def _takers(self) -> list[VehicleView]:
        """While ready orders are left behind, all but the runners are needed at the kitchens."""
        snapshot, loaded = self._snapshot, {load.carrier.id for load in self._loads}
        ready = sum(len(shelf) for shelf in ready_shelves(snapshot)) if loaded else 0
        is_behind = ready > sum(len(load.orders) for load in self._loads)
        free = (v for v in snapshot.vehicles.values() if not v.planned and v.id not in loaded)
        return [vehicle for vehicle in free if vehicle.id in self._runners or not is_behind]


def _runners(snapshot: Snapshot, wanted: int) -> set[str]:
    """The smallest vehicles, though never all."""
    largest_first = sorted(snapshot.vehicles.values(), key=lambda v: (-v.capacity, v.id))
    return {vehicle.id for vehicle in largest_first[max(1, len(largest_first) - wanted) :]}


def _trimmed(
    group: Sequence[Order], anchor: Order, carrier: VehicleView, snapshot: Snapshot
) -> list[Order]:
    """The stretch around one order that the carrier could deliver with no help."""
    kept = list(group)
    while snapshot.obstacle(carrier, deliver(kept)):
        ends = [order for order in (kept[-1], kept[0]) if order is not anchor]
        kept.remove(max(ends, key=lambda o: snapshot.travel.seconds(anchor.location, o.location)))
    return kept
