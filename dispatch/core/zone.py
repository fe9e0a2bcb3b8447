"""The state machine that the daemon and the simulator both drive."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import msgspec
from attrs import evolve, frozen

from dispatch.core import (
    control,
    handovers,
    learning,
    offers,
    orders,
    reports,
    retention,
    timers,
    vehicles,
)
from dispatch.core.adoption import adopt
from dispatch.core.alarms import Alarms
from dispatch.core.answers import announcements, rejection_of
from dispatch.core.fleet import snapshot_of
from dispatch.core.forecast import Forecast
from dispatch.core.limits import Throttle
from dispatch.core.outlook import explain_wait, time_trip
from dispatch.core.planning import Proposal
from dispatch.core.sanity import check_times, on_our_clock
from dispatch.core.state import Change, Kind, State
from dispatch.core.succession import succeed
from dispatch.core.turn import RefusalError, Turn
from dispatch.model.events import (
    Control,
    Event,
    Input,
    OrderEvent,
    PlanAdopted,
    PresenceEvent,
    Reloaded,
    StopArrived,
    StopCompleted,
    TakenOver,
    Tick,
    TripAccepted,
    TripReport,
    VehicleEvent,
    VehiclePosition,
)
from dispatch.model.notices import Notice, Rejection, Reply
from dispatch.model.orders import urgency
from dispatch.model.pace import at_pace
from dispatch.model.plans import Plan
from dispatch.model.quantities import JsonObject
from dispatch.model.rules import Rules
from dispatch.model.snapshot import Snapshot

_SHORTEST_SLEEP_S = 1


@frozen
class Outcome:
    """What an event did. The changes must be stored before the notices are told."""

    event: Event
    received_at: float
    changes: tuple[Change, ...]
    notices: tuple[Notice, ...]
    calls_for_round: bool
    forgets_before: float | None = None
    """If set, the journal should drop what it received earlier than this."""


class Zone:
    def __init__(self, rules: Rules, state: State | None = None) -> None:
        self.state = state or State()
        self.rules = rules
        self._wake_at: float | None = None
        self._chase_at: dict[str, float] = {}
        self._forecast: Forecast | None = None
        self._alarms = Alarms()
        self._throttle = Throttle()
        self._trimming = retention.Trimming()
        self._ticked_at = math.inf

    @property
    def rules(self) -> Rules:
        """Those that were set, at the pace that the fleet has shown."""
        return self._paced

    @rules.setter
    def rules(self, configured: Rules) -> None:
        self._configured, self._paced = configured, at_pace(configured, self.state.pace)
        self._sweep_at = 0.0

    @property
    def next_round_at(self) -> float | None:
        """When to plan again if no event calls for it sooner."""
        times = [self._wake_at, *self._chase_at.values()]
        if retention.has_anything_to_forget(self.state):
            times.append(self._sweep_at)
        return min(filter(None, times), default=None)

    def apply(self, event: Input | Reloaded | Tick, now: float) -> Outcome:
        """Handle an event received at `now`. One that is refused or fails changes nothing."""
        event = on_our_clock(event, now)
        if isinstance(event, Tick):
            self._ticked_at = now
        try:
            with self._turn(now) as turn:
                if not self._throttle.admits(turn, event):
                    return self._close(turn, event, calls_for_round=False)
                check_times(turn, event)
                if isinstance(event, StopArrived | StopCompleted):
                    learning.observe(turn, self._configured, event)
                _handle(turn, event)
                self._follow_up(turn, event)
                if isinstance(event, TripReport) and event.vehicle in self._chase_at:
                    self._chase_at = offers.deadlines(turn, self._chase_at)
                if isinstance(event, Tick) and now >= self._sweep_at:
                    self._sweep(turn)
        except RefusalError as refusal:
            turn = Turn(self.state, self.rules, now)
            turn.notices.append(rejection_of(self.state, event, refusal))
            if isinstance(event, Control):
                control.answer(turn, event, False, refusal.text)
        return self._close(turn, event, self._calls_for_round(event))

    def refuse(self, rejection: Rejection, now: float) -> list[Notice]:
        """What to say of a message that could not be read. It spoils no known order's status."""
        if rejection.source == "orders" and rejection.id in self.state.orders:
            return [evolve(rejection, refuses_order=False)]
        if rejection.source == "control":
            return [rejection, Reply(request=rejection.id, ok=False, text=rejection.text, at=now)]
        return [rejection]

    def take_over(self, wall_time: float, now: float) -> Outcome:
        """Begin a new epoch, in which nothing that an earlier daemon said can pass for ours."""
        with self._turn(now) as turn:
            event = TakenOver(at=now, epoch=succeed(self.state, wall_time))
        return self._close(turn, event, calls_for_round=True)

    def snapshots(self, now: float) -> Callable[[str], Snapshot]:
        """Freeze the present. The result gives it to a named strategy, with that one's memory."""
        open_orders = sorted(self.state.orders.open.values(), key=lambda order: order.number)
        snapshot = snapshot_of(Turn(self.state, self.rules, now), {o.id: o for o in open_orders})
        memories = dict(self.state.memories)
        return lambda strategy: evolve(snapshot, memory=_copy_of(memories.get(strategy, {})))

    def adopt(self, proposal: Proposal, now: float) -> Outcome:
        """End a planning round: change the trips, then bring every ETA and reason up to date."""
        with self._turn(now) as turn:
            adopted = adopt(turn, proposal)
            for trip in list(self.state.trips.values()):
                if trip.stops:
                    time_trip(turn, trip, exactly=trip.vehicle in adopted)
            self._explain_waits(turn, proposal.plan)
            self._alarms.after_round(turn, proposal, bool(adopted))
        self._wake_at = _next_round_at(turn, proposal, self._ticked_at)
        self._chase_at = offers.deadlines(turn, self.state.trips)
        trouble = "; ".join(each.text for each in proposal.troubles) or None
        event = PlanAdopted(at=now, strategy=proposal.strategy, vehicles=adopted, trouble=trouble)
        return self._close(turn, event, len(adopted) < len(proposal.plan.trips))

    @contextmanager
    def _turn(self, now: float) -> Iterator[Turn]:
        try:
            yield Turn(self.state, self.rules, now)
        except BaseException:
            self.state.roll_back()
            raise

    def _close(self, turn: Turn, event: Event, calls_for_round: bool) -> Outcome:
        notices = announcements(turn)
        changes = self.state.commit()
        if any(change.kind is Kind.PACE for change in changes):
            self._paced = at_pace(self._configured, self.state.pace)
        forgets_before = self._trimming.cutoff(turn) if changes else None
        return Outcome(event, turn.now, changes, notices, calls_for_round, forgets_before)

    def _sweep(self, turn: Turn) -> None:
        retention.sweep(turn)
        self._throttle.forget_the_gone(turn)
        self._sweep_at = retention.next_sweep_at(turn)

    def _calls_for_round(self, event: Event) -> bool:
        """Routine reports are many, so they count only if they may change a plan."""
        if not isinstance(event, VehiclePosition | TripAccepted | StopArrived):
            is_news = self.state.is_changed and not isinstance(event, Tick)
            return is_news or isinstance(event, Reloaded)
        before = self.state.vehicles.before.get(event.vehicle)
        if before is None:
            return False
        after = self.state.vehicles[event.vehicle]
        return (
            after.status is not before.status
            or (after.range_m or 0) > (before.range_m or 0)
            or (isinstance(event, StopArrived) and after.location != before.location)
            or bool(self.state.orders.before)
        )

    def _follow_up(self, turn: Turn, event: Event) -> None:
        """No status goes out without its ETA and reason, though a round has yet to see it."""
        if self._changes_fleet(event):
            self._forecast = None
        for vehicle, before in list(self.state.trips.before.items()):
            trip = self.state.trips[vehicle]
            if before is None or before.revision != trip.revision:
                time_trip(turn, trip, exactly=True)
        for order_id in list(self.state.orders.before):
            order = self.state.orders.open.get(order_id)
            if order and order.vehicle is None and order.reason is None:
                explain_wait(turn, order, self._queue_ahead_of(turn, order_id), None)

    def _changes_fleet(self, event: Event) -> bool:
        if isinstance(event, Tick):
            return bool(self.state.vehicles.before)
        return isinstance(event, PresenceEvent | Control) and not isinstance(event, VehiclePosition)

    def _queue_ahead_of(self, turn: Turn, order_id: str) -> Forecast:
        """The last round's forecast, so that a burst of orders does not remake it for each."""
        forecast = self._forecast
        if (
            forecast is None
            or forecast.snapshot.rules is not self.rules
            or abs(turn.now - forecast.snapshot.now) > self.rules.planning.every_s
        ):
            forecast = self._forecast = Forecast(snapshot_of(turn, self.state.orders.open))
            for order in forecast.snapshot.waiting:
                if order.id != order_id and order.eta is not None:
                    forecast.add(order)
        return forecast

    def _explain_waits(self, turn: Turn, plan: Plan) -> None:
        self._forecast = Forecast(snapshot_of(turn, self.state.orders.open))
        waiting = (order for order in self.state.orders.open.values() if order.vehicle is None)
        for order in sorted(waiting, key=urgency):
            explain_wait(turn, order, self._forecast, plan)
        # A new order's first ETA lasts only until the next round, so it need not pay for these.
        self._forecast.timed_by_strategy.clear()


def _handle(turn: Turn, event: Input | Reloaded | Tick) -> None:
    if isinstance(event, OrderEvent):
        orders.handle(turn, event)
    elif isinstance(event, PresenceEvent):
        vehicles.handle(turn, event)
    elif isinstance(event, TripReport):
        reports.handle(turn, event)
    elif isinstance(event, Tick):
        timers.tick(turn)
    else:
        control.handle(turn, event)
    if isinstance(event, VehicleEvent):
        vehicles.note_warnings(turn, event)
    handovers.mend(turn)


def _copy_of(memory: JsonObject) -> JsonObject:
    return msgspec.json.decode(msgspec.json.encode(memory), type=JsonObject)


def _next_round_at(turn: Turn, proposal: Proposal, ticked_at: float) -> float | None:
    """Deadlines that passed since the round began are still owed their round."""
    seen_at = proposal.snapshot.now
    times = [deadline for deadline in timers.deadlines(turn) if deadline > min(ticked_at, seen_at)]
    if (wake_at := proposal.plan.wake_at) is not None:
        times.append(wake_at if wake_at > seen_at else turn.now + _SHORTEST_SLEEP_S)
    return min(times, default=None)
