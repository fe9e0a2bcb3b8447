"""A recording told step by step."""

import heapq
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from dispatch.logs import printable
from dispatch.model.orders import Order
from dispatch.model.trips import Trip
from dispatch.model.vehicles import Vehicle
from dispatch.store.codec import event_name
from dispatch_sim.rig import recording


def timeline(path: Path) -> Iterator[str]:
    notes = recording.read_notes(path)
    complaints = ((each.at, f"! {each.code}: {each.text}") for each in notes.complaints)
    for at, text in heapq.merge(_steps(path), complaints, key=lambda line: line[0]):
        elapsed = timedelta(seconds=max(round(at - notes.starts_at), 0))
        yield printable(f"{elapsed!s:>8}  {text}")


def _steps(path: Path) -> Iterator[tuple[float, str]]:
    """Those that changed a status or a trip, each with its cause."""
    told: dict[tuple[str, str], str] = {}
    for at, event, changes in recording.entries(path):
        for change in changes:
            text = _standing(change.value)
            if text and told.get((change.kind, change.id)) != text:
                told[change.kind, change.id] = text
                yield at, f"{event_name(event):<16} {text}"


def _standing(row: object) -> str | None:
    match row:
        case Order():
            return f"order {row.id} is {row.status}" + (
                f", with {row.vehicle}" if row.vehicle else ""
            )
        case Vehicle():
            return f"vehicle {row.id} is {row.status}"
        case Trip():
            stops = ", ".join(" ".join((s.id, s.kind, *s.orders)) for s in row.stops)
            return f"vehicle {row.vehicle} has revision {row.revision}: {stops or 'no stops'}"
    return None
