"""When each vehicle could be given work."""

from attrs import evolve, frozen

from dispatch.model.vehicles import Vehicle, VehicleStatus

_BLIP_S = 300
"""A signal that is back within this time has not ended a shift."""


@frozen
class Duty:
    vehicle: Vehicle
    """As it stood at the start."""
    starts_at: float
    ends_at: float | None
    """None if it goes on, and no end was announced."""


class DutyLog:
    """Follows the stored forms of vehicles. A pause, or a long silence, parts two duties."""

    def __init__(self) -> None:
        self._duties: dict[str, list[Duty]] = {}
        self._last: dict[str, Vehicle] = {}

    def duties(self) -> list[Duty]:
        return [duty for duties in self._duties.values() for duty in duties]

    def note(self, at: float, vehicle: Vehicle) -> None:
        duties = self._duties.setdefault(vehicle.id, [])
        before, self._last[vehicle.id] = self._last.get(vehicle.id), vehicle
        if not _is_available(vehicle, at):
            if duties and before and before.status is VehicleStatus.ONLINE and not before.paused:
                duties[-1] = evolve(duties[-1], ends_at=min(at, duties[-1].ends_at or at))
        elif duties and before and _goes_on(duties[-1], before, at):
            duties[-1] = evolve(duties[-1], ends_at=vehicle.shift_ends_at)
        else:
            duties.append(Duty(vehicle, at, vehicle.shift_ends_at))


def _is_available(vehicle: Vehicle, at: float) -> bool:
    is_in_shift = vehicle.shift_ends_at is None or at <= vehicle.shift_ends_at
    return vehicle.status is VehicleStatus.ONLINE and not vehicle.paused and is_in_shift


def _goes_on(duty: Duty, before: Vehicle, at: float) -> bool:
    if before.status is VehicleStatus.OFFLINE:
        return at - (duty.ends_at or at) <= _BLIP_S
    return _is_available(before, at)
