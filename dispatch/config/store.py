"""The `[store]` table: where the journal is kept."""

import re
from pathlib import Path
from typing import Annotated

from attrs import field, frozen
from msgspec import Meta

from dispatch.config.validators import readable_by

_SQLITE = "sqlite:///"
_POSTGRES = ("postgresql://", "postgres://")
_PLACE = re.compile(r"(?:[^@/]*@)?(?P<place>[^@?]*)(?:\?[^@]*)?")


def sqlite_path(url: str) -> Path:
    path = url.removeprefix(_SQLITE)
    if path in (url, "", ":memory:") or "\0" in path:
        raise ValueError(
            "must be sqlite:///relative/path.db, sqlite:////absolute/path.db "
            "or postgresql://user@host/database"
        )
    return Path(path)


def _public_name(url: str) -> str:
    """What is left of a URL without its user, password and parameters."""
    if not url.startswith(_POSTGRES):
        return str(sqlite_path(url))
    scheme, _, rest = url.partition("://")
    # Otherwise part of a password would pass for the host, and be quoted in errors.
    if not (match := _PLACE.fullmatch(rest)) or "\0" in rest:
        raise ValueError("in a user name or a password, write @ as %40 and / as %2F")
    return f"{scheme}://{match['place']}"


@frozen(kw_only=True)
class StoreSettings:
    url: str = field(
        default="sqlite:///dispatch.db", validator=readable_by(_public_name), repr=False
    )
    checkpoint_every: Annotated[int, Meta(ge=1)] = 1000
    lease_s: Annotated[float, Meta(ge=1, le=600)] = 3.0

    @property
    def is_postgres(self) -> bool:
        return self.url.startswith(_POSTGRES)

    @property
    def public_name(self) -> str:
        return _public_name(self.url)
