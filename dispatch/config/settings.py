"""The config's own keys and defaults. `[travel]`, `[strategy]` and `[links]` are plugins'."""

from datetime import datetime
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from attrs import field, frozen
from msgspec import Meta

from dispatch.config.brokers import BrokerSettings, MqttSettings
from dispatch.config.store import StoreSettings
from dispatch.config.validators import readable_by
from dispatch.config.web import WebSettings
from dispatch.model.places import Kitchen, Location
from dispatch.model.quantities import (
    Coordinate,
    Id,
    Latitude,
    Longitude,
    PositiveSeconds,
    Seconds,
    Size,
)
from dispatch.model.rules import FleetRules, Limits, OrderRules, PlanningRules
from dispatch.spelling import suggestion

DEFAULT_KITCHEN: dict[str, Any] = {"id": "central", "lat": 60.1699, "lon": 24.9384}
DEFAULT_STRATEGY = "lookahead"
DEFAULT_TRAVEL_MODEL = "straight"


def _timezone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(
            f"no time zone is {name!r}{suggestion(name, available_timezones())}"
        ) from None


@frozen(kw_only=True)
class ClockSettings:
    speed: Annotated[float, Meta(gt=0, le=10_000)] = 1.0
    origin: float | datetime | None = None


@frozen(kw_only=True)
class LogSettings:
    level: Literal["debug", "info", "warning", "error"] = "info"
    format: Literal["auto", "text", "json"] = "auto"


@frozen(kw_only=True)
class SimulationSettings:
    """How simulated vehicles differ from what the rest of the config says of them."""

    slowness: Annotated[float, Meta(ge=0.1, le=10)] = 1.0
    noise: Annotated[float, Meta(ge=0, le=1)] = 0.0
    round_gap_s: Seconds | None = None
    position_s: PositiveSeconds = 15.0


@frozen(kw_only=True)
class KitchenSettings:
    id: Id
    lat: Latitude | None = None
    lon: Longitude | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    node: Id | None = None
    prep_s: Seconds = 0.0
    max_open_orders: Size | None = None

    def __attrs_post_init__(self) -> None:
        self.kitchen()

    def kitchen(self) -> Kitchen:
        location = Location(lat=self.lat, lon=self.lon, x=self.x, y=self.y, node=self.node)
        return Kitchen(self.id, location, self.prep_s, self.max_open_orders)


@frozen(kw_only=True)
class Settings:
    zone: Id = "main"
    timezone: str = field(default="UTC", validator=readable_by(_timezone))
    mqtt: MqttSettings = field(factory=MqttSettings)
    broker: BrokerSettings = field(factory=BrokerSettings)
    store: StoreSettings = field(factory=StoreSettings)
    web: WebSettings = field(factory=WebSettings)
    clock: ClockSettings = field(factory=ClockSettings)
    log: LogSettings = field(factory=LogSettings)
    orders: OrderRules = field(factory=OrderRules)
    fleet: FleetRules = field(factory=FleetRules)
    planning: PlanningRules = field(factory=PlanningRules)
    limits: Limits = field(factory=Limits)
    simulation: SimulationSettings = field(factory=SimulationSettings)
    kitchens: tuple[KitchenSettings, ...] = (KitchenSettings(**DEFAULT_KITCHEN),)
