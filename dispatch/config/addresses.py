"""The URLs and addresses that a config may hold."""

from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import SplitResult, unquote, urlsplit

from attrs import field, frozen

if TYPE_CHECKING:
    import ssl

_PORTS = {"mqtt": 1883, "mqtts": 8883}


@frozen(kw_only=True)
class Tls:
    ca_file: Path | None = None
    """With none, the system's authorities are trusted."""
    cert_file: Path | None = None
    key_file: Path | None = None
    checks_name: bool = True

    def context(self) -> "ssl.SSLContext":
        """Read anew for each connection, so that a renewed certificate needs no restart."""
        import ssl

        context = ssl.create_default_context(cafile=self.ca_file)
        context.check_hostname = self.checks_name
        # So that `ca_file` may be the broker's own certificate.
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        if self.cert_file is not None:
            # With no password given, OpenSSL would ask the terminal for one.
            context.load_cert_chain(self.cert_file, self.key_file, password="")
        return context


@frozen
class BrokerAddress:
    host: str
    port: int = 1883
    username: str | None = None
    password: str | None = field(default=None, repr=False)
    tls: Tls | None = None
    others: tuple["BrokerAddress", ...] = ()
    """The other nodes of its cluster."""

    @classmethod
    def parse(cls, url: str) -> "BrokerAddress":
        parts = _split(url)
        if not parts or parts.scheme not in _PORTS or not parts.hostname or parts.path.strip("/"):
            # The URL is not quoted back, as it may hold a password.
            raise ValueError("must look like mqtt://host:1883 or mqtts://user:password@host:8883")
        username, password = (unquote(x) if x else None for x in (parts.username, parts.password))
        tls = Tls() if parts.scheme == "mqtts" else None
        return cls(parts.hostname, parts.port or _PORTS[parts.scheme], username, password, tls)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return ", ".join([f"{host}:{self.port}", *map(str, self.others)])


def split_address(address: str) -> tuple[str, int]:
    parts = _split(f"//{address}")
    if not parts or not parts.hostname or parts.port is None or parts.netloc != address:
        raise ValueError(f"must be a host and a port, such as 127.0.0.1:1883, not {address!r}")
    return parts.hostname, parts.port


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
