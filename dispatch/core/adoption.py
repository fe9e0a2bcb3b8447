"""Making a valid plan real, as far as it still fits what happened while it was being made."""

from collections.abc import Mapping, Sequence

from dispatch.core import trips
from dispatch.core.fleet import is_available, obstacle_for, view_of
from dispatch.core.lifecycle import OrderTrigger, advance
from dispatch.core.planning import Proposal
from dispatch.core.turn import Turn
from dispatch.model.plans import Step, orders_in, partners_in
from dispatch.model.snapshot import Snapshot

Trips = Mapping[str, Sequence[Step]]


def adopt(turn: Turn, proposal: Proposal) -> tuple[str, ...]:
    """Change the trips, and return the vehicles whose share of the plan was taken."""
    seen = proposal.snapshot
    fitting = {
        vehicle: steps
        for vehicle, steps in proposal.plan.trips.items()
        if _still_fits(turn, vehicle, steps, seen)
    }
    fitting = _without_orphans(turn, fitting)

    for vehicle, steps in fitting.items():
        trips.replan(turn, vehicle, steps)
    for vehicle in fitting:
        trips.let_wait(turn, orders_in(seen.vehicles[vehicle].planned))
    for vehicle, steps in fitting.items():
        for order in orders_in(steps):
            waiting = turn.state.orders[order]
            turn.save(advance(waiting, OrderTrigger.ASSIGN, turn.now, vehicle=vehicle))
    _remember(turn, proposal)
    return tuple(fitting)


def _still_fits(turn: Turn, vehicle_id: str, steps: Sequence[Step], seen: Snapshot) -> bool:
    vehicle = turn.state.vehicles[vehicle_id]
    if not is_available(turn, vehicle):
        return False
    before, view = seen.vehicles[vehicle_id], view_of(turn, vehicle)
    return (
        (view.revision, view.planned) == (before.revision, before.planned)
        and all(turn.state.orders.get(order) == seen.orders[order] for order in orders_in(steps))
        and obstacle_for(turn, view, steps) is None
    )


def _without_orphans(turn: Turn, fitting: Trips) -> dict[str, Sequence[Step]]:
    """A swap of an order or a handover needs the other vehicle's share of the plan too."""
    kept = dict(fitting)
    while blocked := [
        vehicle
        for vehicle, steps in kept.items()
        if any(turn.state.orders[order].vehicle not in (None, *kept) for order in orders_in(steps))
        or any(partner not in kept for partner in partners_in(steps))
    ]:
        for vehicle in blocked:
            del kept[vehicle]
    return kept


def _remember(turn: Turn, proposal: Proposal) -> None:
    if proposal.plan.memory is not None:
        turn.state.memories.put(proposal.strategy, proposal.plan.memory or None)
    if not proposal.troubles:
        # Another strategy's notes would be out of date by the time it planned again.
        for strategy in [name for name in turn.state.memories if name != proposal.strategy]:
            turn.state.memories.put(strategy, None)
