"""The real core and journal under seeded faults, and then a calm in which all work must finish.

python -m tests.storms.storm FIRST [LAST] runs those seeds.
"""

import random
import sys
import tempfile
from collections import Counter, deque
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from dispatch import api
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.answers import present_state
from dispatch.core.planning import NamedStrategy, propose
from dispatch.core.zone import Zone
from dispatch.model.events import Tick
from dispatch.store.journal import open_journal
from dispatch.testing import START, point
from dispatch_sim.days.day import Day, Shift
from dispatch_sim.faults.fault import Fault
from dispatch_sim.fleet import fleet_of
from dispatch_sim.invariants import Watch
from tests.support.chaos import SHELF, Relayer, Shuffler
from tests.support.zones import Scripted

STORM_S, CALM_S, REPEAT_S = 600, 12 * 3600, 20
# With none, the answers to one restart's trips can set off the next, and time stands still.
RESTART_S = 1
MOST_STEPS = 50_000
SETTINGS = {
    "kitchens": [{"id": "west", "x": 0, "y": 0}, {"id": "east", "x": 300, "y": 0}],
    "strategy": {"name": "shelf"},
    "fleet": {"pickup_s": 10, "dropoff_s": 10, "handover_s": 4, "answer_s": 60, "capacity": 3},
}
CONFIG = load_config(Sources(imposed=SETTINGS, environ={}))
BROKEN = [
    Scripted(lambda _: 1 / 0),
    Scripted(lambda s: api.Plan(trips=dict.fromkeys(s.vehicles, api.deliver(s.waiting)))),
    Scripted(lambda _: None),
]


class CrashError(Exception):
    pass


