"""Registers the built-in travel models, by the same door as anyone's."""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Factory, Travel, hookimpl
from dispatch.travel.straight import Straight, StraightOptions


@hookimpl
def dispatch_travel_models() -> Iterator[Factory[Any, Travel]]:
    yield Factory("straight", StraightOptions, Straight, "Straight lines at a steady speed.")
