"""A scenario file: a config, with tables of its own that script an evening."""

from pathlib import Path
from typing import Annotated, Literal

import attrs
from attrs import field, frozen
from msgspec import Meta

from dispatch.config.reader import Reader
from dispatch.config.sources import Sources, Table
from dispatch.config.toml_file import read_toml
from dispatch.errors import InputError
from dispatch.model.places import Location
from dispatch.model.quantities import Id, Metres, PositiveSeconds, Seconds, Size
from dispatch.plugins.registry import Registry
from dispatch_sim.faults.fault import Fault

_Minutes = Annotated[float, Meta(gt=0)]
_Count = Annotated[int, Meta(ge=0, le=100_000)]


@frozen(kw_only=True)
class Demand:
    file: Path | None = None
    orders: _Count | None = None
    over_s: PositiveSeconds | None = None
    within_m: Annotated[float, Meta(gt=0)] | None = None

    def __attrs_post_init__(self) -> None:
        if self.file is not None and (self.orders, self.over_s, self.within_m) != (None,) * 3:
            raise ValueError("orders, over_s and within_m shape generated demand, not a file's")


@frozen(kw_only=True)
class ScriptedOrder:
    id: Id
    location: Location
    at_s: Seconds = 0.0
    ready_in_s: Seconds | None = None
    kitchen: Id | None = None
    size: Size | None = None
    vehicle: Id | None = None
    cancel_at_s: Seconds | None = None


@frozen(kw_only=True)
class Simulated:
    id: Id = "sim"
    count: _Count | None = None
    location: Location | None = None
    capacity: Size | None = None
    range_m: Metres | None = None
    profile: Id | None = None
    protocol: Literal["mqtt", "vda5050"] = "mqtt"
    starts_at_s: Seconds = 0.0
    ends_at_s: PositiveSeconds | None = None

    def __attrs_post_init__(self) -> None:
        if self.ends_at_s is not None and self.ends_at_s <= self.starts_at_s:
            raise ValueError("ends_at_s must be after starts_at_s")

    @property
    def ids(self) -> list[str]:
        if self.count is None:
            return [self.id]
        return [f"{self.id}-{number + 1}" for number in range(self.count)]


@frozen(kw_only=True)
class External:
    id: Id
    wait_s: PositiveSeconds = 60.0
    delivers: _Count = 1


@frozen(kw_only=True)
class Expectations:
    all_delivered: bool = True
    delivered: _Count | None = None
    mean_wait_min: _Minutes | None = None
    p90_wait_min: _Minutes | None = None
    worst_wait_min: _Minutes | None = None
    alerts: list[str] = field(factory=list)
    only_alerts: list[str] | None = None
    no_rejections: bool = False


@frozen(kw_only=True)
class Conformance:
    """In real seconds."""

    patience_s: PositiveSeconds = 30.0
    quiet_s: PositiveSeconds = 2.0


@frozen(kw_only=True)
class Scenario:
    name: str = ""
    overtime_s: PositiveSeconds = 14_400.0
    demand: Demand | None = None
    orders: tuple[ScriptedOrder, ...] = ()
    vehicles: tuple[Simulated, ...] = ()
    external: tuple[External, ...] = ()
    faults: tuple[Fault, ...] = ()
    expect: Expectations = field(factory=Expectations)
    conformance: Conformance | None = None


_OWN_KEYS = tuple(attrs.fields_dict(Scenario))


@frozen(kw_only=True)
class _ConfigPart(Sources):
    def read(self, problems: list[str]) -> Table:
        table = Sources.read(self, problems)
        return {key: value for key, value in table.items() if key not in _OWN_KEYS}


def read_scenario(sources: Sources) -> tuple[Scenario, Sources]:
    """The script in these sources, and the rest of them, which is its config."""
    if sources.file and not read_toml(sources.file):
        raise InputError(f"{sources.file}: it is empty, so it would test nothing that you wrote")
    reader = Reader(Registry(), sources.folder)
    table = sources.read(reader.problems)
    scenario = reader.table(Scenario, {key: table[key] for key in _OWN_KEYS if key in table}, "")
    if reader.problems or scenario is None:
        raise InputError(*reader.problems)
    name = scenario.name or (sources.file.stem if sources.file else "")
    return attrs.evolve(scenario, name=name), _ConfigPart(**attrs.asdict(sources, recurse=False))
