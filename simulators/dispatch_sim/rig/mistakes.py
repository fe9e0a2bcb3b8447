"""What in a scenario names something that is not there."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from dispatch.core.sanity import check_location, check_position
from dispatch.core.turn import RefusalError
from dispatch.model.places import Location
from dispatch.model.rules import Rules
from dispatch.spelling import suggestion
from dispatch_sim.days.day import Day
from dispatch_sim.rig.scenario import Scenario


def mistakes_in(scenario: Scenario, day: Day, rules: Rules) -> Iterator[str]:
    external = [each.id for each in scenario.external]
    listed = [name for group in scenario.vehicles for name in group.ids] + external
    yield from _repeated("vehicles", listed)
    yield from _repeated("orders", [order.id for order in day.orders])
    vehicles, orders = {s.vehicle for s in day.shifts}, {order.id for order in day.orders}
    for number, fault in enumerate(scenario.faults):
        if fault.vehicle in external:
            yield f"faults.{number}.vehicle: {fault.vehicle!r} is external, so no fault can be made"
        yield from _unknown(f"faults.{number}.vehicle", fault.vehicle, vehicles)
        yield from _unknown(f"faults.{number}.order", fault.order, orders)
    for number, order in enumerate(scenario.orders):
        yield from _unknown(f"orders.{number}.vehicle", order.vehicle, vehicles)
        yield from _unknown(f"orders.{number}.kitchen", order.kitchen, set(rules.kitchens))
        yield from _misplaced(f"orders.{number}", order.location, check_location, rules)
    for number, group in enumerate(scenario.vehicles):
        yield from _misplaced(f"vehicles.{number}", group.location, check_position, rules)


def _repeated(key: str, names: Sequence[str]) -> Iterator[str]:
    return (f"{key}: {n} have the id {name!r}" for name, n in Counter(names).items() if n > 1)


def _unknown(key: str, name: str | None, known: set[str]) -> Iterator[str]:
    if name is not None and name not in known:
        yield f"{key}: there is no {name!r}{suggestion(name, sorted(known))}"


def _misplaced(
    key: str, place: Location | None, check: Callable[[Rules, Location], None], rules: Rules
) -> Iterator[str]:
    try:
        if place is not None:
            check(rules, place)
    except RefusalError as refusal:
        yield f"{key}.location: {refusal.text}"