class Storm:
    def __init__(self, seed, folder):
        self.rng = rng = random.Random(seed)
        self.now, self.skew_s = START, 0
        self.crash_chance = rng.choice([0, 0.01, 0.05])
        self.planners = [SHELF.strategy, *rng.sample([Shuffler(rng), Relayer(rng), *BROKEN], 2)]
        self.vehicles = fleet_of(self._day(seed), CONFIG)
        self.unanswered = {f"o{n}": self._order(f"o{n}") for n in range(rng.randint(3, 7))}
        self.till = sorted(((each.at, id) for id, each in self.unanswered.items()), reverse=True)
        self.broker = deque()
        """What the daemon has yet to acknowledge."""
        self.accepted, self.revisions = set(), {}
        self.watch = Watch(3)
        self.seen = Counter()
        self._path, self._open = folder / f"{seed}.db", ExitStack()

    def run(self):
        with self._open:
            self._start()
            steps = count()
            while not self._is_over():
                assert next(steps) < MOST_STEPS, "time stands still"
                assert self.now < START + CALM_S, (
                    f"never finished: {[*self.zone.state.orders.open]}"
                )
                self._let_time_pass()
                self._attempt(self._serve)
        dropped = Counter(
            each.stop.orders[0]
            for vehicle in self.vehicles.values()
            for each in vehicle.handovers
            if each.stop.kind == "dropoff"
        )
        assert max(dropped.values(), default=0) <= 1, f"handed over twice: {dropped}"
        for order in self.zone.state.orders.values():
            assert order.status == "cancelled" or (order.status, dropped[order.id]) == (
                "delivered",
                1,
            )

    @property
    def _is_calm(self):
        return self.now >= START + STORM_S

    def _is_over(self):
        return self._is_calm and not (self.unanswered or self.zone.state.orders.open)

    def _day(self, seed):
        rng = self.rng
        faults = [
            *(
                Fault(kind=kind, chance=rng.choice([0, 0.1, 0.4]), for_s=STORM_S)
                for kind in ("drop", "double", "decline")
            ),
            Fault(kind="reorder", by_s=rng.choice([0.1, 10, 100]), for_s=STORM_S),
            Fault(
                kind=rng.choice(["silence", "breakdown"]),
                vehicle=f"v0-{seed}",
                at_s=rng.uniform(0, STORM_S),
                for_s=rng.choice([20, 200]),
            ),
        ]
        shifts = (
            Shift(
                vehicle=f"v{n}-{seed}",
                location=point(0, 0),
                starts_at=START,
                ends_at=START + CALM_S,
            )
            for n in range(rng.randint(2, 3))
        )
        return Day(orders=(), shifts=tuple(shifts), faults=tuple(faults))

    def _order(self, id):
        rng = self.rng
        at, place = (
            START + rng.uniform(0, STORM_S * 0.7),
            point(*(rng.uniform(-300, 500) for _ in "xy")),
        )
        details = {"placed_at": at, "ready_at": at + rng.uniform(0, 60), "size": rng.randint(1, 2)}
        return api.OrderPlaced(at=at, id=id, location=place, **details)

    def _let_time_pass(self):
        times = [vehicle.next_at() for vehicle in self.vehicles.values()]
        times += [self.till[-1][0] if self.till else None]
        times += [self.zone.next_round_at and self.zone.next_round_at - self.skew_s]
        times += [self.now + 1 if self.broker or self.wants_round or self.proposal else None]
        self.now = max(self.now, min(filter(None, times)))
        if self._is_calm:
            self.skew_s = 0
        elif self.rng.random() < 0.01:
            self.skew_s = self.rng.choice([0, -30, 30, -1200, 1200])
            self.seen["clock jumps"] += 1
        while self.till and self.till[-1][0] <= self.now:
            self._send_order(self.till.pop()[1])
        for vehicle in self.vehicles.values():
            self.broker += vehicle.advance(self.now)

    def _send_order(self, id):
        if id in self.unanswered:
            self.broker += [self.unanswered[id]] * (1 if self._is_calm else self.rng.randint(0, 2))
            self.till = sorted([*self.till, (self.now + REPEAT_S, id)], reverse=True)
        elif self.rng.random() < 0.15:
            self.broker.append(api.OrderCancelled(at=self.now, id=id))

    def _attempt(self, work):
        try:
            work()
        except CrashError:
            self.seen["crashes"] += 1
            self.now += RESTART_S
            self._attempt(self._start)

    def _may_crash(self):
        if not self._is_calm and self.rng.random() < self.crash_chance:
            raise CrashError

    def _start(self):
        self._open.close()
        self.journal = self._open.enter_context(open_journal(self._path, "main", 3))
        self.zone = Zone(CONFIG.rules, self.journal.recover())
        assert self.zone.state.rows() == self.watch.state.rows(), "a restart changed the state"
        self.wants_round, self.proposal = True, None
        self._publish(present_state(self.zone.state))

    def _serve(self):
        """A round's plan is adopted a step after its snapshot, so that events can overtake it."""
        zone, now = self.zone, self.now + self.skew_s
        if group := list(self.broker):
            self._commit([zone.apply(event, now) for event in group], len(group))
        if proposal := self.proposal:
            self.proposal = None
            self.seen["fallbacks"] += bool(proposal.troubles)
            self._commit([zone.adopt(proposal, now)])
        elif self.wants_round or (zone.next_round_at or now + 1) <= now:
            self.wants_round = False
            self._commit([zone.apply(Tick(at=now), now)])
            planner = self.planners[0] if self._is_calm else self.rng.choice(self.planners)
            self.proposal = propose(NamedStrategy("any", planner), SHELF, zone.snapshots(now))

    def _commit(self, outcomes, acknowledged=0):
        self._may_crash()
        if stored := [outcome for outcome in outcomes if outcome.changes]:
            self.journal.append(stored)
            for outcome in stored:
                assert not (faults := self.watch.step(outcome.event, outcome.changes)), faults
            assert self.journal.recover().rows() == self.zone.state.rows(), "the store differs"
        assert self.accepted <= self.zone.state.orders.keys(), "an accepted order is lost"
        self.wants_round |= any(outcome.calls_for_round for outcome in outcomes)
        self._may_crash()
        for _ in range(acknowledged):
            self.broker.popleft()
        self._publish([notice for outcome in outcomes for notice in outcome.notices])

    def _publish(self, notices):
        for notice in notices:
            self._may_crash()
            if isinstance(notice, api.Order):
                self.accepted.add(notice.id)
                self.unanswered.pop(notice.id, None)
            elif isinstance(notice, api.Trip):
                assert notice.revision >= self.revisions.get(notice.vehicle, 0), "a revision fell"
                self.revisions[notice.vehicle] = notice.revision
                self.broker += self.vehicles[notice.vehicle].receive(notice, self.now)


def run_seeds(seeds):
    """Raise on the first that fails. The journals are in memory where that can be had."""
    seen = Counter()
    for seed in seeds:
        memory = Path("/dev/shm")
        with tempfile.TemporaryDirectory(dir=memory if memory.is_dir() else None) as folder:
            storm = Storm(seed, Path(folder))
            try:
                storm.run()
            except Exception as error:
                error.add_note(f"Repeat it with: python -m tests.storms.storm {seed}")
                raise
            seen += storm.seen
    return seen


if __name__ == "__main__":
    print(dict(run_seeds(range(int(sys.argv[1]), int(sys.argv[-1]) + 1))))
