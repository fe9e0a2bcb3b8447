"""From a command's INPUT to a day and the config that it runs under."""

from pathlib import Path

from attrs import evolve, frozen

from dispatch.config.load import Config, load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch_sim.days.day import Day
from dispatch_sim.days.grubhub import read_grubhub
from dispatch_sim.days.town import generate_town

TOWN = "town"
_ORDERS_PER_VEHICLE = 20
_DEFAULT_ORDERS = 80


@frozen(kw_only=True)
class DaySize:
    orders: int | None = None
    vehicles: int | None = None


def load_day(source: str, sources: Sources, seed: int, size: DaySize) -> tuple[Day, Config]:
    sources = evolve(sources, defaults=sources.defaults | {"planning": {"seed": seed}})
    if source == TOWN:
        config = load_config(sources)
        orders = size.orders or _DEFAULT_ORDERS
        vehicles = size.vehicles or max(2, round(orders / _ORDERS_PER_VEHICLE))
        return generate_town(list(config.rules.kitchens.values()), orders, vehicles, seed), config
    if size.orders is not None:
        raise InputError(f"--orders sets the size of `{TOWN}`, not of {source}")
    if not Path(source).is_dir():
        problem = "it is not a folder" if Path(source).exists() else "there is no such folder"
        raise InputError(f"{source}: {problem}; give a Grubhub day's folder, or `{TOWN}`")
    grubhub = read_grubhub(Path(source))
    # Its rules know no capacity, and room for every order of the day is no limit.
    unlimited = {"fleet": {"capacity": len(grubhub.day.orders)}}
    config = load_config(
        evolve(sources, defaults=sources.defaults | unlimited, imposed=grubhub.rules)
    )
    if size.vehicles is None:
        return grubhub.day, config
    if not grubhub.day.shifts:
        raise InputError(f"{source} has no courier whose shift --vehicles could copy")
    return grubhub.day.with_vehicles(size.vehicles), config
