"""Putting the kitchens that an input brings into the config."""

from collections.abc import Mapping

import attrs

from dispatch.config.sources import Sources, Table
from dispatch.model.places import Location

_PLACE_KEYS = tuple(attrs.fields_dict(Location))


def configured_kitchens(sources: Sources) -> dict[str, Table]:
    """The config's own tables by id, unchecked, since an input's may yet replace them."""
    tables = attrs.evolve(sources, defaults={"kitchens": []}).read([])["kitchens"]
    listed = tables if isinstance(tables, list) else []
    return {str(each["id"]): each for each in listed if isinstance(each, dict) and "id" in each}


def place_of(table: Table) -> Table:
    return {key: table[key] for key in _PLACE_KEYS if key in table}


def as_table(location: Location) -> Table:
    return attrs.asdict(location, filter=lambda _, value: value is not None)


def with_kitchens(sources: Sources, places: Mapping[str, Location], *, only: bool) -> Sources:
    """A kitchen that the config has too keeps its other keys, such as `prep_s`."""
    if not places:
        return sources
    configured = configured_kitchens(sources)
    tables = {} if only else dict(configured)
    for name, location in places.items():
        kept = {k: v for k, v in configured.get(name, {}).items() if k not in _PLACE_KEYS}
        tables[name] = kept | {"id": name} | as_table(location)
    kitchens = {"kitchens": list(tables.values())}
    if configured:  # Flags have had their say in these, and must not replace the list.
        return attrs.evolve(sources, final=sources.final | kitchens)
    return attrs.evolve(sources, imposed=sources.imposed | kitchens)
