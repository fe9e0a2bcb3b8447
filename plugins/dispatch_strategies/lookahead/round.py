"""One planning round."""

import time
from collections import defaultdict
from itertools import chain, islice

import numpy as np

from dispatch.api import Kitchen, Move, Order, Plan, Snapshot, Step, VehicleView, deliver, orders_in
from dispatch_strategies.homing import HomingOptions, home_of, ways_home
from dispatch_strategies.lookahead.commitment import Commitments
from dispatch_strategies.lookahead.districts import District, districts
from dispatch_strategies.lookahead.history import is_booked
from dispatch_strategies.lookahead.memory import Memory
from dispatch_strategies.lookahead.options import LookaheadOptions
from dispatch_strategies.lookahead.positioning import better_places
from dispatch_strategies.lookahead.schedule import PlannedTrip, schedule_district, strain_of
from dispatch_strategies.lookahead.setting import Setting

_SHORTEST_HORIZON, _LONGEST_HORIZON = 16, 64
_MOST_ORDERS = 600
_FAR_OFF_S = 3600
_REVIEW_PLACES_EVERY_S = 60
_SHARE_OF_TIME_LIMIT = 0.5


def plan_round(snapshot: Snapshot, options: LookaheadOptions) -> Plan:
    memory = Memory.read(snapshot.memory)
    memory.history.observe(snapshot)
    this_round = _Round(Setting(snapshot, options, memory.history), memory)
    whole = District(list(snapshot.kitchens.values()), list(snapshot.vehicles.values()))
    for district in districts(whole, snapshot.travel, this_round.rng) if whole.vehicles else ():
        this_round.plan(district)
    return this_round.result()


class _Round:
    def __init__(self, setting: Setting, memory: Memory) -> None:
        snapshot = self._snapshot = setting.snapshot
        self.rng = np.random.default_rng([snapshot.seed % 2**64, round(snapshot.now * 1000)])
        self._setting = setting
        self._memory = memory
        self._deadline = None
        if snapshot.time_limit_s is not None:
            self._deadline = time.monotonic() + _SHARE_OF_TIME_LIMIT * snapshot.time_limit_s
        self._waiting: dict[str, list[Order]] = defaultdict(list)
        self._due_later: list[float] = []
        for order in snapshot.waiting:
            # In the schedule, an order booked for much later would make its vehicle seem busy.
            if is_booked(order) and (due_at := order.ready_at - _FAR_OFF_S) > snapshot.now:
                self._due_later.append(due_at)
            else:
                self._waiting[order.kitchen].append(order)
        self._schedule: dict[str, list[PlannedTrip]] = {}
        self._commitments = Commitments(snapshot)
        self._moves: dict[str, tuple[Step, ...]] = {}
        self._is_review = abs(snapshot.now - memory.reviewed_at) >= _REVIEW_PLACES_EVERY_S

    def plan(self, district: District) -> None:
        if orders := self._orders_of(district):
            self._schedule |= schedule_district(
                self._setting,
                orders,
                district.vehicles,
                self._memory.trips,
                self.rng,
                self._deadline,
            )
        for vehicle in district.vehicles:
            self._commitments.add(vehicle, self._schedule.get(vehicle.id, ()))
        if self._setting.options.reposition:
            self._reposition(district)

    def result(self) -> Plan:
        self._memory.trips = {
            vehicle: [[order.id for order in trip.orders] for trip in trips]
            for vehicle, trips in self._schedule.items()
        }
        self._memory.history.strain = strain_of(chain.from_iterable(self._schedule.values()))
        if self._is_review:
            self._memory.reviewed_at = self._snapshot.now
        return Plan(
            trips=self._commitments.trips | self._moves,
            held=self._commitments.held,
            etas=self._commitments.etas,
            wake_at=min([*self._commitments.departures.values(), *self._due_later], default=None),
            memory=self._memory.written(),
        )

    def _orders_of(self, district: District) -> list[Order]:
        """Those its vehicles were told of, and as many waiting ones as are worth planning."""
        orders = self._snapshot.orders
        told = [
            orders[order] for vehicle in district.vehicles for order in orders_in(vehicle.planned)
        ]
        waiting = [
            order for kitchen in district.kitchens for order in self._waiting.get(kitchen.id, ())
        ]
        waiting.sort(key=self._precedence)
        room = min(sum(map(_horizon, district.vehicles)), _MOST_ORDERS)
        if len(waiting) > room:
            # Orders that nobody can take must not crowd out those that somebody can.
            servable = (o for o in waiting if self._snapshot.anyone_can(deliver([o])))
            waiting = list(islice(servable, room))
        return told + waiting

    def _precedence(self, order: Order) -> tuple[bool, int, float]:
        is_far_off = order.ready_at > self._snapshot.now + _FAR_OFF_S
        return is_far_off, -order.priority, order.ready_at

    def _reposition(self, district: District) -> None:
        snapshot, sent_to = self._snapshot, self._memory.sent_to
        if home := home_of(snapshot, HomingOptions()):
            homeward = ways_home(snapshot, home).items()
            self._moves = {v: move for v, move in homeward if v not in self._commitments.trips}
            return
        for vehicle in district.vehicles:
            kitchen = snapshot.kitchens.get(sent_to.get(vehicle.id, ""))
            if not vehicle.is_idle or kitchen is None or _stands_at(vehicle, kitchen):
                sent_to.pop(vehicle.id, None)
        movers = [v for v in district.vehicles if self._may_move(v)]
        if movers and self._memory.history.kitchens:
            places = better_places(self._setting, district, movers, self._schedule)
            for vehicle in (vehicle for vehicle in movers if vehicle.id in places):
                move = (Move(places[vehicle.id].location),)
                if not snapshot.obstacle(vehicle, move):
                    self._moves[vehicle.id], sent_to[vehicle.id] = move, places[vehicle.id].id

    def _may_move(self, vehicle: VehicleView) -> bool:
        """One that was sent somewhere and is not there has refused, and is not asked again."""
        is_standing = (
            vehicle.is_idle and not vehicle.committed and vehicle.free_at <= self._snapshot.now
        )
        return (
            is_standing
            and (self._is_review or vehicle.free_at > self._memory.reviewed_at)
            and vehicle.id not in self._schedule
            and vehicle.id not in self._memory.sent_to
        )


def _horizon(vehicle: VehicleView) -> int:
    """How many orders to plan for it. A van must see enough of a queue to leave full."""
    return min(max(2 * vehicle.capacity, _SHORTEST_HORIZON), _LONGEST_HORIZON)


def _stands_at(vehicle: VehicleView, kitchen: Kitchen) -> bool:
    return not vehicle.committed and vehicle.location == kitchen.location
