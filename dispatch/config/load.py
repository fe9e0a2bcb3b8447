"""Building a whole config, or listing all that is wrong with it."""

import time
from collections import Counter
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from attrs import frozen

from dispatch.clock import Clock
from dispatch.config.addresses import BrokerAddress
from dispatch.config.brokers import address_of, problems_in
from dispatch.config.reader import Built, Reader
from dispatch.config.secrets import read_secret_files
from dispatch.config.settings import DEFAULT_STRATEGY, DEFAULT_TRAVEL_MODEL, Settings
from dispatch.config.sources import Sources, Table
from dispatch.config.store import sqlite_path
from dispatch.core.planning import NamedStrategy
from dispatch.errors import InputError
from dispatch.model.kitchens import KitchenChooser, NearestKitchen
from dispatch.model.places import Kitchen
from dispatch.model.rules import Rules
from dispatch.model.snapshot import Snapshot
from dispatch.plugins.registry import PluginKind, Registry
from dispatch.spelling import suggestion
from dispatch.times import parse_time
from dispatch.wire.topics import encode_id

_PLUGIN_TABLES = ("travel", "strategy", "kitchen_choice", "links")


@frozen(kw_only=True)
class Config:
    sources: Sources
    registry: Registry
    settings: Settings
    rules: Rules
    strategy: NamedStrategy
    fallback: NamedStrategy
    links: Mapping[str, Built]
    clock: Clock

    @property
    def timezone(self) -> ZoneInfo:
        return ZoneInfo(self.settings.timezone)

    @property
    def store_path(self) -> Path:
        """The SQLite file. On any store, the daemon's other files are named after this."""
        if self.settings.store.is_postgres:
            return self.sources.folder / f"dispatch-{encode_id(self.settings.zone)}"
        return self.sources.folder / sqlite_path(self.settings.store.url)

    @property
    def store_name(self) -> str:
        """Where the journal is, in words that hold no password."""
        store = self.settings.store
        return store.public_name if store.is_postgres else str(self.store_path)

    @property
    def broker(self) -> BrokerAddress:
        return address_of(self.settings.mqtt, self.settings.broker)

    def caveats(self) -> list[str]:
        """The assumptions of the plugins' guarantees that this config breaks."""
        empty = Snapshot(now=self.clock.now(), rules=self.rules, orders={}, waiting=(), vehicles={})
        plugins = self.strategy.strategy, self.rules.kitchen_chooser
        askers = (getattr(plugin, "caveats", None) for plugin in plugins)
        return list(dict.fromkeys(caveat for ask in askers if ask for caveat in ask(empty)))


def load_config(sources: Sources, registry: Registry | None = None) -> Config:
    reader = Reader(registry or Registry(), sources.folder)
    raw = sources.read(reader.problems)
    reader.problems += read_secret_files(raw, sources.folder)
    settings = reader.table(Settings, raw, "", also=_PLUGIN_TABLES) or Settings()
    for key, problem in problems_in(settings.mqtt, settings.broker):
        reader.note(key, problem)
    travel = reader.plugin(
        PluginKind.TRAVEL_MODEL, raw.get("travel", {}), "travel", DEFAULT_TRAVEL_MODEL, "model"
    )
    strategy = reader.plugin(
        PluginKind.STRATEGY, raw.get("strategy", {}), "strategy", DEFAULT_STRATEGY
    )
    fallback = reader.plugin(
        PluginKind.STRATEGY, settings.planning.fallback, "planning.fallback", ""
    )
    chooser = _kitchen_chooser(reader, raw.get("kitchen_choice"))
    kitchens = _kitchens(reader, settings, travel)
    links = _links(reader, raw.get("links", {}))
    clock = _clock(reader, settings)
    if reader.problems or not (travel and strategy and fallback):
        raise InputError(*reader.problems)
    return Config(
        sources=sources,
        registry=reader.registry,
        settings=settings,
        rules=Rules(
            kitchens=kitchens,
            travel=travel.product,
            kitchen_chooser=chooser,
            orders=settings.orders,
            fleet=settings.fleet,
            planning=settings.planning,
            limits=settings.limits,
        ),
        strategy=NamedStrategy(strategy.name, strategy.product),
        fallback=NamedStrategy(fallback.name, fallback.product),
        links=links,
        clock=clock,
    )


def _kitchen_chooser(reader: Reader, raw: object) -> KitchenChooser:
    built = raw and reader.plugin(PluginKind.KITCHEN_CHOOSER, raw, "kitchen_choice", "nearest")
    return built.product if isinstance(built, Built) else NearestKitchen()


def _kitchens(reader: Reader, settings: Settings, travel: Built | None) -> dict[str, Kitchen]:
    kitchens = [each.kitchen() for each in settings.kitchens]
    if not kitchens:
        reader.note("kitchens", "a zone needs at least one")
    if len(forms := {kitchen.location.form for kitchen in kitchens}) > 1:
        reader.note(
            "kitchens", f"place all in the same way, not by {' and by '.join(sorted(forms))}"
        )
    for kitchen_id, count in Counter(kitchen.id for kitchen in kitchens).items():
        if count > 1:
            reader.note("kitchens", f"{count} have the id {kitchen_id!r}")
    if travel:
        travel.product.settle([kitchen.location for kitchen in kitchens])
    for kitchen in kitchens:
        if travel and (objection := travel.product.objection(kitchen.location)):
            reader.note("kitchens", f"{kitchen.id!r} cannot be reached: {objection}")
    return {kitchen.id: kitchen for kitchen in kitchens}


def _links(reader: Reader, raw: object) -> dict[str, Built]:
    if not isinstance(raw, dict):
        reader.note("links", "must be a table")
        return {}
    built = {name: _link(reader, name, table) for name, table in raw.items()}
    return {name: link for name, link in built.items() if link}


def _link(reader: Reader, name: str, table: Table) -> Built | None:
    path = f"links.{name}"
    known = reader.registry.factories[PluginKind.LINK]
    if name not in known:
        reader.note(path, f"no link {name!r} is installed{suggestion(name, known)}")
    elif not isinstance(table, dict):
        reader.note(path, "must be a table")
    elif reader.value(bool, table.get("enabled", False), f"{path}.enabled") is True:
        return reader.build(PluginKind.LINK, name, table, path, also="enabled", name_path=path)
    elif table and "enabled" not in table:
        reader.note(f"{path}.enabled", "is required, as true or false, beside other keys")
    return None


def _clock(reader: Reader, settings: Settings) -> Clock:
    speed, origin = settings.clock.speed, settings.clock.origin
    if origin is None:
        return Clock.shared(speed, None)
    written = origin.isoformat() if isinstance(origin, datetime) else origin
    try:
        return Clock(speed, parse_time(written, ZoneInfo(settings.timezone), time.time()))
    except ValueError as error:
        reader.note("clock.origin", str(error))
        return Clock()
