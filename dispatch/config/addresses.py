"""The URLs and addresses that a config may hold."""

from ipaddress import ip_address
from urllib.parse import SplitResult, unquote, urlsplit

from attrs import field, frozen


@frozen
class BrokerAddress:
    host: str
    port: int = 1883
    username: str | None = None
    password: str | None = field(default=None, repr=False)

    @classmethod
    def parse(cls, url: str) -> "BrokerAddress":
        parts = _split(url)
        if not parts or parts.scheme != "mqtt" or not parts.hostname or parts.path.strip("/"):
            # The URL is not quoted back, as it may hold a password.
            raise ValueError("must look like mqtt://host:1883 or mqtt://user:password@host:1883")
        username, password = (unquote(x) if x else None for x in (parts.username, parts.password))
        return cls(parts.hostname, parts.port or 1883, username, password)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def split_address(address: str) -> tuple[str, int]:
    parts = _split(f"//{address}")
    if not parts or not parts.hostname or parts.port is None or parts.netloc != address:
        raise ValueError(f"must be a host and a port, such as 127.0.0.1:1883, not {address!r}")
    return parts.hostname, parts.port


def loopback_address(address: str) -> BrokerAddress:
    host, port = split_address(address)
    if not is_loopback(host) or not port:
        raise ValueError(
            "must be a loopback address with a port, as the embedded broker has no passwords; "
            "to serve other machines, run a broker of your own and set mqtt.url"
        )
    return BrokerAddress(host, port)


def _split(url: str) -> SplitResult | None:
    try:
        parts = urlsplit(url)
        _ = parts.port, (parts.hostname or "").encode("idna")  # Both raise if malformed.
    except ValueError:
        return None
    return parts


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
