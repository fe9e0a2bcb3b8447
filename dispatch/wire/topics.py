"""The topics of one zone."""

from urllib.parse import quote, unquote


class Topics:
    def __init__(self, zone: str) -> None:
        self.root = f"dispatch/v1/{encode_id(zone)}"
        self.orders = f"{self.root}/orders"
        self.control = f"{self.root}/control"
        self.reply = f"{self.root}/control/reply"
        self.rejected = f"{self.root}/rejected"
        self.alerts = f"{self.root}/alerts"
        self.state = f"{self.root}/state"
        self.presence = f"{self.root}/presence"
        self.all_events = f"{self.root}/vehicles/+/events"
        self.all_statuses = f"{self.root}/orders/+/status"

    def status(self, order: str) -> str:
        return f"{self.orders}/{encode_id(order)}/status"

    def vehicle(self, vehicle: str, leaf: str) -> str:
        return f"{self.root}/vehicles/{encode_id(vehicle)}/{leaf}"

    def vehicle_of(self, topic: str) -> str:
        """The id in a vehicle's topic. Raises ValueError if its escapes are not UTF-8."""
        return unquote(topic.split("/")[-2], errors="strict")


def encode_id(text: str) -> str:
    """Escape all but letters, digits and `-._~`, so that no id is a wildcard or a separator."""
    return quote(text, safe="")
