"""Whether new rules can carry on from a zone's present state."""

from dispatch.core.sanity import unroutable
from dispatch.core.state import State
from dispatch.model.rules import Rules


def misfits(state: State, rules: Rules) -> list[str]:
    """What in the open orders and trips these rules could not serve."""
    orders = state.orders.open.values()
    problems = [
        f"kitchens: {kitchen!r} has open orders, so it cannot be removed yet"
        for kitchen in sorted({order.kitchen for order in orders} - set(rules.kitchens))
    ]
    under_way = [trip for trip in state.trips.values() if trip.stops]
    places = [order.location for order in orders]
    places += [stop.location for trip in under_way for stop in trip.stops]
    places += [state.vehicles[trip.vehicle].location for trip in under_way]
    objections = filter(None, (unroutable(rules, place) for place in places))
    if objection := next(objections, None):
        problems.append(f"travel: open orders or trips would be off the map: {objection}")
    return problems
