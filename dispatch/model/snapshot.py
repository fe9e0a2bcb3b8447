"""What a strategy is shown."""

from collections.abc import Mapping, Sequence

from attrs import field, frozen

from dispatch.model.orders import Order
from dispatch.model.places import Kitchen, Location
from dispatch.model.plans import Step
from dispatch.model.quantities import JsonObject
from dispatch.model.reasons import Reason, ReasonCode
from dispatch.model.rules import Rules
from dispatch.model.stops import stop_for
from dispatch.model.timing import Timing, arrival, length_m, timetable
from dispatch.model.travel import Travel
from dispatch.model.trips import LOADING, Stop, StopKind
from dispatch.model.vehicles import VehicleView

# Epoch seconds are rounded in their seventh decimal.
_CRUMB_S = 1e-3


@frozen(kw_only=True)
class Snapshot:
    """A read-only picture of a zone at `now`. Times are epoch seconds."""

    now: float
    rules: Rules
    orders: Mapping[str, Order]
    """Every open order, by id."""
    waiting: tuple[Order, ...]
    """Those that have no vehicle, cooked or not, the most urgent first."""
    vehicles: Mapping[str, VehicleView]
    """The vehicles that may be given work, by id."""
    memory: JsonObject = field(factory=dict)
    """A copy of what this strategy last asked to have remembered."""

    time_limit_s: float | None = None
    """The wall-clock time allowed for a plan. A simulation sets none, so that it repeats."""

    @property
    def seed(self) -> int:
        """Seed any randomness with this and `now`, so that runs and restarts repeat."""
        return self.rules.planning.seed

    @property
    def kitchens(self) -> Mapping[str, Kitchen]:
        return self.rules.kitchens

    @property
    def travel(self) -> Travel:
        return self.rules.travel

    @property
    def pickup_s(self) -> float:
        return self.rules.fleet.pickup_s

    @property
    def dropoff_s(self) -> float:
        return self.rules.fleet.dropoff_s

    @property
    def handover_s(self) -> float:
        """For each bag that passes between two vehicles."""
        return self.rules.fleet.handover_s

    @property
    def capacity(self) -> int:
        """That of a vehicle which states none."""
        return self.rules.fleet.capacity

    @property
    def max_aboard_s(self) -> float | None:
        return self.rules.orders.max_aboard_s

    def arrival(self, vehicle: VehicleView, place: Location) -> float:
        """When the vehicle could be at a place, planned steps aside; or since when it has been."""
        drive_s = self.travel.seconds(vehicle.location, place, vehicle.profile)
        return arrival(drive_s, vehicle.free_at, self.now, self.now)

    def timetable(self, vehicle: VehicleView, steps: Sequence[Step]) -> list[Timing]:
        """When the vehicle would do each step, if these became its planned ones."""
        return self._timings(vehicle, self._stops(steps))

    def obstacle(self, vehicle: VehicleView, steps: Sequence[Step]) -> Reason | None:
        """The limit that the steps would break, if any. The core judges plans by this."""
        stops = self._stops(steps)
        return (
            self._over_capacity(vehicle, stops)
            or self._out_of_range(vehicle, stops)
            or self._after_shift(vehicle, stops)
            or self._too_long_aboard(vehicle, stops)
        )

    def anyone_can(self, steps: Sequence[Step]) -> bool:
        return any(not self.obstacle(vehicle, steps) for vehicle in self.vehicles.values())

    def _stops(self, steps: Sequence[Step]) -> list[Stop]:
        return [stop_for(step, self.orders, self.kitchens) for step in steps]

    def _timings(self, vehicle: VehicleView, stops: Sequence[Stop]) -> list[Timing]:
        return list(
            timetable(
                self.rules,
                stops,
                location=vehicle.location,
                free_at=vehicle.free_at,
                profile=vehicle.profile,
                now=self.now,
            )
        )

    def _over_capacity(self, vehicle: VehicleView, stops: Sequence[Stop]) -> Reason | None:
        load = 0
        for stop in stops:
            size = sum(self.orders[order].size for order in stop.orders)
            load += size if stop.kind in LOADING else -size
            if load > vehicle.capacity:
                text = f"a load of {load} is over the capacity of {vehicle.capacity}"
                return Reason(ReasonCode.CAPACITY, text)
        return None

    def _out_of_range(self, vehicle: VehicleView, stops: Sequence[Stop]) -> Reason | None:
        if vehicle.range_m is None or not stops:
            return None
        places = [vehicle.location, *(stop.location for stop in stops)]
        if stops[-1].orders:
            # A robot that runs flat at the customer's door is stranded, so count the way back.
            places.append(self.kitchens[self.orders[stops[-1].orders[0]].kitchen].location)
        if length_m(self.rules, places, vehicle.profile) > vehicle.range_m:
            return Reason(ReasonCode.RANGE, "the way there and back is beyond the range left")
        return None

    def _after_shift(self, vehicle: VehicleView, stops: Sequence[Stop]) -> Reason | None:
        if vehicle.shift_ends_at is None:
            return None
        loads = [count for count, stop in enumerate(stops, 1) if stop.kind in LOADING]
        if loads and self._timings(vehicle, stops[: loads[-1]])[-1].done_at > vehicle.shift_ends_at:
            return Reason(ReasonCode.SHIFT, "the pickup would come after the shift ends")
        return None

    def _too_long_aboard(self, vehicle: VehicleView, stops: Sequence[Stop]) -> Reason | None:
        """A bag that goes straight from its pickup is exempt, as nothing could be quicker."""
        if self.max_aboard_s is None:
            return None
        loaded: dict[str, tuple[int, float]] = {}
        timed = zip(stops, self._timings(vehicle, stops), strict=True)
        for position, (stop, timing) in enumerate(timed):
            if stop.kind is StopKind.PICKUP:
                loaded |= dict.fromkeys(stop.orders, (position, timing.done_at))
            elif stop.kind is StopKind.DROPOFF and stop.orders[0] in loaded:
                pickup, since = loaded[stop.orders[0]]
                if position > pickup + 1 and timing.done_at - since > self.max_aboard_s + _CRUMB_S:
                    text = f"order {stop.orders[0]!r} would be aboard for too long"
                    return Reason(ReasonCode.TIME_ABOARD, text)
        return None
