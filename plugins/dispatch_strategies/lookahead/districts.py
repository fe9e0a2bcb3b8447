"""Cutting a large zone into districts that are planned apart, so that cost grows with its area."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np
from attrs import frozen

from dispatch.api import Kitchen, Travel, VehicleView
from dispatch_strategies.lookahead.kernel.arrays import Array

MOST_VEHICLES = 250
_LANDMARKS = 16
_THINNEST = 0.01
"""A map narrower than this share of its length, in squares, is a line plus rounding."""


@frozen
class District:
    kitchens: Sequence[Kitchen]
    vehicles: Sequence[VehicleView]


def districts(whole: District, travel: Travel, rng: np.random.Generator) -> Iterator[District]:
    """Halve until each is small. The cuts fall anew each round, so no border stays in the way."""
    if len(whole.vehicles) > MOST_VEHICLES and len(whole.kitchens) > 1:
        yield from _halved(whole, _sketch(whole, travel, rng), rng)
    else:
        yield whole


def _halved(whole: District, points: Array, rng: np.random.Generator) -> Iterator[District]:
    if len(whole.vehicles) > MOST_VEHICLES:
        count = len(whole.kitchens)
        along = points @ np.linalg.eigh(np.cov(points.T)).eigenvectors[:, -1]
        is_before = along <= np.quantile(along[count:], rng.uniform(0.42, 0.58))
        sides = (is_before, ~is_before)
        if all(side[:count].any() and side[count:].any() for side in sides):
            for side in sides:
                kitchens = list(compress(whole.kitchens, side[:count].tolist()))
                vehicles = list(compress(whole.vehicles, side[count:].tolist()))
                yield from _halved(District(kitchens, vehicles), points[side], rng)
            return
    yield whole


def _sketch(whole: District, travel: Travel, rng: np.random.Generator) -> Array:
    """A point in the plane for each kitchen and then each vehicle, from travel times alone.

    This is landmark multidimensional scaling, which asks any kind of map for just one table.
    """
    places = [each.location for each in whole.kitchens] + [each.location for each in whole.vehicles]
    landmarks = rng.integers(len(places), size=_LANDMARKS)
    squares = travel.seconds_matrix([places[index] for index in landmarks], places) ** 2
    squares -= squares.mean(axis=0)
    among = squares[:, landmarks] - squares[:, landmarks].mean(axis=1, keepdims=True)
    spreads, axes = np.linalg.eigh(-(among + among.T))
    return squares.T @ axes[:, -2:] / np.sqrt(np.maximum(spreads[-2:], _THINNEST * spreads[-1] + 1))
