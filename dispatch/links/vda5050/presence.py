"""Whether a robot can work, and where it is. The zone is told only what has changed."""

import math
from collections.abc import Iterator

import structlog
from attrs import frozen

from dispatch.core.sanity import apart_m
from dispatch.links.vda5050.ids import is_our_order
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.state import State
from dispatch.model.events import (
    PresenceEvent,
    VehicleOffDuty,
    VehicleOffline,
    VehicleOnline,
    VehiclePosition,
)
from dispatch.model.places import Location
from dispatch.model.rules import Rules

log = structlog.get_logger()

_NOTABLE_RANGE_M = 100.0


@frozen
class Absence:
    cause: str
    is_lasting: bool = False
    """It will not mend by itself, so the robot's pickups go to others with no grace."""


def absence_in(state: State) -> Absence | None:
    if state.operating_mode not in ("AUTOMATIC", "SEMIAUTOMATIC"):
        # A robot keeps its order while a person intervenes.
        is_lasting = state.operating_mode != "INTERVENED"
        return Absence(f"its operating mode is {state.operating_mode}", is_lasting)
    if error := state.error_at("FATAL"):
        return Absence(f"it has a fatal error: {error.text}", is_lasting=True)
    if state.node_states and not is_our_order(state):
        return Absence(f"it runs order {state.order_id!r}, which is not ours", is_lasting=True)
    if state.is_emergency_stopped:
        return Absence("its emergency stop is on")
    return None


class Presence:
    def __init__(self, vehicle: str, options: Vda5050Options, *, has_joined: bool) -> None:
        self._vehicle = vehicle
        self._options = options
        self._has_joined = has_joined
        self._absence: Absence | None = None
        self._told: VehiclePosition | None = None
        """None unless the zone takes the robot to be online."""
        self._is_settled = True

    def present(
        self, rules: Rules, location: Location, range_m: float | None, now: float
    ) -> Iterator[PresenceEvent]:
        told = self._told
        fix = VehiclePosition(at=now, vehicle=self._vehicle, location=location, range_m=range_m)
        if told is None:
            log.info("robot online", vehicle=self._vehicle)
            self._told, self._absence, self._has_joined = fix, None, True
            yield self._online(fix)
            return
        has_moved = apart_m(rules, told.location, location) > self._options.tolerance_m
        told_m = math.inf if told.range_m is None else told.range_m
        has_new_range = range_m is not None and abs(range_m - told_m) >= _NOTABLE_RANGE_M
        # Where it comes to rest is told twice, as the zone doubts a jump until it is borne out.
        if has_moved or has_new_range or not self._is_settled:
            self._told, self._is_settled = fix, not has_moved
            yield fix

    def absent(
        self, absence: Absence, now: float, *, has_reported: bool
    ) -> Iterator[PresenceEvent]:
        """`has_reported` says that a report on a stop has just passed for a sign of life."""
        is_news = absence != self._absence
        self._absence, self._told = absence, None
        if is_news:
            log.warning("robot unavailable", vehicle=self._vehicle, cause=absence.cause)
        if self._has_joined and (is_news or has_reported):
            if absence.is_lasting:
                yield VehicleOffDuty(at=now, vehicle=self._vehicle)
            # Off duty too, as this is what raises the alert if bags stay aboard.
            yield VehicleOffline(at=now, vehicle=self._vehicle)

    def start_over(self) -> None:
        """For when the zone has taken the robot for offline by itself."""
        self._told = None

    def _online(self, fix: VehiclePosition) -> VehicleOnline:
        return VehicleOnline(
            at=fix.at,
            vehicle=fix.vehicle,
            location=fix.location,
            range_m=fix.range_m,
            capacity=self._options.capacity,
            profile=self._options.profile,
        )
