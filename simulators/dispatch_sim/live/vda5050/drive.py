"""Having a simulated vehicle carry out the base of an order, which it is given as a trip."""

import math
from collections.abc import Iterable

from attrs import evolve

from dispatch.links.vda5050.chart import Chart
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.model import events
from dispatch.model.places import Location
from dispatch.model.trips import LOADING, Stop, StopKind, Trip
from dispatch_sim.live.vda5050.orders import Action, HeldOrder, Node, Waypoint
from dispatch_sim.vehicle import SimVehicle


class Drive:
    def __init__(self, vehicle: SimVehicle, chart: Chart, options: Vda5050Options) -> None:
        self.location = vehicle.shift.location
        self.order = HeldOrder(last_node_id=self.location.node or "")
        self.range_m = vehicle.shift.range_m
        self.loads: list[str] = []
        self._is_on_duty = False
        self._vehicle = vehicle
        self._chart = chart
        self._options = options
        self._revision = 0
        self._stops: dict[str, tuple[Stop, Node]] = {}

    @property
    def is_at_work(self) -> bool:
        """It is on shift, or has yet to finish what it began then."""
        return self._is_on_duty or bool(self.loads or self.order.base)

    def kind_of(self, action: Action) -> StopKind | None:
        """The kind of stop that master control would ask for by this action."""
        if action.parameter("partner"):
            kinds = [StopKind.GIVE, StopKind.TAKE]
        elif action.parameter("stationName"):
            kinds = [StopKind.PICKUP, StopKind.RETURN]
        else:
            kinds = [StopKind.PICKUP, StopKind.DROPOFF]
        known = {self._options.action_for(kind).type: kind for kind in kinds}
        return known.get(action.action_type) if action.parameter("loadId") else None

    def set_out(self, now: float) -> bool:
        """Follow the base as it now stands. False if the vehicle declines to."""
        base = [] if self.order.is_cancelled else self.order.base
        running = {
            stop_id: (stop, node)
            for stop_id, (stop, node) in self._stops.items()
            if any(self.order.statuses.get(each.action_id) == "RUNNING" for each in node.actions)
        }
        halts = [each for each in base if each.node.actions]
        if base and not (halts and halts[-1].place == base[-1].place):
            halts.append(base[-1])
        stops = [(self._stop_at(each), each.node) for each in halts]
        self._stops = running | {stop.id: (stop, node) for stop, node in stops}
        return self._tell(now)

    def advance(self, now: float) -> None:
        # A report that the vehicle failed to make is among those that it would repeat.
        self._absorb([*self._vehicle.advance(now), *self._vehicle.unconfirmed()], now)

    def take_fix(self, now: float) -> None:
        self._absorb(filter(None, [self._vehicle.position(now)]), now)

    def is_moving(self, now: float) -> bool:
        return self._vehicle.position(now) is not None

    def _stop_at(self, waypoint: Waypoint) -> Stop:
        stop_id = f"{self.order.id}/{waypoint.node.sequence_id}"
        move = Stop(id=stop_id, kind=StopKind.MOVE, location=waypoint.place)
        if not (actions := waypoint.node.actions):
            return move
        kind = self.kind_of(actions[0])
        named = (action.parameter("loadId") or "" for action in actions)
        bags = tuple(bag for bag in named if kind in LOADING or bag in self.loads)
        if kind is None or not bags:
            return move
        kitchen, partner = map(actions[0].parameter, ("stationName", "partner"))
        return evolve(move, kind=kind, orders=bags, kitchen=kitchen, partner=partner)

    def _tell(self, now: float) -> bool:
        self._revision += 1
        stops = tuple(stop for stop, _ in self._stops.values())
        trip = Trip(vehicle=self._vehicle.id, revision=self._revision, stops=stops)
        answers = self._vehicle.receive(trip, now)
        self._absorb(answers, now)
        return not any(isinstance(each, events.TripDeclined) for each in answers)

    def _absorb(self, reports: Iterable[events.VehicleEvent], now: float) -> None:
        stop_count = len(self._stops)
        for report in reports:
            match report:
                case events.VehicleOnline() | events.VehiclePosition():
                    self._is_on_duty |= isinstance(report, events.VehicleOnline)
                    self.range_m = self.range_m if report.range_m is None else report.range_m
                    self._move_to(report.location)
                case events.VehicleOffDuty():
                    self._is_on_duty = False
                case events.StopArrived() if report.stop in self._stops:
                    self._arrive(*self._stops[report.stop])
                case events.StopCompleted() if report.stop in self._stops:
                    self._leave(*self._stops.pop(report.stop), report.orders)
                case events.StopFailed() if report.stop in self._stops:
                    self._leave(*self._stops.pop(report.stop), ())
        if len(self._stops) < stop_count:
            self._tell(now)

    def _move_to(self, location: Location) -> None:
        """The vehicle finds its own way, so corners count as passed by which one is nearest."""
        self.location = location
        base = self.order.base
        halt = min((node.sequence_id for _, node in self._stops.values()), default=math.inf)
        corners = [each for each in base if each.node.sequence_id < halt]
        gaps = [self._gap_m(each.place) for each in base[: len(corners) + 1]]
        if gaps:
            nearest = gaps.index(min(gaps))
            for corner in corners[: nearest + (gaps[nearest] == 0)][-1:]:
                self.order.pass_up_to(corner.node.sequence_id)

    def _gap_m(self, place: Location) -> float:
        here, there = self._chart.point(self.location), self._chart.point(place)
        if here is None or there is None:
            return 0 if place == self.location else math.inf
        return math.dist(here, there)

    def _arrive(self, stop: Stop, node: Node) -> None:
        self.location = stop.location
        self.order.pass_up_to(node.sequence_id)
        self.order.statuses |= {action.action_id: "RUNNING" for action in node.actions}

    def _leave(self, stop: Stop, node: Node, moved: tuple[str, ...] | None) -> None:
        self._arrive(stop, node)
        moved = stop.orders if moved is None else moved
        for action in node.actions:
            is_done = action.parameter("loadId") in moved
            self.order.statuses[action.action_id] = "FINISHED" if is_done else "FAILED"
        others = [bag for bag in self.loads if bag not in moved]
        self.loads = [*others, *moved] if stop.kind in LOADING else others
        for waypoint in self.order.base:
            if waypoint.node.actions or waypoint.place != stop.location:
                break
            self.order.pass_up_to(waypoint.node.sequence_id)
