"""Finding a kitchen for an order that names none."""

from collections import Counter

from dispatch.core.turn import Turn
from dispatch.model.kitchens import NearestKitchen
from dispatch.model.notices import Alert
from dispatch.model.places import Kitchen, Location


def choose_kitchen(turn: Turn, location: Location) -> Kitchen:
    rules, with_room = turn.rules, _with_room(turn)
    question = location, tuple(rules.kitchens.values()), with_room, rules.travel
    try:
        chosen = rules.kitchen_chooser.choose(*question)
        if chosen not in with_room:
            raise ValueError(f"{chosen!r} is not a kitchen with room")
    except Exception as error:
        chosen = NearestKitchen().choose(*question)
        text = f"the kitchen chooser raised {error!a}; the nearest kitchen cooks instead"
        turn.notices.append(Alert(code="kitchen_choice_failed", text=text))
    return rules.kitchens[chosen]


def _with_room(turn: Turn) -> frozenset[str]:
    """When all are full, any may cook: an order is never turned away."""
    kitchens = turn.rules.kitchens
    limits = {each.id: each.max_open_orders for each in kitchens.values() if each.max_open_orders}
    if not limits:
        return frozenset(kitchens)
    load = Counter(order.kitchen for order in turn.state.orders.open.values())
    full = {kitchen for kitchen, limit in limits.items() if load[kitchen] >= limit}
    return frozenset(kitchens.keys() - full or kitchens)
