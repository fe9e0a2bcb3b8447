"""Running the cases, on all cores."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

from attrs import frozen

from dispatch.errors import RunError
from dispatch.model.trips import StopKind
from dispatch_sim.compare.cases import Case
from dispatch_sim.preparation import wait_for_strategies
from dispatch_sim.summary import Summary, summarise, waits_s
from dispatch_sim.vehicle import SimVehicle
from dispatch_sim.virtual import VirtualRun


@frozen
class Span:
    """A drive, in hours from the day's midnight."""

    start_h: float
    end_h: float
    order: str | None
    """The order that it delivers, or None if it leads to a kitchen."""


@frozen
class Timeline:
    vehicle: str
    shift_h: tuple[float, float]
    drives: tuple[Span, ...]


@frozen(kw_only=True)
class Result:
    case: Case
    summary: Summary
    waits_min: tuple[float, ...]
    timelines: tuple[Timeline, ...]
    warnings: tuple[str, ...]


def run_cases(
    cases: Sequence[Case], jobs: int | None, on_done: Callable[[int], None]
) -> list[Result]:
    # A wrong input stops everything before the first run, and each search is compiled only once.
    for case in {(case.source, case.label): case for case in cases}.values():
        wait_for_strategies(case.load()[1])
    results = []
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        for result in pool.map(run_case, cases):
            results.append(result)
            on_done(len(results))
    except BrokenExecutor:
        raise RunError("a simulation's process died; if memory is short, lower --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)
    return results


def run_case(case: Case) -> Result:
    day, config = case.load()
    run = VirtualRun(day, config)
    run.run()
    vehicles = run.vehicles.values()
    return Result(
        case=case,
        summary=summarise(day, vehicles, config.rules, case.strategy),
        waits_min=tuple(sorted(seconds / 60 for seconds in waits_s(day, vehicles).values())),
        timelines=tuple(_timeline(vehicle, day.midnight) for vehicle in vehicles),
        warnings=tuple(run.warnings()),
    )


def _timeline(vehicle: SimVehicle, midnight: float) -> Timeline:
    def hour(time: float) -> float:
        return (time - midnight) / 3600

    def spans() -> Iterator[Span]:
        for drive in (each for each in vehicle.drives if each.arrives_at > each.left_at):
            order = drive.stop.orders[0] if drive.stop.kind is StopKind.DROPOFF else None
            yield Span(hour(drive.left_at), hour(drive.arrives_at), order)

    shift = vehicle.shift
    return Timeline(vehicle.id, (hour(shift.starts_at), hour(shift.ends_at)), tuple(spans()))
