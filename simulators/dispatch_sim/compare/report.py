"""A comparison as one HTML page that needs no script and no network."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from dispatch_sim.compare.charts import vehicle_rows, wait_curves
from dispatch_sim.compare.figures import averages
from dispatch_sim.compare.runs import Result


def as_html(results: Sequence[Result]) -> str:
    style = (files("dispatch_sim.compare") / "report.css").read_text("utf-8")
    seeds = sorted({result.case.seed for result in results})
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Strategies compared</title><style>{style}</style><h1>Strategies compared</h1>",
        f"<p>Minutes, averaged over {len(seeds)} seed{'s' * (len(seeds) > 1)}. A wait runs from "
        "placing to drop-off, its floor is the least possible, and driving is per order.</p>",
        _table(averages(results)),
    ]
    for source in dict.fromkeys(result.case.source for result in results):
        parts += _section(source, [r for r in results if r.case.source == source], seeds[0])
    return "\n".join([*parts, "</html>\n"])


def _table(rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line(row, "td") for row in rows[1:])
    return f'<div class="scroll"><table>{line(rows[0], "th")}{body}</table></div>'


def _section(source: str, results: Sequence[Result], shown_seed: int) -> Iterator[str]:
    waits: dict[str, list[float]] = defaultdict(list)
    orders: Counter[str] = Counter()
    for result in results:
        waits[result.case.label] += result.waits_min
        orders[result.case.label] += result.summary.orders
    yield f"<h2>{escape(source)}</h2><h3>Orders delivered within each wait</h3>"
    yield wait_curves({label: sorted(minutes) for label, minutes in waits.items()}, orders)
    yield f"<h3>Vehicles, with seed {shown_seed}</h3><p>A tall bar is a drive to a customer, and "
    yield "a thin one a drive anywhere else. The grey band is the shift.</p>"
    for index, result in enumerate(r for r in results if r.case.seed == shown_seed):
        yield f"<details{' open' * (index == 0)}><summary>{escape(result.case.label)}</summary>"
        yield f"{vehicle_rows(result.timelines)}</details>"
