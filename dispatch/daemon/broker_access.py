"""Who may reach which topics of the embedded broker, in NATS's own terms."""

import re
from collections.abc import Iterable

from dispatch.config.brokers import BrokerUser
from dispatch.config.settings import Settings
from dispatch.model.quantities import JsonObject
from dispatch.wire.topics import Topics


def access_settings(settings: Settings) -> tuple[JsonObject, JsonObject]:
    """What to add to the server's settings, and to its `mqtt` block."""
    mqtt, broker = settings.mqtt, settings.broker
    block: JsonObject = {"listen": broker.listen}
    if broker.cert_file:
        files = {key: getattr(broker, key) for key in ("cert_file", "key_file", "ca_file")}
        block["tls"] = {key: str(path) for key, path in files.items() if path}
        block["tls"]["verify"] = broker.ca_file is not None
    if mqtt.password is None:
        return {}, block
    users = [{"user": mqtt.username, "password": mqtt.password}]
    users += [_account(user, Topics(settings.zone)) for user in broker.users]
    accounts = [user | {"allowed_connection_types": ["MQTT"]} for user in users]
    return {"authorization": {"users": accounts}}, block


def _account(user: BrokerUser, topics: Topics) -> JsonObject:
    writes, reads = _rights(user, topics)
    permissions = {
        "publish": {"allow": _subjects([*writes, *user.topics])},
        "subscribe": {"allow": _subjects([topics.state, *reads, *user.topics])},
    }
    return {"user": user.name, "password": user.password, "permissions": permissions}


def _rights(user: BrokerUser, topics: Topics) -> tuple[list[str], list[str]]:
    """deploy/mosquitto.acl grants the same."""
    match user.role:
        case "vehicle":
            leaves = ("trip", "rejected", "warnings")
            own = [topics.vehicle(user.name, leaf) for leaf in leaves]
            return [topics.vehicle(user.name, "events")], own
        case "till":
            return [topics.orders], [topics.all_statuses, topics.rejected]
        case "operator":
            return [topics.orders, topics.control], [f"{topics.root}/#", topics.root]


def _subjects(topics: Iterable[str]) -> list[str]:
    swaps = {".": "//", "/": ".", "+": "*", "#": ">"}
    return [re.sub("[./+#]", lambda found: swaps[found[0]], topic) for topic in topics]
