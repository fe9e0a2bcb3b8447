"""The core, driven by virtual time."""

import heapq
import math
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator

from dispatch.config.load import Config
from dispatch.core.planning import propose
from dispatch.core.zone import Outcome, Zone
from dispatch.garbage import collecting_after
from dispatch.model.events import Input, Tick
from dispatch.model.notices import Alert, Rejection
from dispatch.model.trips import Trip
from dispatch_sim.days.day import Day
from dispatch_sim.fleet import fleet_of
from dispatch_sim.preparation import wait_for_strategies
from dispatch_sim.vehicle import SimVehicle

_MOST_WARNINGS = 10
_LARGE_FLEET, _LARGE_FLEET_GAP_S = 250, 30.0


class VirtualRun:
    """One day. Planning takes no time and has no time limit, so that a run repeats exactly."""

    def __init__(self, day: Day, config: Config, *, records: bool = False) -> None:
        self.vehicles = fleet_of(day, config)
        self.complaints: list[Alert | Rejection] = []
        self.complained_at: list[float] = []
        self.outcomes: list[Outcome] = []
        """What a daemon would have stored, if the run `records`."""
        self._records = records
        self.zone = Zone(config.rules)
        self.now = day.starts_at
        self._config = config
        self._unsent = deque(
            heapq.merge(day.orders, day.later_messages(), key=lambda event: event.at)
        )
        self._alarms = sorted((each.shift.starts_at, each.id) for each in self.vehicles.values())
        self._round_wanted = False
        self._planned_at = 0.0
        gap_s = config.settings.simulation.round_gap_s
        usual_gap_s = _LARGE_FLEET_GAP_S if len(self.vehicles) > _LARGE_FLEET else 0.0
        self._round_gap_s = usual_gap_s if gap_s is None else gap_s

    @collecting_after(200_000)
    def run(self, on_progress: Callable[[int], None] | None = None) -> None:
        """Run until every order is placed and every shift is over, counting finished orders."""
        wait_for_strategies(self._config)
        orders = self.zone.state.orders
        while self._unsent or self._alarms:
            self.now = self._next_moment()
            while self._unsent and self._unsent[0].at <= self.now:
                self._send([self._unsent.popleft()])
            self._move_vehicles()
            if self._next_round_at() <= self.now:
                self._plan()
            if on_progress:
                on_progress(len(orders) - len(orders.open))

    def warnings(self) -> Iterator[str]:
        """The commonest alerts and rejections, each once."""
        counts = Counter(
            f"{each.id} was refused: {each.text}" if isinstance(each, Rejection) else each.text
            for each in self.complaints
        )
        for text, count in counts.most_common(_MOST_WARNINGS):
            yield f"{text} ({count} times)" if count > 1 else text
        if len(counts) > _MOST_WARNINGS:
            yield f"and {len(counts) - _MOST_WARNINGS} more"

    def _next_moment(self) -> float:
        times = [self._unsent[0].at] if self._unsent else []
        times += [self._alarms[0][0]] if self._alarms else []
        return max(self.now, min([*times, self._next_round_at()]))

    def _next_round_at(self) -> float:
        """What a round sets off at once is answered at once. Anything later waits out the gap."""
        due_at = self.now if self._round_wanted else self.zone.next_round_at or math.inf
        if due_at <= self.now == self._planned_at:
            return due_at
        return max(due_at, self._planned_at + self._round_gap_s)

    def _move_vehicles(self) -> None:
        while self._alarms and self._alarms[0][0] <= self.now:
            at, vehicle_id = heapq.heappop(self._alarms)
            vehicle = self.vehicles[vehicle_id]
            if vehicle.next_at() == at:  # Otherwise a new trip has set another alarm since.
                self._follow(vehicle, vehicle.advance(self.now))

    def _plan(self) -> None:
        self._round_wanted, self._planned_at = False, self.now
        self._take(self.zone.apply(Tick(at=self.now), self.now))
        config = self._config
        proposal = propose(config.strategy, config.fallback, self.zone.snapshots(self.now))
        self._take(self.zone.adopt(proposal, self.now))

    def _follow(self, vehicle: SimVehicle, events: Iterable[Input]) -> None:
        if (at := vehicle.next_at()) is not None:
            heapq.heappush(self._alarms, (at, vehicle.id))
        self._send(events)

    def _send(self, events: Iterable[Input]) -> None:
        # All are applied before any answer is, as they were all sent before one could come.
        for outcome in [self.zone.apply(event, self.now) for event in events]:
            self._take(outcome)

    def _take(self, outcome: Outcome) -> None:
        self._round_wanted |= outcome.calls_for_round
        if self._records and outcome.changes:
            self.outcomes.append(outcome)
        if outcome.changes or outcome.notices:
            self._config.registry.observe(outcome.event, outcome.notices)
        for notice in outcome.notices:
            if isinstance(notice, Trip):
                vehicle = self.vehicles[notice.vehicle]
                self._follow(vehicle, vehicle.receive(notice, self.now))
            elif isinstance(notice, Alert | Rejection):
                self.complaints.append(notice)
                self.complained_at.append(self.now)
