"""Short ways to make the values that a test needs."""

from typing import TypeAlias

from dispatch.api import Kitchen, Location, Strategy
from dispatch.config.load import load_config
from dispatch.config.sources import Sources

START = 1_767_268_800.0
"""Where a bench's clock starts: noon UTC on 1 January 2026."""

Place: TypeAlias = Location | tuple[float, float]


def point(x: float, y: float) -> Location:
    return Location(x=x, y=y)


def located(place: Place) -> Location:
    return place if isinstance(place, Location) else point(*place)


def kitchen(
    id: str = "central",
    location: Place = (0, 0),
    prep_s: float = 0.0,
    max_open_orders: int | None = None,
) -> Kitchen:
    return Kitchen(id, located(location), prep_s, max_open_orders)


def strategy(name: str, **options: object) -> Strategy:
    """An installed strategy, built as a config with these options would build it."""
    sources = Sources(imposed={"strategy": {"name": name, **options}}, environ={})
    return load_config(sources).strategy.strategy
