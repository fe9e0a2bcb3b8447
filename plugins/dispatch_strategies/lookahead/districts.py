"""Cutting a large zone into districts that are planned apart, so that cost grows with its area."""

from collections.abc import Iterator, Sequence

import numpy as np
from attrs import frozen

from dispatch.api import Kitchen, Travel, VehicleView

MOST_VEHICLES = 250


@frozen
class District:
    kitchens: Sequence[Kitchen]
    vehicles: Sequence[VehicleView]


def districts(whole: District, travel: Travel, rng: np.random.Generator) -> Iterator[District]:
    """Halve until each is small. The cuts fall anew each round, so no border stays in the way."""
    if len(whole.vehicles) > MOST_VEHICLES:
        halves = _halves(whole, travel, rng)
        if all(half.kitchens and half.vehicles for half in halves):
            for half in halves:
                yield from districts(half, travel, rng)
            return
    yield whole


def _halves(whole: District, travel: Travel, rng: np.random.Generator) -> list[District]:
    """Cut across the longest way through, by travel times alone, which any map can give."""
    places = [each.location for each in whole.kitchens] + [each.location for each in whole.vehicles]
    from_any = travel.seconds_matrix([places[rng.integers(len(places))]], places)[0]
    from_one_end = travel.seconds_matrix([places[from_any.argmax()]], places)[0]
    from_other_end = travel.seconds_matrix([places[from_one_end.argmax()]], places)[0]
    along = from_one_end**2 - from_other_end**2
    count = len(whole.kitchens)
    sides = (along <= np.quantile(along[count:], rng.uniform(0.42, 0.58))).tolist()
    return [
        District(
            [each for each, at in zip(whole.kitchens, sides[:count], strict=True) if at is side],
            [each for each, at in zip(whole.vehicles, sides[count:], strict=True) if at is side],
        )
        for side in (True, False)
    ]
