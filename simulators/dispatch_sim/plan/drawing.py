"""The routes as an SVG file."""

from collections.abc import Iterator, Sequence
from html import escape

from attrs import frozen

from dispatch.logs import printable
from dispatch_sim.plan.batch import Answer, Batch, Name, Point

_SIDE, _MARGIN, _CAPTION = 800, 30, 30
_MOST_LABELS = 120
_GOLDEN_ANGLE = 137.5
"""Hues this far apart stay distinct for longest."""


@frozen
class _Frame:
    """One scale for both axes, so that distances look as they are."""

    west: float
    north: float
    scale: float

    def at(self, point: Point) -> Point:
        x, y = (point[0] - self.west) * self.scale, (self.north - point[1]) * self.scale
        return round(_MARGIN + x, 1), round(_CAPTION + _MARGIN + y, 1)


def draw(solved: Sequence[tuple[Batch, Answer]], caption: str) -> str:
    """Legs are straight whatever the travel model, and the way back is dashed."""
    xs, ys = zip(*(point for batch, _ in solved for point in batch.points or ()), strict=True)
    frame = _Frame(min(xs), max(ys), _SIDE / (max(max(xs) - min(xs), max(ys) - min(ys)) or 1))
    bottom = frame.at((max(xs), min(ys)))[1] + _MARGIN
    paths = [
        [frame.at(batch.points[place]) for place in (0, *tour)]
        for batch, answer in solved
        for tour in answer.tours
        if batch.points
    ]
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_SIDE + 3 * _MARGIN} {bottom}" '
        'font-family="sans-serif" font-size="10">',
        f"<title>{_text(caption)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{_MARGIN}" y="{_CAPTION}" font-size="15">{_text(caption)}</text>',
        *(_route(path, number) for number, path in enumerate(paths)),
        *(mark for batch, _ in solved for mark in _marks(batch, frame, len(xs) <= _MOST_LABELS)),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"


def _route(path: Sequence[Point], number: int) -> str:
    corners = [f"{x},{y}" for x, y in path]
    colour = f"hsl({(210 + number * _GOLDEN_ANGLE) % 360:.0f}, 70%, 42%)"
    return (
        f'<g fill="none" stroke="{colour}" stroke-width="2" stroke-linejoin="round">'
        f'<title>Route {number + 1}</title><polyline points="{" ".join(corners)}"/>'
        f'<path d="M{corners[-1]}L{corners[0]}" stroke-dasharray="5 4"/></g>'
    )


def _marks(batch: Batch, frame: _Frame, labelled: bool) -> Iterator[str]:
    for place, (name, point) in enumerate(zip(batch.names, batch.points or (), strict=True)):
        (x, y), title = frame.at(point), f"<title>{_text(name)}</title>"
        if place:
            yield f'<circle cx="{x}" cy="{y}" r="2.5">{title}</circle>'
        else:
            yield f'<rect x="{x - 6:.1f}" y="{y - 6:.1f}" width="12" height="12">{title}</rect>'
        if labelled:
            yield f'<text x="{x}" y="{y}" dx="{4 if place else 8}" dy="-4">{_text(name)}</text>'


def _text(name: Name) -> str:
    return escape(printable(str(name)))
