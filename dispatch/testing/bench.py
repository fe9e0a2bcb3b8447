"""The real core with a clock that a test moves by hand."""

from collections.abc import Sequence
from typing import Any

from dispatch.core.fleet import trip_timings
from dispatch.core.planning import NamedStrategy, Proposal, Strategy, Trouble, attempt
from dispatch.core.state import State
from dispatch.core.turn import Turn
from dispatch.core.zone import Outcome, Zone
from dispatch.model.events import (
    Input,
    OrderCancelled,
    OrderPlaced,
    OrderUpdated,
    StopArrived,
    StopCompleted,
    Tick,
    VehicleOnline,
)
from dispatch.model.kitchens import KitchenChooser, NearestKitchen
from dispatch.model.notices import Notice
from dispatch.model.orders import Order
from dispatch.model.places import Kitchen
from dispatch.model.plans import Plan
from dispatch.model.rules import FleetRules, OrderRules, Rules
from dispatch.model.snapshot import Snapshot
from dispatch.model.travel import Travel
from dispatch.model.trips import StopKind, Trip
from dispatch.testing.builders import START, Place, kitchen, located
from dispatch.travel.straight import Straight, StraightOptions

_NAME = "under test"
_MOST_ROUNDS = 100_000
_NO_ANSWER_NEEDED: dict[str, Any] = {"answer_s": 0}


class Bench:
    """A zone with no fallback: a strategy that raises or gives an invalid plan fails the test.

    By default there is one kitchen at (0, 0), and vehicles drive 5 m/s in straight lines.
    Keyword arguments of `place`, `update` and `online` are the fields of those messages, and
    any others of the constructor are the keys of `[fleet]`. A trip needs no answer here, unless
    `answer_s` is among them.
    """

    def __init__(
        self,
        strategy: Strategy,
        *,
        kitchens: Sequence[Kitchen] = (),
        travel: Travel | None = None,
        kitchen_chooser: KitchenChooser | None = None,
        max_aboard_s: float | None = None,
        **fleet: Any,
    ) -> None:
        self.strategy = strategy
        self.now = START
        self.notices: list[Notice] = []
        """Everything that the zone has told, oldest first."""
        self._rules = Rules(
            kitchens={each.id: each for each in kitchens or [kitchen()]},
            travel=travel or Straight(StraightOptions()),
            kitchen_chooser=kitchen_chooser or NearestKitchen(),
            orders=OrderRules(max_aboard_s=max_aboard_s),
            fleet=FleetRules(**(_NO_ANSWER_NEEDED | fleet)),
        )
        self._zone = Zone(self._rules)

    def send(self, event: Input) -> Sequence[Notice]:
        """Hand the zone an event, and return what it tells."""
        return self._record(self._zone.apply(event, self.now))

    def place(self, id: str, location: Place, **fields: Any) -> Sequence[Notice]:
        return self.send(OrderPlaced(id=id, location=located(location), **self._timed(fields)))

    def update(self, id: str, **fields: Any) -> Sequence[Notice]:
        return self.send(OrderUpdated(id=id, **self._timed(fields)))

    def cancel(self, id: str) -> Sequence[Notice]:
        return self.send(OrderCancelled(at=self.now, id=id))

    def online(self, id: str, location: Place = (0, 0), **fields: Any) -> Sequence[Notice]:
        return self.send(
            VehicleOnline(vehicle=id, location=located(location), **self._timed(fields))
        )

    def order(self, id: str) -> Order:
        return self._zone.state.orders[id]

    def trip(self, vehicle: str) -> Trip:
        return self._zone.state.trip_of(vehicle)

    def snapshot(self) -> Snapshot:
        return self._zone.snapshots(self.now)(_NAME)

    def plan(self) -> Plan:
        """Run one round now. The plan returned holds only the trips that it changed."""
        self._record(self._zone.apply(Tick(at=self.now), self.now))
        snapshot = self.snapshot()
        plan = attempt(NamedStrategy(_NAME, self.strategy), snapshot)
        if isinstance(plan, Trouble):
            raise AssertionError(f"the strategy {plan.cause}") from plan.error
        self._record(self._zone.adopt(Proposal(_NAME, plan, snapshot), self.now))
        return plan

    def run(self, seconds: float) -> None:
        """Let time pass, with rounds as the daemon runs them and every vehicle on time."""
        end = self.now + seconds
        for _ in range(_MOST_ROUNDS):
            self.plan()
            due = self._next_reports()
            step_at = min([*(each.at for each in due), self._zone.next_round_at or end + 1])
            if step_at > end:
                self.now = end
                return
            self.now = max(self.now, step_at)
            for report in (each for each in due if each.at <= self.now):
                self.send(report)
        raise AssertionError("the strategy keeps asking for rounds without letting time pass")

    def restart(self, strategy: Strategy) -> None:
        """Carry on from the stored state alone, with a newly made strategy."""
        self.strategy = strategy
        self._zone = Zone(self._rules, State(self._zone.state.rows()))

    def _next_reports(self) -> list[StopArrived | StopCompleted]:
        trips = self._zone.state.trips
        under_way = (trips[vehicle] for vehicle in sorted(trips) if trips[vehicle].stops)
        return [self._next_report(trip) for trip in under_way if not self._awaits_partner(trip)]

    def _awaits_partner(self, trip: Trip) -> bool:
        """A handover needs both vehicles there, unless the bags have already passed."""
        state, stop = self._zone.state, trip.stops[0]
        if stop.partner is None or state.vehicles[trip.vehicle].location != stop.location:
            return False
        if stop.kind is StopKind.TAKE:
            return state.orders[stop.orders[0]].vehicle != trip.vehicle
        is_expected = any(s.partner == trip.vehicle for s in self.trip(stop.partner).stops[:1])
        return not is_expected or state.vehicles[stop.partner].location != stop.location

    def _next_report(self, trip: Trip) -> StopArrived | StopCompleted:
        state, stop = self._zone.state, trip.stops[0]
        timing = trip_timings(Turn(state, self._zone.rules, self.now), trip)[0]
        if state.vehicles[trip.vehicle].location != stop.location:
            return StopArrived(at=timing.arrives_at, vehicle=trip.vehicle, stop=stop.id)
        return StopCompleted(
            at=timing.done_at, vehicle=trip.vehicle, stop=stop.id, revision=trip.revision
        )

    def _timed(self, fields: dict[str, Any]) -> dict[str, Any]:
        return {"at": self.now} | fields

    def _record(self, outcome: Outcome) -> Sequence[Notice]:
        self.notices += outcome.notices
        return outcome.notices
