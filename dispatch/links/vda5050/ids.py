"""The ids that a robot echoes. They say what they are for, so a restart loses nothing."""

from hashlib import blake2s
from itertools import count

from dispatch.links.vda5050.state import ActionState, State
from dispatch.model.trips import Stop

_ORDER = "dispatch."
_TASK = "task."
_CANCEL = "cancel."
_ANNOUNCED = "ahead."


class Ids:
    """Makes ids that differ from all before, this run's or another's."""

    def __init__(self) -> None:
        self._numbers = count()

    def order(self, now: float) -> str:
        return _ORDER + self.next(now)

    def cancellation(self, order: str, now: float) -> str:
        return f"{_CANCEL}{self.next(now)}:{order}"

    def next(self, now: float) -> str:
        return f"{round(now * 1000):x}.{next(self._numbers)}"


def task_of(stop: Stop, order: str) -> str:
    """Names the moving of one bag at one stop.

    A new journal numbers its stops from one again, so the time of the stop is part of the name.
    """
    digest = blake2s(repr((stop.offered_at, order)).encode(), digest_size=6).hexdigest()
    return f"{_TASK}{stop.id}.{digest}"


def action_id(task: str, tag: str, *, is_released: bool) -> str:
    """An action of the horizon proves nothing, even when it fails, so it is no task's."""
    return f"{'' if is_released else _ANNOUNCED}{task}:{tag}"


def task_in(action: str) -> str:
    return action.partition(":")[0]


def tasks_in(state: State) -> dict[str, ActionState]:
    """By task, how each action that was released to the robot stands."""
    released = (each for each in state.action_states if each.action_id.startswith(_TASK))
    return {task_in(each.action_id): each for each in released}


def has_announced_actions(state: State) -> bool:
    actions = state.action_states
    return any(each.action_id.startswith(_ANNOUNCED) and not each.has_ended for each in actions)


def is_our_order(state: State) -> bool:
    return state.order_id.startswith(_ORDER)


def is_cancelling(state: State) -> bool:
    return any(not each.has_ended for each in _cancellations(state))


def was_cancelled(state: State) -> bool:
    """Whether the robot has obeyed a cancellation of the order that it now names."""
    obeyed = (each for each in _cancellations(state) if each.action_status == "FINISHED")
    return any(each.action_id.partition(":")[2] == state.order_id for each in obeyed)


def _cancellations(state: State) -> list[ActionState]:
    actions = (*state.action_states, *state.instant_action_states)
    return [each for each in actions if each.action_id.startswith(_CANCEL)]
