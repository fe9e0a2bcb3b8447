"""What the papers' guarantees assume in common, and how a config breaks it."""

from collections.abc import Iterator

from dispatch.api import Snapshot

AS_GOOD_AS_UNLIMITED = 1000
"""A capacity that no batch is expected to fill."""


def common_caveats(
    snapshot: Snapshot,
    *,
    one_kitchen: bool = False,
    no_service_time: bool = False,
    ready_at_once: bool = False,
) -> Iterator[str]:
    """Every guarantee needs symmetric travel. The flags name what else this one needs."""
    if not snapshot.travel.is_symmetric:
        yield "the guarantee assumes symmetric travel times, and this travel model's are not"
    if one_kitchen and len(snapshot.kitchens) > 1:
        yield f"the guarantee assumes one kitchen, and there are {len(snapshot.kitchens)}"
    if no_service_time and (snapshot.pickup_s or snapshot.dropoff_s):
        yield "the guarantee assumes that stops take no time: fleet.pickup_s or dropoff_s is set"
    if ready_at_once and any(kitchen.prep_s for kitchen in snapshot.kitchens.values()):
        yield "the guarantee counts a wait from when the food is ready, so prep_s comes on top"
