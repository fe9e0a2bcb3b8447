"""Steering one robot along its trip.

One stop is released at a time, and the next only once the robot is at rest and the zone has heard
how the last one went. An order can wipe the states of earlier actions, and then wipes no proof.
"""

from collections.abc import Iterable

import structlog

from dispatch.links.vda5050.chart import Chart
from dispatch.links.vda5050.commands import Action, Command, InstantAction, Order
from dispatch.links.vda5050.ids import (
    Ids,
    has_announced_actions,
    is_cancelling,
    task_in,
    task_of,
    tasks_in,
    was_cancelled,
)
from dispatch.links.vda5050.offer import Offer
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.repeats import Repeater
from dispatch.links.vda5050.routes import Route
from dispatch.links.vda5050.state import State
from dispatch.model.trips import Stop, Trip

log = structlog.get_logger()

_TRIES = 3


class Pilot:
    def __init__(
        self, vehicle: str, chart: Chart, options: Vda5050Options, repeat_s: float
    ) -> None:
        self.chart = chart
        self.is_on_course = False
        """The robot is doing just what its trip asks."""
        self.needs_state = False
        """An order was given up unanswered, and only a new state can tell if it arrived."""
        self.wake_at: float | None = None
        self._options = options
        self._vehicle = vehicle
        self._ordering, self._cancelling = Repeater(repeat_s), Repeater(repeat_s)
        self._ids = Ids()
        self._offer: Offer | None = None
        self._held: Order | None = None
        """What the robot last echoed, while that can be extended."""
        self._cancelled: str | None = None
        self._has_swept = False
        self._setbacks: dict[str, list[str]] = {}

    def command(self, state: State, trip: Trip, now: float) -> Command | None:
        """What to send now, if anything."""
        self.is_on_course, self.wake_at = False, None
        stop = trip.stops[0] if trip.stops else None
        if offer := self._open_offer(state, stop):
            return self._repeat(offer, stop, now)
        if self._cancelled == state.order_id and _has_order(state):
            return self._cancel(state, now)
        if state.base or _open_tasks(state):
            return self._watch(state, stop, now)
        if stop is None:
            return self._cancel(state, now) if _has_order(state) else None
        return self._lead_on(state, trip, now)

    def let_go(self) -> None:
        """For when a person has taken over, which clears the robot's order."""
        self._offer, self._held, self._setbacks = None, None, {}

    def has_cancelled(self, state: State) -> bool:
        return is_cancelling(state) or was_cancelled(state) or self._cancelled == state.order_id

    def despair_of(self, stop: Stop) -> str | None:
        """Why the robot will not serve this stop, once it has had all its tries."""
        setbacks = self._setbacks.get(stop.id, [])
        return setbacks[-1] if len(setbacks) >= _TRIES else None

    def has_reached(self, state: State, stop: Stop) -> bool:
        is_last_node = state.last_node_id == self.chart.node_id(stop.location)
        if state.base:
            is_way_done = all(node.node_id == state.last_node_id for node in state.base)
            return is_last_node and is_way_done
        # The robot's own word counts too, as its tolerance may be wider than ours.
        says_so = is_last_node and self._has_finished(state)
        return says_so or self.chart.is_at(state, stop.location)

    def _open_offer(self, state: State, stop: Stop | None) -> Offer | None:
        if (offer := self._offer) is None:
            return None
        if offer.is_echoed(state):
            self._offer, self._held = None, offer.order
            self._ordering.reset()
        elif refusal := offer.refusal(state):
            self._offer = self._held = None
            self._note_setback(stop, f"the robot refused its order: {refusal.text}")
        return self._offer

    def _repeat(self, offer: Offer, stop: Stop | None, now: float) -> Order | None:
        tasks = map(task_in, offer.order.base_action_ids)
        if not self._serves(stop, offer.order.base[-1].id, tasks):
            self._offer, self._held, self.needs_state = None, None, True
            self._ordering.reset()
        elif self._take_turn(self._ordering, now):
            offer.is_repeated = True
            return offer.order
        return None

    def _watch(self, state: State, stop: Stop | None, now: float) -> InstantAction | None:
        """Let the robot go on with its base, unless that is no longer wanted."""
        tasks = _open_tasks(state)
        if error := state.error_at("CRITICAL"):
            self._note_setback(stop, f"the robot cannot go on: {error.text}")
        elif not tasks and all(node.node_id == state.last_node_id for node in state.base):
            # Only the node after a stop's actions is left, which a failure may keep it from.
            self.is_on_course = all(a.action_status != "FAILED" for a in tasks_in(state).values())
        else:
            end = state.base[-1].node_id if state.base else state.last_node_id
            self.is_on_course = self._serves(stop, end, tasks)
        return None if self.is_on_course else self._cancel(state, now)

    def _lead_on(self, state: State, trip: Trip, now: float) -> Command | None:
        stop = trip.stops[0]
        self._check_last_order(state, stop)
        is_there = self.has_reached(state, stop)
        if is_there and (stop.not_before or now) > now:
            self.is_on_course, self.wake_at = True, stop.not_before
            return None
        if state.driving or state.is_held_up or self.despair_of(stop):
            return None
        if state.node_states and not self._has_finished(state):
            return self._cancel(state, now)
        if has_announced_actions(state) and not (state.node_states or self._has_swept):
            # Some robots keep the actions of past horizons waiting, and so count as busy.
            self._has_swept = True
            return self._cancel(state, now)
        if not self._take_turn(self._ordering, now):
            return None
        self._has_swept = False
        self._offer = Offer(self._compose(state, trip, now, is_there=is_there), state)
        return self._offer.order

    def _check_last_order(self, state: State, stop: Stop) -> None:
        """Keep a robot that ends its orders without doing them from being sent round for ever."""
        if self._held is None:
            return
        tasks = {task_in(each) for each in self._held.base_action_ids}
        if not self._has_finished(state):
            self._held = None
            self._note_setback(stop, "the robot dropped its order")
        elif tasks & {task_of(stop, order) for order in stop.orders}:
            # To try again might be to move a bag twice.
            self._setbacks = {stop.id: ["the robot never said how its action ended"] * _TRIES}

    def _compose(self, state: State, trip: Trip, now: float, *, is_there: bool) -> Order:
        route = Route(self.chart, self._options, state, self._ids.next(now))
        # What the robot refused may have been a later stop, which must not fail this one.
        stops = trip.stops[:1] if trip.stops[0].id in self._setbacks else trip.stops
        if self._held and state.node_states:
            nodes = route.nodes(self._held.base[-1], stops, is_there=is_there)
            return Order(self._held.id, self._held.update + 1, nodes)
        return Order(self._ids.order(now), 0, route.nodes(route.start(), stops, is_there=is_there))

    def _cancel(self, state: State, now: float) -> InstantAction | None:
        if self._cancelled != state.order_id:
            self._cancelled, self._held = state.order_id, None
            self._cancelling.reset()
        if not is_cancelling(state) and self._take_turn(self._cancelling, now):
            return InstantAction(Action(self._ids.cancellation(state.order_id, now), "cancelOrder"))
        return None

    def _serves(self, stop: Stop | None, end: str, tasks: Iterable[str]) -> bool:
        """Whether a base that ends at this node, with these tasks, does only what the stop asks."""
        if stop is None or end != self.chart.node_id(stop.location):
            return False
        return set(tasks) <= {task_of(stop, order) for order in stop.orders}

    def _has_finished(self, state: State) -> bool:
        if self._held is None:
            return False
        end = self._held.id, self._held.base[-1].sequence
        return (state.order_id, state.last_node_sequence_id) == end

    def _take_turn(self, repeater: Repeater, now: float) -> bool:
        is_due = repeater.take_turn(now)
        self.wake_at = repeater.next_at
        return is_due

    def _note_setback(self, stop: Stop | None, cause: str) -> None:
        if stop is not None:
            log.warning("robot setback", vehicle=self._vehicle, stop=stop.id, cause=cause)
            self._setbacks = {stop.id: [*self._setbacks.get(stop.id, []), cause]}


def _open_tasks(state: State) -> list[str]:
    return [task for task, action in tasks_in(state).items() if not action.has_ended]


def _has_order(state: State) -> bool:
    return bool(state.node_states or _open_tasks(state)) or is_cancelling(state)
