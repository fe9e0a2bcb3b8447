"""The settings by which a zone is dispatched. Each class here is a table of the config."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated

from attrs import field, frozen
from msgspec import Meta

from dispatch.model.kitchens import KitchenChooser, NearestKitchen
from dispatch.model.places import Kitchen
from dispatch.model.quantities import Id, Metres, PositiveSeconds, Seconds, Size
from dispatch.model.travel import Travel


@frozen(kw_only=True)
class OrderRules:
    reuse_after_s: Seconds = 3600.0
    max_distance_m: Metres = 100_000.0
    slip_s: Seconds = 120.0
    max_aboard_s: PositiveSeconds | None = None
    keep_s: PositiveSeconds = 604_800.0
    overload_s: PositiveSeconds = 2700.0


@frozen(kw_only=True)
class FleetRules:
    capacity: Size = 4
    pickup_s: Seconds = 120.0
    dropoff_s: Seconds = 120.0
    handover_s: Seconds = 20.0
    handover_wait_s: Seconds = 300.0
    offline_grace_s: Seconds = 120.0
    decline_rest_s: Seconds = 120.0
    answer_s: Seconds = 180.0
    top_speed_kmh: Annotated[float, Meta(gt=0)] = 200.0
    learn_pace: bool = True


@frozen(kw_only=True)
class PlanningRules:
    fallback: Id = "shelf"
    time_limit_s: PositiveSeconds = 2.0
    every_s: PositiveSeconds = 60.0
    seed: int = 0


@frozen(kw_only=True)
class Limits:
    open_orders: Size = 50_000
    vehicles: Size = 20_000
    reports_per_s: Annotated[float, Meta(ge=0.01)] = 100.0


@frozen(kw_only=True)
class Rules:
    kitchens: Mapping[str, Kitchen]
    travel: Travel
    kitchen_chooser: KitchenChooser = field(factory=NearestKitchen)
    orders: OrderRules = field(factory=OrderRules)
    fleet: FleetRules = field(factory=FleetRules)
    planning: PlanningRules = field(factory=PlanningRules)
    limits: Limits = field(factory=Limits)

    @cached_property
    def location_form(self) -> str:
        return next(iter(self.kitchens.values())).location.form
