"""Where a robot is found on the broker."""

from collections import Counter
from datetime import UTC, datetime
from urllib.parse import unquote

import msgspec
from attrs import frozen

from dispatch.model.quantities import JsonObject
from dispatch.wire.encode import Message


@frozen
class Address:
    root: str
    """`interface/version/manufacturer/serial`, as it stands in the robot's topics."""

    @classmethod
    def of(cls, topic: str) -> tuple["Address", str]:
        """A topic's address, and its last level."""
        root, _, leaf = topic.rpartition("/")
        return cls(root), leaf

    @property
    def manufacturer(self) -> str:
        return unquote(self.root.split("/")[-2])

    @property
    def serial(self) -> str:
        return unquote(self.root.split("/")[-1])

    @property
    def identity(self) -> tuple[str, str]:
        """What stays the same when a robot moves on to another version."""
        return self.manufacturer, self.serial

    def topic(self, leaf: str) -> str:
        return f"{self.root}/{leaf}"


class Headers:
    """Gives messages their headers, which are numbered topic by topic."""

    def __init__(self) -> None:
        self._sent: Counter[str] = Counter()

    def message(
        self, address: Address, leaf: str, version: str, body: JsonObject, now: float
    ) -> Message:
        topic = address.topic(leaf)
        moment = datetime.fromtimestamp(now, UTC).isoformat(timespec="milliseconds")
        header = {
            "headerId": self._sent[topic],
            "timestamp": moment.replace("+00:00", "Z"),
            "version": version,
            "manufacturer": address.manufacturer,
            "serialNumber": address.serial,
        }
        self._sent[topic] += 1
        return Message(topic, msgspec.json.encode(header | body), retain=leaf == "connection")
