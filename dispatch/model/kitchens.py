"""Which kitchen cooks an order that names none."""

from collections.abc import Collection, Sequence
from typing import Protocol

from dispatch.model.places import Kitchen, Location
from dispatch.model.travel import Travel


class KitchenChooser(Protocol):
    """It runs on the event loop, so it must answer quickly."""

    def choose(
        self,
        location: Location,
        kitchens: Sequence[Kitchen],
        with_room: Collection[str],
        travel: Travel,
        /,
    ) -> str:
        """The id of one of the kitchens `with_room`, of which there is at least one."""


class NearestKitchen:
    def choose(
        self,
        location: Location,
        kitchens: Sequence[Kitchen],
        with_room: Collection[str],
        travel: Travel,
    ) -> str:
        able = (kitchen for kitchen in kitchens if kitchen.id in with_room)
        return min(able, key=lambda kitchen: travel.seconds(kitchen.location, location)).id
