"""The report's charts, as inline SVG."""

import math
from collections.abc import Mapping, Sequence
from html import escape

from attrs import frozen

from dispatch_sim.compare.timelines import Span, Timeline

_WIDTH, _LEFT, _RIGHT = 900, 80, 20
_CURVE_HEIGHT, _ROW_HEIGHT, _TOP, _BOTTOM = 260, 14, 10, 40
_CURVE_POINTS = 300
_LONGEST_NAME = 11
# The dashes tell lines apart without colour.
_DASHES = ("none", "9 4", "2 3", "12 3 2 3", "5 5")
_COLOURS = 6


@frozen
class _Axis:
    low: float
    high: float

    def x(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(_LEFT + share * (_WIDTH - _LEFT - _RIGHT), 1)

    def drawn(self, bottom: float, step: int, form: str, title: str) -> str:
        ticks = "".join(
            f'<path class="grid" d="M{self.x(tick)} {_TOP}V{bottom}"/>'
            f'<text x="{self.x(tick)}" y="{bottom + 16}" class="middle">{form.format(tick)}</text>'
            for tick in range(math.ceil(self.low), int(self.high) + 1, step)
        )
        return f'{ticks}<text x="{_WIDTH / 2}" y="{bottom + 34}" class="middle">{title}</text>'


def wait_curves(waits: Mapping[str, Sequence[float]], orders: Mapping[str, int]) -> str:
    """The share of orders delivered within each wait. Undelivered ones keep a curve below 100%."""
    axis = _Axis(0, max([10.0, *(max(each, default=0) for each in waits.values())]))
    step = next(s for s in (5, 10, 20, 30, 60, 120, 600, 6000, 60_000) if axis.high / s <= 14)
    bottom = _TOP + _CURVE_HEIGHT
    parts = [axis.drawn(bottom, step, "{}", "wait, minutes")]
    for percent in range(0, 101, 25):
        y = bottom - _CURVE_HEIGHT * percent / 100
        parts.append(f'<path class="grid" d="M{_LEFT} {y}H{_WIDTH - _RIGHT}"/>')
        parts.append(f'<text x="{_LEFT - 8}" y="{y + 4}" class="end">{percent}%</text>')
    legend = []
    for index, (label, minutes) in enumerate(waits.items()):
        style = (
            f'class="line c{index % _COLOURS}" stroke-dasharray="{_DASHES[index % len(_DASHES)]}"'
        )
        parts.append(f'<polyline {style} points="{_curve(minutes, orders[label], axis, bottom)}"/>')
        sample = f'<svg width="40" height="8"><path {style} d="M0 4H40"/></svg>'
        legend.append(f"<li>{sample} {escape(label)}</li>")
    chart = _svg(bottom, "Share of orders delivered within each wait", parts)
    return f'{chart}<ul class="legend">{"".join(legend)}</ul>'


def vehicle_rows(timelines: Sequence[Timeline]) -> str:
    drives = [drive for timeline in timelines for drive in timeline.drives]
    if not drives:
        return "<p>No vehicle moved.</p>"
    axis = _Axis(
        math.floor(min(d.start_h for d in drives)), math.ceil(max(d.end_h for d in drives))
    )
    bottom = _TOP + _ROW_HEIGHT * len(timelines)
    parts = [axis.drawn(bottom, math.ceil((axis.high - axis.low) / 16), "{}:00", "time of day")]
    for row, timeline in enumerate(timelines):
        y = _TOP + _ROW_HEIGHT * row
        name = escape(timeline.vehicle[:_LONGEST_NAME])
        parts.append(f'<text x="{_LEFT - 8}" y="{y + 10}" class="end">{name}</text>')
        parts += (_bar(axis, shift, y + 1, 12, "shift") for shift in timeline.shifts)
        for drive in timeline.drives:
            look = (y + 1, 12, "laden") if drive.order else (y + 5, 4, "empty")
            parts.append(_bar(axis, drive, *look))
    return _svg(bottom, "What each vehicle did", parts)


def _curve(minutes: Sequence[float], orders: int, axis: _Axis, bottom: float) -> str:
    stride = max(len(minutes) // _CURVE_POINTS, 1)
    ranks = [*range(0, len(minutes), stride), len(minutes) - 1] if minutes else []
    heights = (round(bottom - _CURVE_HEIGHT * (rank + 1) / orders, 1) for rank in ranks)
    return " ".join(f"{axis.x(minutes[rank])},{y}" for rank, y in zip(ranks, heights, strict=True))


def _bar(axis: _Axis, span: Span, y: float, height: int, kind: str) -> str:
    x, width = axis.x(span.start_h), round(axis.x(span.end_h) - axis.x(span.start_h), 1)
    title = f"<title>{escape(span.order)}</title>" if span.order else ""
    return f'<rect class="{kind}" x="{x}" y="{y}" width="{width}" height="{height}">{title}</rect>'


def _svg(bottom: float, label: str, parts: Sequence[str]) -> str:
    box = f"0 0 {_WIDTH} {bottom + _BOTTOM}"
    return (
        f'<svg class="chart" viewBox="{box}" role="img" aria-label="{label}">{"".join(parts)}</svg>'
    )
