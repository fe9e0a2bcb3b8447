"""What simulated vehicles have in common in the flesh: the bags, the traffic and each other."""

import math
import random
from collections.abc import Iterable

from dispatch.config.load import Config
from dispatch.model.places import Location
from dispatch.model.trips import LOADING, Stop, StopKind


class World:
    def __init__(self, config: Config) -> None:
        self.rules = config.rules
        self.holders: dict[str, str | None] = {}
        """By order id, the vehicle that has its bag, or None once it is dropped off."""
        self.standing: dict[str, Stop] = {}
        """By vehicle id, the stop that it is serving."""
        self._settings = config.settings.simulation
        self._luck: dict[str, random.Random] = {}

    def held_by(self, vehicle: str, orders: Iterable[str]) -> tuple[str, ...]:
        return tuple(each for each in orders if self.holders.get(each) == vehicle)

    def move_bags(self, vehicle: str, stop: Stop) -> tuple[str, ...]:
        """Serve a stop, and return the bags that really changed hands."""
        if stop.kind is StopKind.PICKUP:
            # Another vehicle may have loaded a bag while the trip that moved it was on its way.
            self.holders |= {each: vehicle for each in stop.orders if each not in self.holders}
        moved = self.held_by(vehicle, stop.orders)
        if stop.kind not in LOADING:
            self.holders |= dict.fromkeys(moved, stop.partner)
        return moved

    def must_wait(self, vehicle: str, stop: Stop) -> bool:
        """A giver waits for its partner to stand there, and a taker for the bags."""
        if stop.partner is None:
            return False
        if stop.kind is StopKind.TAKE:
            return not self.held_by(vehicle, stop.orders)
        other = self.standing.get(stop.partner)
        return other is None or (other.partner, other.location) != (vehicle, stop.location)

    def drive_s(
        self, vehicle: str, origin: Location, destination: Location, profile: str | None
    ) -> float:
        seconds = self.rules.travel.seconds(origin, destination, profile) * self._settings.slowness
        if not self._settings.noise:
            return seconds
        if vehicle not in self._luck:
            self._luck[vehicle] = random.Random(f"{self.rules.planning.seed}/{vehicle}")
        # Log-normal, with a mean of one and `noise` as its standard deviation.
        variance = math.log1p(self._settings.noise**2)
        return seconds * self._luck[vehicle].lognormvariate(-variance / 2, math.sqrt(variance))
