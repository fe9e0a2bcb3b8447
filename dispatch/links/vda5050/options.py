"""The keys of `[links.vda5050]`."""

from fnmatch import fnmatchcase
from typing import Annotated

import msgspec
from attrs import evolve, field, frozen
from msgspec import Meta

from dispatch.config.validators import readable_by
from dispatch.links.templates import check_names, check_topic_start, id_check
from dispatch.model.quantities import (
    Id,
    JsonObject,
    Latitude,
    Longitude,
    Metres,
    PositiveSeconds,
    Size,
)
from dispatch.model.trips import StopKind

_STANDARD_PARAMETERS = {"loadId": "{order}", "stationName": "{kitchen}", "partner": "{partner}"}
_PLACEHOLDERS = ("order", "kitchen", "partner", "address", "note")


def _check_parameters(parameters: JsonObject) -> None:
    for value in parameters.values():
        if isinstance(value, str):
            check_names(value, _PLACEHOLDERS)
    if msgspec.json.decode(msgspec.json.encode(parameters)) != parameters:
        raise ValueError("must hold only what JSON can: no dates, inf or nan")


def _check_interfaces(names: tuple[str, ...]) -> None:
    if not names:
        raise ValueError("must name at least one")
    for name in names:
        check_topic_start(name)


@frozen(kw_only=True)
class ActionOptions:
    type: Id | None = None
    parameters: JsonObject = field(factory=dict, validator=readable_by(_check_parameters))


@frozen(kw_only=True)
class Traits:
    """What a robot's messages do not say of it."""

    capacity: Size | None = None
    profile: Id | None = None
    full_range_m: Metres | None = None
    parameters: JsonObject = field(factory=dict, validator=readable_by(_check_parameters))


@frozen(kw_only=True)
class RobotOptions(Traits):
    match: str
    """A pattern, as for file names, over `manufacturer/serial`."""


@frozen(kw_only=True)
class Origin:
    lat: Latitude
    lon: Longitude
    rotation_deg: Annotated[float, Meta(ge=-360, le=360)] = 0.0


@frozen(kw_only=True)
class Vda5050Options(Traits):
    interfaces: tuple[str, ...] = field(
        default=("uagv", "vda5050"), validator=readable_by(_check_interfaces)
    )
    vehicle_id: str = field(
        default="{serial}", validator=readable_by(id_check("serial", "manufacturer"))
    )
    origin: Origin | None = None
    tolerance_m: Annotated[float, Meta(gt=0)] = 2.0
    repeat_s: PositiveSeconds = 2.0
    silence_s: PositiveSeconds = 90.0
    pickup: ActionOptions = field(factory=ActionOptions)
    dropoff: ActionOptions = field(factory=ActionOptions)
    give: ActionOptions = field(factory=ActionOptions)
    take: ActionOptions = field(factory=ActionOptions)
    robots: tuple[RobotOptions, ...] = ()

    def for_robot(self, manufacturer: str, serial: str) -> "Vda5050Options":
        """These options, with the traits of the first of `robots` that matches."""
        name = f"{manufacturer}/{serial}"
        own = next((each for each in self.robots if fnmatchcase(name, each.match)), Traits())
        return evolve(
            self,
            capacity=own.capacity or self.capacity,
            profile=own.profile or self.profile,
            full_range_m=own.full_range_m or self.full_range_m,
            parameters=self.parameters | own.parameters,
        )

    def action_for(self, kind: StopKind) -> ActionOptions:
        """What is done to each bag at such a stop. It has no type if a robot cannot serve one."""
        given, usual_type = {
            StopKind.PICKUP: (self.pickup, "pick"),
            StopKind.DROPOFF: (self.dropoff, "drop"),
            StopKind.RETURN: (self.dropoff, "drop"),
            StopKind.GIVE: (self.give, None),
            StopKind.TAKE: (self.take, None),
        }.get(kind, (ActionOptions(), None))
        parameters = _STANDARD_PARAMETERS | self.parameters | given.parameters
        return ActionOptions(type=given.type or usual_type, parameters=parameters)
