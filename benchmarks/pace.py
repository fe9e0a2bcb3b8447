"""How well ETAs and strategies bear vehicles that are slower than the config says."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, median

from attrs import frozen

from dispatch.config.sources import Sources
from dispatch.model.orders import Order, OrderStatus
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.virtual import VirtualRun

_SLOW_FLEET = ("fleet.capacity=4", "simulation.slowness=1.3", "simulation.noise=0.2")


@frozen
class SlowDay:
    """In minutes, for each delivery in turn."""

    waits: list[float]
    eta_errors: list[float]
    """Of the ETA that was given at pickup."""


def slow_day(folder: Path, strategy: str, *, learns: bool = True) -> SlowDay:
    settings = (*_SLOW_FLEET, f"fleet.learn_pace={str(learns).lower()}")
    sources = Sources(strategy=strategy, assignments=settings, environ={})
    run = VirtualRun(*load_day(str(folder), sources, 0, DaySize()), records=True)
    run.run()
    told: dict[str, float] = {}
    day = SlowDay([], [])
    for order in (change.value for outcome in run.outcomes for change in outcome.changes):
        if isinstance(order, Order) and order.status is OrderStatus.PICKED_UP and order.eta:
            told.setdefault(order.id, order.eta)
        elif isinstance(order, Order) and order.ended_at:
            day.waits.append((order.ended_at - order.placed_at) / 60)
            day.eta_errors.append(abs(order.ended_at - told[order.id]) / 60)
    return day


def slow_fleet(data: Path, _jobs: int) -> Iterator[list[str]]:
    yield ["Strategy", "Learns", "Mean wait", "Worst wait", "ETA error, 1-30", "21-30", "Later"]
    folders = sorted(each for each in (data / "kitchens").iterdir() if each.is_dir())
    for strategy, learns in [("lookahead", True), ("lookahead", False), ("shelf", True)]:
        days = [slow_day(folder, strategy, learns=learns) for folder in folders]
        figures = [fmean(fmean(day.waits) for day in days), fmean(max(day.waits) for day in days)]
        figures += [
            median(error for day in days for error in day.eta_errors[span])
            for span in (slice(30), slice(20, 30), slice(30, None))
        ]
        yield [f"`{strategy}`", "yes" if learns else "no", *(f"{each:.2f}" for each in figures)]
