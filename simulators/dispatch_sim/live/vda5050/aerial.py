"""A robot behind a connection that a scenario's faults may strike."""

from dispatch.wire.encode import Message
from dispatch_sim.faults.luck import Luck
from dispatch_sim.faults.radio import Radio
from dispatch_sim.live.vda5050.robot import SimRobot


class Aerial:
    """At QoS 0 nobody keeps a message for later, so what is sent with no signal is lost."""

    def __init__(self, robot: SimRobot, luck: Luck) -> None:
        self._robot = robot
        self._up, self._down = Radio[Message](luck), Radio[Message](luck)
        self._will: Message | None = None
        """None while the broker takes the robot for gone."""

    def next_at(self) -> float:
        """When a delayed message arrives."""
        return min(self._up.next_at(), self._down.next_at())

    def connect(self, now: float) -> Message:
        """Begin a new connection, and give its last will."""
        self._will = None
        return self._robot.last_will(now)

    def hear(self, message: Message, now: float) -> None:
        if self._has_signal(now):
            self._down.send(message, now)

    def connection_news(self, now: float) -> list[Message]:
        """`ONLINE` when the signal comes, and the last will when it goes."""
        if self._has_signal(now) and self._will is None:
            self._will = self._robot.last_will(now)
            return [self._robot.connection("ONLINE", now)]
        if not self._has_signal(now) and self._will is not None:
            will, self._will = self._will, None
            return [will]
        return []

    def states(self, now: float, *, is_routine: bool) -> list[Message]:
        """Let the robot hear and do all that is due, and give the states that now arrive."""
        for message in self._down.arrived(now):
            self._robot.hear(message, now)
        for state in self._robot.states(now, is_routine=is_routine):
            if self._has_signal(now):
                self._up.send(state, now)
        arrived = self._up.arrived(now)
        return arrived if self._has_signal(now) else []

    def _has_signal(self, now: float) -> bool:
        return self._up.back_at(now) == now
