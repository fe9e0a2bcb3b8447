"""What is sent at QoS 0 may be lost, so it is sent until it has had its effect."""


class Repeater:
    def __init__(self, every_s: float) -> None:
        self.next_at = 0.0
        self._every_s = every_s

    def take_turn(self, now: float) -> bool:
        """Whether it is time to send. If so, the next time is a while off."""
        if is_due := now >= self.next_at:
            self.next_at = now + self._every_s
        return is_due

    def reset(self) -> None:
        self.next_at = 0.0
