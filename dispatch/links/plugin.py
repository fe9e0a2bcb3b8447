"""Registers the built-in links, by the same door as anyone's.

Each is imported only when a config turns it on.
"""

from collections.abc import Iterator
from typing import Any

from dispatch.api import Factory, Link, hookimpl
from dispatch.links.owntracks.options import OwnTracksOptions
from dispatch.links.vda5050.options import Vda5050Options


@hookimpl
def dispatch_links() -> Iterator[Factory[Any, Link]]:
    yield Factory("vda5050", Vda5050Options, _vda5050, "Master control for VDA 5050 robots.")
    yield Factory("owntracks", OwnTracksOptions, _owntracks, "Positions from couriers' phones.")


def _vda5050(options: Vda5050Options) -> Link:
    from dispatch.links.vda5050.link import Vda5050Link

    return Vda5050Link(options)


def _owntracks(options: OwnTracksOptions) -> Link:
    from dispatch.links.owntracks.link import OwnTracksLink

    return OwnTracksLink(options)
