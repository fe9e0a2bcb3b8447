"""What a robot's actions prove. It is read from the state and the trip alone."""

from collections.abc import Iterator, Mapping

from dispatch.links.vda5050.chart import Chart
from dispatch.links.vda5050.ids import task_of, tasks_in
from dispatch.links.vda5050.state import ActionState, State, quoted
from dispatch.model.events import StopCompleted, StopFailed
from dispatch.model.trips import Stop, StopKind, Trip


def outcomes(
    state: State, trip: Trip, chart: Chart, now: float, *, is_cancelled: bool
) -> Iterator[StopCompleted | StopFailed]:
    """Of the stops whose actions have all ended, even those since changed or withdrawn."""
    tasks = tasks_in(state)
    for stop, actions in _actions_by_stop(trip, tasks) if tasks else ():
        if not all(action.has_ended for action in actions.values()):
            continue
        moved = tuple(order for order, each in actions.items() if each.action_status == "FINISHED")
        failed = [action for order, action in actions.items() if order not in moved]
        # An action also fails when its order is cleared, before the robot has had its try.
        was_tried = not is_cancelled and state.last_node_id == chart.node_id(stop.location)
        if moved and not (failed and stop.kind is StopKind.RETURN):
            yield StopCompleted(at=now, vehicle=trip.vehicle, stop=stop.id, orders=moved)
        elif was_tried and stop in trip.stops:
            reason = _cause(failed[0], state)
            yield StopFailed(at=now, vehicle=trip.vehicle, stop=stop.id, reason=reason)


def _actions_by_stop(
    trip: Trip, tasks: Mapping[str, ActionState]
) -> list[tuple[Stop, dict[str, ActionState]]]:
    """Each stop in its latest form, with the action for each order that any of its forms had."""
    latest: dict[str, Stop] = {}
    actions: dict[str, dict[str, ActionState]] = {}
    for stop in (*(past.stop for past in trip.past), *trip.stops):
        latest[stop.id] = stop
        for order in stop.orders:
            if action := tasks.get(task_of(stop, order)):
                actions.setdefault(stop.id, {})[order] = action
    return [(latest[stop_id], found) for stop_id, found in actions.items()]


def _cause(action: ActionState, state: State) -> str:
    errors = (e.text for e in state.errors if e.references.get("actionId") == action.action_id)
    said = action.action_result or action.result_description or next(errors, "")
    return quoted(said) or "the robot's action failed"
