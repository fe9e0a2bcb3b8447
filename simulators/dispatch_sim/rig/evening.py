"""From a scenario to the day that it scripts."""

import glob
from collections.abc import Callable, Sequence
from pathlib import Path

from attrs import evolve

from dispatch.config.load import Config, load_config
from dispatch.config.sources import Sources, Table
from dispatch.errors import InputError
from dispatch.model.events import Assign, OrderCancelled, OrderPlaced
from dispatch.model.geometry import between, crow_flies_m
from dispatch.model.rules import Rules
from dispatch_sim.days.day import VIRTUAL_MIDNIGHT, Day, Shift, ready_time
from dispatch_sim.days.staffing import usual_fleet
from dispatch_sim.days.town import generate_town
from dispatch_sim.faults.luck import Luck
from dispatch_sim.faults.till import with_till_faults
from dispatch_sim.rig.mistakes import mistakes_in
from dispatch_sim.rig.scenario import Demand, Scenario, ScriptedOrder, Simulated

DayReader = Callable[[Path, Sources], tuple[Day, Config]]

_DEFAULT_ORDERS = 40
_OPENS_AT = VIRTUAL_MIDNIGHT + 18 * 3600
# An order for a named vehicle cooks a little, or another might take it before its `assign` comes.
_ASSIGNED_COOKING_S = 5.0


def evening_of(scenario: Scenario, sources: Sources, read_day: DayReader) -> tuple[Day, Config]:
    """Each external vehicle has a shift too, in which a simulated one can stand in for it."""
    sources = evolve(sources, defaults=sources.defaults | _link_for_robots(scenario))
    demand = scenario.demand or Demand(
        orders=0 if scenario.orders or scenario.conformance else None
    )
    if demand.file is None:
        config = load_config(sources)
        day = _generated(demand, config.rules)
    else:
        day, config = read_day(demand.file, sources)
    start = day.starts_at if demand.file else _OPENS_AT
    day = _staffed(_with_orders(day, scenario.orders, start), scenario, config.rules, start)
    if problems := list(mistakes_in(scenario, day, config.rules)):
        raise InputError(*problems)
    to_all = [fault for fault in scenario.faults if fault.vehicle is None]
    luck = Luck(to_all, f"{config.rules.planning.seed}", start, _last_order_at(day, start))
    return with_till_faults(evolve(day, faults=scenario.faults, opens_at=start), luck), config


def _link_for_robots(scenario: Scenario) -> Table:
    """VDA 5050 cannot carry a capacity or a profile, so the link is told them."""
    robots = [
        {"match": f"dispatch-sim/{glob.escape(name)}"}
        | {key: value for key in ("capacity", "profile") if (value := getattr(group, key))}
        for group in scenario.vehicles
        if group.protocol == "vda5050"
        for name in group.ids
    ]
    return {"links": {"vda5050": {"enabled": True, "robots": robots}}} if robots else {}


def _generated(demand: Demand, rules: Rules) -> Day:
    count = _DEFAULT_ORDERS if demand.orders is None else demand.orders
    orders = generate_town(rules, count, 0, rules.planning.seed).orders if count else ()
    first, last = (orders[0].at, orders[-1].at) if orders else (0, 0)
    pace = 1 if demand.over_s is None else demand.over_s / max(last - first, 1)
    moved = (_placed_at(order, _OPENS_AT + (order.at - first) * pace, demand) for order in orders)
    return Day(orders=tuple(_drawn_in(list(moved), demand.within_m, rules)), shifts=())


def _placed_at(order: OrderPlaced, at: float, demand: Demand) -> OrderPlaced:
    """In an evening of a few minutes, no cooking may outlast it."""
    cooking_s = ready_time(order) - order.at
    cooking_s *= min((demand.over_s or 3600) / 3600, 1)
    return evolve(order, at=at, placed_at=at, ready_at=at + cooking_s)


def _drawn_in(orders: list[OrderPlaced], within_m: float | None, rules: Rules) -> list[OrderPlaced]:
    if within_m is None or not orders:
        return orders
    if rules.location_form == "node":
        raise InputError("demand.within_m: needs a map with coordinates")
    ways = [(rules.kitchens[order.kitchen or ""].location, order.location) for order in orders]
    share = min(within_m / max(1, *(crow_flies_m(*way) for way in ways)), 1)
    return [evolve(o, location=between(*way, share)) for o, way in zip(orders, ways, strict=True)]


def _with_orders(day: Day, scripted: Sequence[ScriptedOrder], start: float) -> Day:
    orders, changes, extras = [*day.orders], [*day.changes], [*day.extras]
    for each in scripted:
        at = start + each.at_s
        cooking_s = (
            max(each.ready_in_s or 0, _ASSIGNED_COOKING_S) if each.vehicle else each.ready_in_s
        )
        ready_at = None if cooking_s is None else at + cooking_s
        placed = OrderPlaced(at=at, id=each.id, location=each.location, placed_at=at)
        orders.append(evolve(placed, ready_at=ready_at, kitchen=each.kitchen, size=each.size))
        if each.vehicle is not None:
            extras.append(Assign(at=at, order=each.id, vehicle=each.vehicle))
        if each.cancel_at_s is not None:
            changes.append(OrderCancelled(at=start + each.cancel_at_s, id=each.id))
    return day.with_messages(orders, changes, extras)


def _staffed(day: Day, scenario: Scenario, rules: Rules, start: float) -> Day:
    """A file's own roster works only if the scenario lists no simulated vehicles."""
    groups = list(scenario.vehicles)
    kept = () if groups else day.shifts
    if not (groups or kept or scenario.external):
        groups = [Simulated(count=usual_fleet(len(day.orders)) if day.orders else None)]
    groups += [Simulated(id=each.id) for each in scenario.external]
    closes_at = _last_order_at(day, start) + scenario.overtime_s
    homes = [kitchen.location for kitchen in rules.kitchens.values()]
    shifts = (
        Shift(
            vehicle=name,
            location=group.location or homes[number % len(homes)],
            starts_at=start + group.starts_at_s,
            ends_at=closes_at if group.ends_at_s is None else start + group.ends_at_s,
            capacity=group.capacity,
            range_m=group.range_m,
            profile=group.profile,
            protocol=group.protocol,
        )
        for group in groups
        for number, name in enumerate(group.ids)
    )
    return evolve(day, shifts=(*kept, *shifts))


def _last_order_at(day: Day, start: float) -> float:
    return max(map(ready_time, day.orders), default=start)
