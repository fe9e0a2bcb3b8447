"""The batch that each kitchen has ready."""

from collections import defaultdict

from dispatch.api import Order, Snapshot, deliver


def ready_shelves(snapshot: Snapshot) -> list[list[Order]]:
    """By kitchen, the ready orders that some vehicle could take. The most urgent come first."""
    shelves = defaultdict(list)
    for order in snapshot.waiting:
        if order.ready_at <= snapshot.now and snapshot.anyone_can(deliver([order])):
            shelves[order.kitchen].append(order)
    return list(shelves.values())
