"""Running the cases, on all cores."""

import multiprocessing
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

from attrs import frozen

from dispatch.errors import RunError
from dispatch.history.day import History
from dispatch.model.rules import Rules
from dispatch_sim.compare.actual import actual_drives, actual_work
from dispatch_sim.compare.cases import ACTUAL, Case
from dispatch_sim.compare.timelines import Timeline, timelines
from dispatch_sim.days.day import Day
from dispatch_sim.preparation import wait_for_strategies
from dispatch_sim.summary import Summary, Work, summarise_work, waits_s
from dispatch_sim.vehicle import Drive
from dispatch_sim.virtual import VirtualRun


@frozen(kw_only=True)
class Result:
    case: Case
    summary: Summary
    waits_min: tuple[float, ...]
    timelines: tuple[Timeline, ...]
    warnings: tuple[str, ...]


def check_cases(cases: Sequence[Case]) -> list[str]:
    """Stop at a wrong input before any run, and compile each search once. Gives the warnings."""
    warnings: list[str] = []
    for case in {(case.source, case.label): case for case in cases}.values():
        day, config = case.load()
        warnings += day.warnings
        wait_for_strategies(config)
    return list(dict.fromkeys(warnings))


def run_cases(
    cases: Sequence[Case], jobs: int | None, on_done: Callable[[int], None]
) -> list[Result]:
    if jobs == 1:
        return list(_counted(map(run_case, cases), on_done))
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        return list(_counted(pool.map(run_case, cases), on_done))
    except BrokenExecutor:
        raise RunError("a simulation's process died; if memory is short, lower --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def run_case(case: Case) -> Result:
    day, config = case.load()
    if case.history and case.strategy == ACTUAL:
        return _actual(case, case.history, day, config.rules)
    run = VirtualRun(day, config)
    run.run()
    drives = {name: vehicle.drives for name, vehicle in run.vehicles.items()}
    work = Work.of(run.vehicles.values())
    return _result(case, day, config.rules, work, drives, list(run.warnings()))


def _actual(case: Case, history: History, day: Day, rules: Rules) -> Result:
    drives = actual_drives(history, rules)
    still_open = sum(order.last.is_open for order in history.orders)
    warnings = [f"{still_open} still open, counted as undelivered"] if still_open else []
    return _result(case, day, rules, actual_work(history, drives), drives, warnings)


def _result(
    case: Case,
    day: Day,
    rules: Rules,
    work: Work,
    drives: Mapping[str, Sequence[Drive]],
    warnings: Sequence[str],
) -> Result:
    return Result(
        case=case,
        summary=summarise_work(day, work, rules, case.strategy),
        waits_min=tuple(sorted(seconds / 60 for seconds in waits_s(day, work).values())),
        timelines=timelines(day, drives),
        warnings=tuple(warnings),
    )


def _counted(results: Iterator[Result], on_done: Callable[[int], None]) -> Iterator[Result]:
    for count, result in enumerate(results, 1):
        on_done(count)
        yield result
