"""The `[web]` table of the config."""

import re

from attrs import field, frozen

from dispatch.config.addresses import is_loopback, split_address
from dispatch.config.validators import readable_by
from dispatch.model.quantities import PositiveSeconds, Text

_SECRET = re.compile(r"[!-~]{16,256}")
_ORIGIN = r"https?://(?:[a-z0-9.-]+|\[[0-9a-f:]+\])(?::\d{1,5})?"
_PUBLIC_URL = re.compile(rf"{_ORIGIN}(?:/[\w.~/-]*)?", re.ASCII | re.IGNORECASE)
_TILES = re.compile(rf"{_ORIGIN}/\S+", re.ASCII | re.IGNORECASE)


def _check_secret(secret: str) -> None:
    """It travels in a header, and nothing slows down one who guesses but its length."""
    if not _SECRET.fullmatch(secret):
        raise ValueError("must be 16 to 256 ASCII characters, with no space")


def _check_public_url(url: str) -> None:
    if not _PUBLIC_URL.fullmatch(url):
        raise ValueError("must look like https://dispatch.example.org or http://192.168.1.20:8080")


def _check_tiles(url: str) -> None:
    if not _TILES.fullmatch(url) or set(re.findall(r"{(.*?)}", url)) != {"z", "x", "y"}:
        raise ValueError("must look like https://tiles.example.org/{z}/{x}/{y}.png")


@frozen(kw_only=True)
class WebSettings:
    listen: str = field(default="127.0.0.1:8080", validator=readable_by(split_address))
    secret: str | None = field(default=None, validator=readable_by(_check_secret), repr=False)
    public_url: str | None = field(default=None, validator=readable_by(_check_public_url))
    tiles: str | None = field(default=None, validator=readable_by(_check_tiles))
    tiles_credit: Text | None = None
    late_after_s: PositiveSeconds = 1800.0

    def exposure(self) -> list[str]:
        """Why it is unsafe to serve. Commands that serve nothing need not know the secret."""
        remedy = "so set web.secret or DISPATCH_WEB__SECRET; `openssl rand -hex 16` makes one"
        if self.secret is None and not is_loopback(split_address(self.listen)[0]):
            return [f"web.listen: other machines can reach {self.listen}, {remedy}"]
        if self.secret is None and self.public_url is not None:
            return [f"web.public_url: other machines can reach {self.public_url}, {remedy}"]
        return []
