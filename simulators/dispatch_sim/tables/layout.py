"""Opening a file as a table of a known kind."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from attrs import field, frozen

from dispatch.errors import InputError
from dispatch.spelling import suggestion
from dispatch.text import folded
from dispatch_sim.tables.dialect import Dialect
from dispatch_sim.tables.findings import Findings
from dispatch_sim.tables.formats import read_grids
from dispatch_sim.tables.grid import Grid
from dispatch_sim.tables.headings import Columns, Heading, merit, possible_headings
from dispatch_sim.tables.table import Table

_SURE_FIELDS = 3


@frozen(kw_only=True)
class Layout:
    columns: Columns
    needs: Sequence[str]
    """Each lists the ways to give one thing, as in `lat lon | address`."""
    prefix: str | None = None
    """What goes before a field's name in `--column`, if its columns can be mapped."""
    mapped: Mapping[str, str] = field(factory=dict)
    """The headings that the user gave for fields. An empty one means that a field has none."""

    def all_columns(self) -> Columns:
        given = {name: [folded(title) or title] for name, title in self.mapped.items()}
        return given | {name: usual for name, usual in self.columns.items() if name not in given}


def read_table(path: Path, layout: Layout, dialect: Dialect, findings: Findings) -> Table:
    grids = _chosen(path, read_grids(path, dialect.encoding, findings.notes), dialect.sheets)
    headings = [each for grid in grids if (each := _heading(grid, layout))]
    if not any(any(heading.titles) for heading in headings):
        faults = [line.fault for grid in grids for line in grid.lines if line.fault]
        raise InputError(f"{path}: {faults[0] if faults else 'it is empty'}")
    fitting = [heading for heading in headings if not any(_faults(heading, layout))]
    best = max(fitting or headings, key=merit)
    if not fitting:
        faults = [*_faults(best, layout), f"its headings are {', '.join(_quoted(best.titles))}"]
        raise InputError(*(f"{path}: {fault}" for fault in faults), *findings.notes)
    sheets = [each.grid.sheet or "" for each in fitting if merit(each) == merit(best)]
    if best.grid.sheet and len(sheets) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(_quoted(sheets))} all fit; choose with --sheet NAME"
        )
    if layout.prefix is not None and (unused := _unused(best)):
        findings.notes.append(
            f"{path}: no use was made of {', '.join(_quoted(unused))}; "
            f"map any that matters with --column {layout.prefix}FIELD=HEADING"
        )
    return Table(path, best, dialect, findings)


def _heading(grid: Grid, layout: Layout) -> Heading | None:
    """The first line that surely is one, lest a fuller one below hide the rows between."""
    headings = possible_headings(grid, layout.all_columns())
    sure = (h for h in headings if len(h.places) >= _SURE_FIELDS and not any(_faults(h, layout)))
    return next(sure, None) or max(headings, key=merit, default=None)


def _chosen(path: Path, grids: Sequence[Grid], sheets: Sequence[str]) -> Sequence[Grid]:
    titles = [grid.sheet for grid in grids if grid.sheet]
    if not sheets or not titles:
        return grids
    if chosen := [grid for grid in grids if folded(grid.sheet or "") in map(folded, sheets)]:
        return chosen
    if len(grids) > 1:
        raise InputError(f"{path}: it has no sheet {sheets[0]!r}{suggestion(sheets[0], titles)}")
    return grids


def _faults(heading: Heading, layout: Layout) -> Iterator[str]:
    for name, title in layout.mapped.items():
        if title and name not in heading.places:
            yield f"no column is headed {title!r}{suggestion(title, filter(None, heading.titles))}"
    for need in layout.needs:
        ways = [way.split() for way in need.split("|")]
        if not any(set(way) <= set(heading.places) for way in ways):
            yield _lack(ways, heading, layout.prefix)
    for places in heading.places.values():
        if len(places) > 1:
            yield f"{len(places)} columns are headed {heading.titles[places[0]]!r}; rename one"


def _lack(ways: Sequence[Sequence[str]], heading: Heading, prefix: str | None) -> str:
    nearest = max(ways, key=lambda way: len(set(way) & set(heading.places)))
    missing = next(name for name in nearest if name not in heading.places)
    advice = "" if prefix is None else f"; name yours, as in --column {prefix}{missing}=HEADING"
    return f"no column gives {', or '.join(' and '.join(way) for way in ways)}{advice}"


def _unused(heading: Heading) -> list[str]:
    used = {place for places in heading.places.values() for place in places}
    return [title for place, title in enumerate(heading.titles) if title and place not in used]


def _quoted(titles: Sequence[str]) -> list[str]:
    return [repr(title[:40]) for title in titles[:40] if title]
