"""The `[mqtt]` and `[broker]` tables: the way to a broker, and who may use the embedded one."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal, TypeAlias

from attrs import evolve, field, frozen
from msgspec import Meta

from dispatch.config.addresses import BrokerAddress, Tls, is_loopback, split_address
from dispatch.config.validators import readable_by
from dispatch.model.quantities import Id

Role: TypeAlias = Literal["vehicle", "till", "operator"]
Password: TypeAlias = Annotated[str, Meta(min_length=1, max_length=1000)]

_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def _nodes(url: str | tuple[str, ...]) -> list[BrokerAddress]:
    if not url:
        raise ValueError("must name at least one broker")
    return [BrokerAddress.parse(each) for each in ((url,) if isinstance(url, str) else url)]


def _check_listen(listen: str) -> None:
    if not split_address(listen)[1]:
        raise ValueError("must name a port other than 0")


@frozen(kw_only=True)
class MqttSettings:
    url: str | tuple[str, ...] | None = field(
        default=None, validator=readable_by(_nodes), repr=False
    )
    username: str | None = None
    password: Password | None = field(default=None, repr=False)
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    client_id: Id | None = None
    keepalive_s: Annotated[int, Meta(ge=1, le=3600)] = 15


@frozen(kw_only=True)
class BrokerUser:
    name: Id
    password: Password = field(repr=False)
    role: Role = "vehicle"
    topics: tuple[str, ...] = ()
    """More that it may publish and subscribe to, as a robot or a phone must."""


@frozen(kw_only=True)
class BrokerSettings:
    listen: str = field(default="127.0.0.1:1883", validator=readable_by(_check_listen))
    cert_file: Path | None = None
    key_file: Path | None = None
    ca_file: Path | None = None
    users: tuple[BrokerUser, ...] = ()


def address_of(mqtt: MqttSettings, broker: BrokerSettings) -> BrokerAddress:
    """How the daemon, and the commands that share its config, reach the broker."""
    tls = Tls(ca_file=mqtt.ca_file, cert_file=mqtt.cert_file, key_file=mqtt.key_file)
    if mqtt.url is None:
        host, port = split_address(broker.listen)
        # It is our own child, reached on loopback whatever name its certificate bears.
        own = evolve(tls, ca_file=broker.cert_file, checks_name=False) if broker.cert_file else None
        return BrokerAddress(
            _EVERY_ADDRESS.get(host, host), port, mqtt.username, mqtt.password, own
        )
    first, *others = (
        evolve(
            node,
            username=node.username or mqtt.username,
            password=node.password or mqtt.password,
            tls=node.tls and tls,
        )
        for node in _nodes(mqtt.url)
    )
    return evolve(first, others=tuple(others))


def problems_in(mqtt: MqttSettings, broker: BrokerSettings) -> Iterator[tuple[str, str]]:
    """Each with its key."""
    address = address_of(mqtt, broker)
    if address.password and not address.username:
        yield "mqtt.username", "is needed with a password"
    if mqtt.key_file and not mqtt.cert_file:
        yield "mqtt.cert_file", "is needed with a key_file"
    if (mqtt.ca_file or mqtt.cert_file) and not all(n.tls for n in (address, *address.others)):
        key, remedy = ("mqtt.url", "be mqtts://") if mqtt.url else ("broker.cert_file", "be set")
        yield key, f"must {remedy}, or mqtt's certificates would go unused"
    if mqtt.url is None:
        yield from _embedded_problems(mqtt, broker)
    for table, files in (("mqtt", mqtt), ("broker", broker)):
        yield from _unreadable(table, files)


def _embedded_problems(mqtt: MqttSettings, broker: BrokerSettings) -> Iterator[tuple[str, str]]:
    remedy = "set mqtt.username and mqtt.password, which become the daemon's own account"
    if not mqtt.password and not is_loopback(split_address(broker.listen)[0]):
        yield "broker.listen", f"beyond loopback the embedded broker needs passwords: {remedy}"
    elif not mqtt.password and broker.users:
        yield "broker.users", remedy
    for name, count in Counter([mqtt.username, *(user.name for user in broker.users)]).items():
        if count > 1:
            yield "broker.users", f"{count} accounts have the name {name!r}"
    if bool(broker.cert_file) != bool(broker.key_file) or (broker.ca_file and not broker.cert_file):
        yield "broker", "TLS needs both cert_file and key_file"
    elif broker.ca_file and not mqtt.cert_file:
        yield "mqtt.cert_file", "is needed, as broker.ca_file asks every client for a certificate"


def _unreadable(table: str, files: MqttSettings | BrokerSettings) -> Iterator[tuple[str, str]]:
    paths = {key: getattr(files, key) for key in ("ca_file", "cert_file", "key_file")}
    if missing := [key for key, path in paths.items() if path and not path.is_file()]:
        yield from ((f"{table}.{key}", f"there is no file {paths[key]}") for key in missing)
    elif any(paths.values()):
        try:
            Tls(**paths).context()
        except OSError as error:
            yield table, f"its certificates cannot be used; each must be unencrypted PEM: {error}"
