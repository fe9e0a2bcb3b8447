"""Which kitchen a row means: one that the file places, or one of the config's."""

from collections.abc import Collection
from functools import cache

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.model.places import Location
from dispatch.spelling import suggestion
from dispatch.text import folded
from dispatch_sim.days.files.places import has_coordinates, location_of
from dispatch_sim.days.kitchens import as_table, configured_kitchens, place_of, with_kitchens
from dispatch_sim.days.names import same_name, unused_name
from dispatch_sim.tables.table import Row, Table


class FileKitchens:
    def __init__(self, table: Table, sources: Sources) -> None:
        self._configured = configured_kitchens(sources)
        self._places: dict[str, Location] = {}
        self._ids: dict[tuple[str, Location], str] = {}
        self._by_line: dict[int, str] = {}
        self._names = {folded(name) for name in table.column("kitchen")} - {""}
        self._travel = cache(lambda: load_config(sources).rules.travel)
        for row in filter(self._places_its_kitchen, table.rows):
            if location := location_of(row, lambda text: self._travel().locate(text), "kitchen_"):
                self._by_line[row.line] = self._id_for(row, location)
        all_placed = all(row.line in self._by_line or row.is_bad for row in table.rows)
        self.sources = with_kitchens(sources, self._places, only=all_placed)

    def of(self, row: Row, kitchens: Collection[str]) -> str | None:
        """None leaves the choice to the zone."""
        if row.line in self._by_line:
            return self._by_line[row.line]
        # A restaurant's one name for itself need not be the id in its config.
        if len(kitchens) == 1 and len(self._names) <= 1:
            return next(iter(kitchens))
        return named_kitchen(row, kitchens)

    def _places_its_kitchen(self, row: Row) -> bool:
        """An address counts only if the config has a map, and does not place the kitchen itself."""
        return has_coordinates(row, "kitchen_") or (
            row.has("kitchen_address")
            and same_name(row.cells.get("kitchen", ""), self._configured) is None
            and self._travel().has_addresses
        )

    def _id_for(self, row: Row, location: Location) -> str:
        """The branches of a chain may share a name, and the kitchens of a hall a place."""
        name = row.id("kitchen") if row.has("kitchen") else ""
        key = folded(name), location
        if key not in self._ids:
            wanted = same_name(name, self._configured) or name or self._name_for(location)
            self._ids[key] = unused_name(wanted, self._places)
            self._places[self._ids[key]] = location
        return self._ids[key]

    def _name_for(self, location: Location) -> str:
        place = as_table(location)
        there = (name for name, table in self._configured.items() if place_of(table) == place)
        return next(there, f"kitchen-{len(self._places) + 1}")


def named_kitchen(row: Row, kitchens: Collection[str]) -> str | None:
    if not row.has("kitchen"):
        return None
    name = row.cells["kitchen"]
    if (kitchen := same_name(name, kitchens)) is None:
        row.complain(f"no kitchen of the config is {name!r}{suggestion(name, kitchens)}")
    return kitchen
