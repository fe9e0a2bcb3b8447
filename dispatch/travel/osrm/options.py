"""The keys of the `osrm` model."""

from typing import Annotated
from urllib.parse import urlsplit

from attrs import field, frozen
from attrs.validators import deep_mapping
from msgspec import Meta

from dispatch.model.quantities import Metres
from dispatch.travel.straight import Detour, StraightOptions
from dispatch.travel.way import SNAP_M


def _check_url(_options: object, _field: object, url: str) -> None:
    try:
        parts = urlsplit(url)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or not url.isascii() or not url.isprintable() or set(url) & set(" @?#"):
        raise ValueError("must be http://host:port or https://host/path, with no user or query")


@frozen(kw_only=True)
class OsrmOptions(StraightOptions):
    """The keys of `straight` shape the estimates."""

    url: str = field(validator=_check_url)
    urls: dict[str, str] = field(factory=dict, validator=deep_mapping(lambda *_: None, _check_url))
    detour: Detour = 1.3
    timeout_s: Annotated[float, Meta(gt=0, le=600)] = 1.0
    retry_s: Annotated[float, Meta(gt=0, le=86_400)] = 10.0
    snap_m: Metres = SNAP_M
