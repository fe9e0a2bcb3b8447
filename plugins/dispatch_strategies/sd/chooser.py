"""Which kitchen cooks an order that names none. The sites are the kitchens."""

from collections.abc import Collection, Iterator, Sequence

from dispatch.api import Kitchen, Location, Snapshot, Travel
from dispatch_strategies.pipeline.assumptions import common_caveats
from dispatch_strategies.sd.survey import Survey


class SdChooser:
    def __init__(self) -> None:
        self._survey = Survey()

    def caveats(self, snapshot: Snapshot) -> Iterator[str]:
        yield from common_caveats(snapshot)
        if any(kitchen.max_open_orders for kitchen in snapshot.kitchens.values()):
            yield "the guarantee for the choice of kitchen assumes that none gets room back"
        else:
            yield "no kitchen has max_open_orders, so the nearest always cooks"

    def choose(
        self,
        location: Location,
        kitchens: Sequence[Kitchen],
        with_room: Collection[str],
        travel: Travel,
    ) -> str:
        places = [kitchen.location for kitchen in kitchens]
        is_free = [kitchen.id in with_room for kitchen in kitchens]
        return kitchens[self._survey.choose(location, places, is_free, travel)].id
