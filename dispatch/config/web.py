"""The `[web]` table of the config."""

from attrs import field, frozen

from dispatch.config.addresses import split_address
from dispatch.config.validators import readable_by


@frozen(kw_only=True)
class WebSettings:
    listen: str = field(default="127.0.0.1:8080", validator=readable_by(split_address))
