"""A day from an order file, and from a roster if there is one."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

from attrs import evolve

from dispatch.config.load import Config, load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.history.period import Calendar
from dispatch_sim.days.day import VIRTUAL_MIDNIGHT, Day
from dispatch_sim.days.files.columns import check_mapping, order_layout, roster_layout
from dispatch_sim.days.files.kitchens import FileKitchens
from dispatch_sim.days.files.orders import read_orders
from dispatch_sim.days.files.roster import read_shifts
from dispatch_sim.days.files.times import has_dates, placing_times
from dispatch_sim.days.kitchens import configured_kitchens
from dispatch_sim.days.reading import Reading
from dispatch_sim.tables.findings import Findings
from dispatch_sim.tables.layout import read_table
from dispatch_sim.tables.table import Row, Table

_ROSTER_FILES = ("couriers", "roster", "shifts", "drivers", "vehicles")
_SUFFIXES = (".csv", ".tsv", ".txt", ".jsonl", ".ndjson", ".json", ".xlsx")
_UNDATED = datetime.fromtimestamp(VIRTUAL_MIDNIGHT, UTC).date()


def read_files(
    path: Path, sources: Sources, reading: Reading, *, timed: bool = True
) -> tuple[Day, Config]:
    """The day in an order file, or in a folder with one. Without a roster it has no shifts.

    Unless it must be `timed`, a file with no times is a batch, all placed at once.
    """
    check_mapping(reading.columns)
    roster = roster_of(path, reading)
    path = _order_file(path) if path.is_dir() else path
    findings = Findings()
    table = read_table(path, order_layout(reading.columns, timed=timed), reading.dialect, findings)
    kitchens = FileKitchens(table, sources)
    config = load_config(kitchens.sources)
    calendar = reading.calendar(config)
    orders, cancellations = read_orders(_times(table, reading, config), kitchens, config)
    if not orders:
        findings.refuse_problems(*_advice(table, kitchens.sources))
        raise InputError(f"{path}: it has no order to deliver", *findings.warnings())
    midnight = calendar.midnight(calendar.day_of(orders[0].at))
    day = Day(orders=orders, shifts=(), changes=cancellations, midnight=midnight)
    if roster is not None:
        day = _with_shifts(day, _roster_table(roster, reading, findings), config, calendar)
    return _with_findings(day, reading, findings), config


def roster_of(path: Path, reading: Reading) -> Path | None:
    return reading.roster or (_find_file(path, _ROSTER_FILES) if path.is_dir() else None)


def restaffed(day: Day, roster: Path, reading: Reading, config: Config) -> Day:
    """A day from elsewhere, worked by this roster."""
    check_mapping(reading.columns)
    findings, calendar = Findings(), reading.calendar(config)
    if day.midnight == VIRTUAL_MIDNIGHT:  # A made-up day's clock is UTC in any zone.
        calendar = evolve(calendar, zone=UTC)
    table = _roster_table(roster, reading, findings)
    return _with_findings(_with_shifts(day, table, config, calendar), reading, findings)


def _with_findings(day: Day, reading: Reading, findings: Findings) -> Day:
    if not reading.skips_bad_rows:
        findings.refuse_problems("mend these rows, or leave them out with --skip-bad-rows")
    return evolve(day, warnings=day.warnings + findings.warnings())


def _roster_table(path: Path, reading: Reading, findings: Findings) -> Table:
    return read_table(path, roster_layout(reading.columns), reading.dialect, findings)


def _with_shifts(day: Day, table: Table, config: Config, calendar: Calendar) -> Day:
    if not table.rows:
        raise InputError(f"{table.path}: it has a heading but no shifts")
    shifts = read_shifts(table, day.orders, config, calendar)
    if not shifts and not any(row.is_bad for row in table.rows):
        raise InputError(
            f"{table.path}: no shift is on the orders' day, {calendar.day_of(day.orders[0].at)}; "
            "if these have no dates, give theirs with --day"
        )
    return evolve(day, shifts=shifts)


def _find_file(folder: Path, stems: Sequence[str]) -> Path | None:
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    found = [path for path in files if path.stem.lower() in stems]
    if len(found) > 1:
        raise InputError(
            f"{folder} has {' and '.join(path.name for path in found)}; "
            "give the order file itself as INPUT, and the roster as --roster"
        )
    return found[0] if found else None


def _order_file(folder: Path) -> Path:
    if path := _find_file(folder, ["orders"]):
        return path
    raise InputError(f"{folder}: it has no orders.csv, orders.xlsx or the like; give the file")


def _times(table: Table, reading: Reading, config: Config) -> Mapping[Row, float]:
    """When each order of the chosen day was placed."""
    calendar, chosen = reading.calendar(config), reading.chosen_day(config)
    if not table.titles.keys() & {"placed_at", "date"}:
        return dict.fromkeys(table.rows, calendar.period(chosen or _UNDATED).starts_at)
    times = placing_times(table, config.timezone, chosen or _UNDATED, reading.day_starts_s)
    if chosen is None or not times or not has_dates(table, config.timezone):
        return times
    on_the_day = {row: time for row, time in times.items() if time in calendar.period(chosen)}
    if not on_the_day:
        raise InputError(f"{table.path}: no order is on {chosen}; {_extent(times, calendar)}")
    return on_the_day


def _extent(times: Mapping[Row, float], calendar: Calendar) -> str:
    first, last = (calendar.day_of(pick(times.values())) for pick in (min, max))
    return f"all are on {first}" if first == last else f"they run from {first} to {last}"


def _advice(table: Table, sources: Sources) -> list[str]:
    """When no row will do, the likeliest cause is a kitchen that the user never placed."""
    is_about_places = any("location" in problem.text for problem in table.findings.problems)
    if is_about_places and not configured_kitchens(sources) and "kitchens" not in sources.imposed:
        return ["neither the file nor a --config places a kitchen, so the default one was used"]
    return []
