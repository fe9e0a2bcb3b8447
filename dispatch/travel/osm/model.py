"""Travel on the streets of an OpenStreetMap extract."""

from functools import partial
from pathlib import Path

from dispatch.api import Location
from dispatch.travel.network.cache import Arrays, cached
from dispatch.travel.network.model import MapTravel
from dispatch.travel.network.network import Network
from dispatch.travel.network.roads import Roads
from dispatch.travel.osm.addresses import Addresses
from dispatch.travel.osm.extract import read_extract
from dispatch.travel.osm.houses import Houses, house_arrays
from dispatch.travel.osm.options import CREDIT, USUAL_KMH, OsmOptions
from dispatch.travel.osm.streets import networks


class Osm(MapTravel):
    credit = CREDIT

    def __init__(self, options: OsmOptions) -> None:
        super().__init__(options.pace(), options.snap_m)
        arrays = cached([options.file], options.cache, partial(_build, options.file))
        built = {mode: Network.unpacked(arrays, mode) for mode in USUAL_KMH}
        roads = {
            mode: Roads(network, "lat and lon")
            for mode, network in built.items()
            if len(network.streets)
        }
        if options.profile not in roads:
            raise ValueError(f"{options.file} has no streets for the profile {options.profile!r}")
        self._usual = roads[options.profile]
        self._by_profile: dict[str | None, Roads] = {
            profile: roads.get(mode, self._usual)
            for profile, mode in options.mode_by_profile().items()
        }
        self.is_symmetric = built[options.profile].is_symmetric
        self.is_tree = built[options.profile].is_tree
        houses = Houses(arrays)
        self.has_addresses = bool(houses.names)
        self._addresses = Addresses(houses)

    def locate(self, address: str) -> Location:
        return self._addresses.locate(address) if self.has_addresses else super().locate(address)

    def _roads(self, profile: str | None) -> Roads:
        return self._by_profile.get(profile, self._usual)


def _build(file: Path) -> Arrays:
    extract = read_extract(file)
    if not any(len(nodes) > 1 for _, nodes in extract.highways):
        raise ValueError(f"{file} has no streets")
    arrays = house_arrays(extract)
    for mode, network in networks(extract):
        arrays |= network.packed(mode)
    return arrays
