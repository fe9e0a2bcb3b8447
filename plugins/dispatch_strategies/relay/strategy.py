"""Each round, a kitchen's ready orders are scheduled by the paper, and the schedule is crewed."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from dispatch.api import Order, Plan, Reason, ReasonCode, Snapshot
from dispatch_strategies.min_latency.shelves import NEXT_ROUND_S, ready_shelves
from dispatch_strategies.pipeline.assumptions import common_caveats
from dispatch_strategies.relay.crew import Crew
from dispatch_strategies.relay.options import RelayOptions

_MOST_ORDERS = 200
"""Of one kitchen in one round. The less urgent wait their turn."""
_WIDEST_EPSILON = 1.0
_GATHERING = Reason(ReasonCode.BATCHING, "it waits for other orders to share a relay")


@frozen
class RelayStrategy:
    options: RelayOptions

    def prepare(self) -> None:
        """Load numpy now, since rounds are timed."""
        import dispatch_strategies.relay.schedule  # noqa: F401

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(snapshot, one_kitchen=True)
        yield "the guarantee assumes that a vehicle is waiting wherever one is needed"
        if snapshot.dropoff_s < snapshot.handover_s:
            yield "the guarantee assumes that fleet.handover_s is no longer than fleet.dropoff_s"
        if self.options.deadline_s < snapshot.dropoff_s:
            yield f"no batch can meet deadline_s: one drop-off takes {snapshot.dropoff_s:g} s"
        slack_s = self.options.epsilon * self.options.deadline_s
        if slack_s >= snapshot.capacity * snapshot.handover_s:
            yield f"the guarantee assumes room for a whole group, not for {snapshot.capacity} bags"

    def plan(self, snapshot: Snapshot) -> Plan:
        crew, wakes = Crew(snapshot, self.options), []
        held: dict[str, Reason] = {}
        for shelf in ready_shelves(snapshot):
            leaves_at = min(order.ready_at for order in shelf) + self.options.gather_s
            if leaves_at > snapshot.now:
                held |= {order.id: _GATHERING for order in shelf}
                wakes.append(leaves_at)
            elif crew.carriers:
                groups, run = self._groups(shelf[:_MOST_ORDERS], len(crew.carriers), snapshot)
                if crew.carry(groups, run) and len(shelf) > _MOST_ORDERS:
                    wakes.append(snapshot.now + NEXT_ROUND_S)
        return Plan(trips=crew.trips(), held=held, wake_at=min(wakes, default=None))

    def _groups(
        self, shelf: Sequence[Order], carriers: int, snapshot: Snapshot
    ) -> tuple[list[list[Order]], int]:
        """The paper's groups and longest run. With few carriers, a wider ε makes fewer groups."""
        from dispatch_strategies.relay.schedule import least_delay, plan_relay

        places = [snapshot.kitchens[shelf[0].kitchen].location, *(o.location for o in shelf)]
        times = snapshot.travel.seconds_matrix(places, places)
        stops = {
            "dropoff": snapshot.dropoff_s,
            "handover": min(snapshot.handover_s, snapshot.dropoff_s),
        }
        deadline = max(self.options.deadline_s, least_delay(times, **stops))
        epsilon = self.options.epsilon
        relay = plan_relay(times, deadline=deadline, epsilon=epsilon, **stops)
        longest_run = relay.longest_run
        while len(relay.groups) > carriers and (epsilon := 2 * epsilon) <= _WIDEST_EPSILON:
            relay = plan_relay(times, deadline=deadline, epsilon=epsilon, **stops)
        groups = [[shelf[node - 1] for run in runs for node in run] for runs in relay.groups]
        return groups, longest_run
