"""The simulated vehicles of a day."""

from collections import defaultdict

from dispatch.config.load import Config
from dispatch_sim.days.day import Day, Shift
from dispatch_sim.faults.luck import Luck
from dispatch_sim.faults.vehicle import FaultyVehicle
from dispatch_sim.vehicle import SimVehicle
from dispatch_sim.world import World


def fleet_of(day: Day, config: Config) -> dict[str, SimVehicle]:
    """By id, all in one world."""
    world = World(config)
    rosters: dict[str, list[Shift]] = defaultdict(list)
    for shift in day.shifts:
        rosters[shift.vehicle].append(shift)
    return {name: _vehicle(shifts, day, world) for name, shifts in rosters.items()}


def _vehicle(shifts: list[Shift], day: Day, world: World) -> SimVehicle:
    name = shifts[0].vehicle
    faults = [fault for fault in day.faults if fault.vehicle in (None, name)]
    if not faults:
        return SimVehicle(shifts, world)
    ends_at = max(shift.ends_at for shift in shifts)
    luck = Luck(faults, f"{world.rules.planning.seed}/{name}", day.starts_at, ends_at)
    return FaultyVehicle(shifts, world, luck)
