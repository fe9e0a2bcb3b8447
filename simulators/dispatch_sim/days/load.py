"""From a command's INPUT to a day and the config that it runs under."""

from collections import Counter
from pathlib import Path

from attrs import evolve, frozen

from dispatch.config.load import Config, load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.history.day import History
from dispatch_sim.days.day import Day
from dispatch_sim.days.files.load import read_files, restaffed, roster_of
from dispatch_sim.days.grubhub import is_grubhub, read_grubhub
from dispatch_sim.days.reading import Reading
from dispatch_sim.days.replay import history_in, is_journal, replay
from dispatch_sim.days.staffing import standing_fleet, usual_fleet
from dispatch_sim.days.town import generate_town
from dispatch_sim.rig.evening import evening_of
from dispatch_sim.rig.scenario import Scenario, read_scenario

TOWN = "town"
_DEFAULT_ORDERS = 80
_AS_IT_STANDS = Reading()


@frozen(kw_only=True)
class DaySize:
    orders: int | None = None
    vehicles: int | None = None


def load_day(
    source: str | History,
    sources: Sources,
    seed: int,
    size: DaySize,
    reading: Reading = _AS_IT_STANDS,
) -> tuple[Day, Config]:
    sources = evolve(sources, defaults=sources.defaults | {"planning": {"seed": seed}})
    if size.orders is not None and source != TOWN:
        raise InputError(f"--orders sets the size of `{TOWN}` alone")
    if isinstance(source, str) and Path(source).suffix.lower() == ".toml":
        if sources.file is not None:
            raise InputError(f"{source} is its own config: change it by --set, not --config")
        day, config = load_scenario(*read_scenario(evolve(sources, file=Path(source))), seed)
        return _resized(day, size), config
    if isinstance(source, str) and is_journal(Path(source)):
        source = history_in(Path(source), sources, reading)
    if isinstance(source, History):
        day, config = replay(source, sources, reading)
    elif source == TOWN:
        day, config = _town(sources, seed, size)
    elif is_grubhub(Path(source)):
        day, config = _grubhub(Path(source), sources, reading)
    else:
        return _own_files(Path(source), sources, size, reading)
    if reading.roster is not None:
        day = restaffed(day, reading.roster, reading, config)
    elif source == TOWN:
        return day, config
    return _resized(day, size), config


def load_scenario(scenario: Scenario, sources: Sources, seed: int) -> tuple[Day, Config]:
    def read_demand(path: Path, sources: Sources) -> tuple[Day, Config]:
        if path.suffix.lower() == ".toml":
            raise InputError(f"demand.file: {path} must hold orders, and not another scenario")
        return load_day(str(path), sources, seed, DaySize())

    return evening_of(scenario, sources, read_demand)


def _town(sources: Sources, seed: int, size: DaySize) -> tuple[Day, Config]:
    config = load_config(sources)
    orders = size.orders or _DEFAULT_ORDERS
    return generate_town(config.rules, orders, size.vehicles or usual_fleet(orders), seed), config


def _grubhub(folder: Path, sources: Sources, reading: Reading) -> tuple[Day, Config]:
    grubhub = read_grubhub(folder, reading.dialect)
    # Its rules know no capacity, and room for every order of the day is no limit.
    defaults = sources.defaults | {"fleet": {"capacity": len(grubhub.day.orders)}}
    return grubhub.day, load_config(evolve(sources, defaults=defaults, imposed=grubhub.rules))


def _own_files(path: Path, sources: Sources, size: DaySize, reading: Reading) -> tuple[Day, Config]:
    if not path.exists():
        raise InputError(
            f"{path}: there is no such file or folder; give an order file, a journal or `{TOWN}`"
        )
    day, config = read_files(path, sources, reading)
    if roster_of(path, reading) is not None:
        return _resized(day, size), config
    orders_by_day = Counter(reading.calendar(config).day_of(order.at) for order in day.orders)
    count = size.vehicles or usual_fleet(max(orders_by_day.values()))
    guessed = f"with no --roster or --vehicles, {count} vehicles work throughout"
    warnings = day.warnings if size.vehicles else (*day.warnings, guessed)
    shifts = standing_fleet(day.orders, config.rules, count)
    return evolve(day, shifts=shifts, warnings=warnings), config


def _resized(day: Day, size: DaySize) -> Day:
    if size.vehicles is None:
        return day
    if not day.shifts:
        raise InputError("the day has no courier whose shift --vehicles could copy")
    return day.with_vehicles(size.vehicles)
