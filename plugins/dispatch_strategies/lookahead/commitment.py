"""Telling each vehicle only what it must know now. The rest stays open to later rounds."""

from collections.abc import Sequence

from attrs import define, field

from dispatch.api import Reason, ReasonCode, Snapshot, Step, StopKind, VehicleView, deliver
from dispatch_strategies.lookahead.schedule import PlannedTrip

_BUSY = Reason(ReasonCode.VEHICLES_BUSY, "its vehicle is not free for it yet")
_BATCHING = Reason(ReasonCode.BATCHING, "it will share a trip with an order that is still cooking")
_SOON_S = 1.0


@define
class Commitments:
    snapshot: Snapshot
    trips: dict[str, tuple[Step, ...]] = field(factory=dict)
    held: dict[str, Reason] = field(factory=dict)
    etas: dict[str, float] = field(factory=dict)
    departures: dict[str, float] = field(factory=dict)
    """By vehicle, when it must set out for a trip that it has not been told of."""

    def add(self, vehicle: VehicleView, trips: Sequence[PlannedTrip]) -> None:
        steps = self._due_steps(vehicle, trips[0]) if trips else ()
        if steps != vehicle.planned:
            self.trips[vehicle.id] = steps
        for trip in trips:
            reason = _BATCHING if self._waits_for_food(trip) else _BUSY
            for order, eta in zip(trip.orders, trip.dropoffs_at, strict=True):
                self.etas[order.id] = eta
                if order.ready_at <= self.snapshot.now:
                    self.held[order.id] = reason

    def _waits_for_food(self, trip: PlannedTrip) -> bool:
        ready_at = max(order.ready_at for order in trip.orders)
        return ready_at > max(self.snapshot.now, trip.pickup_at - _SOON_S)

    def _due_steps(self, vehicle: VehicleView, trip: PlannedTrip) -> tuple[Step, ...]:
        """A vehicle hears of its next trip when it is empty and could not leave later."""
        if _is_laden(vehicle):
            return ()
        snapshot, kitchen = self.snapshot, self.snapshot.kitchens[trip.orders[0].kitchen].location
        drive_s = snapshot.travel.seconds(vehicle.location, kitchen, vehicle.profile)
        leaves_at = trip.pickup_at - snapshot.pickup_s / 2 - drive_s
        # One that is bound for this kitchen loses nothing by hearing that bags will be waiting.
        tell_by = snapshot.now if drive_s else max(snapshot.now, vehicle.free_at)
        has_been_told = bool(vehicle.planned) and not drive_s
        if not has_been_told and leaves_at > tell_by + _SOON_S:
            self.departures[vehicle.id] = leaves_at
            return ()
        steps = deliver(trip.orders)
        # At the very edge of a limit, the search's rounding may differ from the core's.
        return () if steps != vehicle.planned and snapshot.obstacle(vehicle, steps) else steps


def _is_laden(vehicle: VehicleView) -> bool:
    return any(stop.kind is not StopKind.MOVE for stop in vehicle.committed)
