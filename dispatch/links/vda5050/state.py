"""What a robot says: the parts of `state` and `connection` that are read, in any version."""

import re
from typing import Annotated

from msgspec import Meta, Struct, field

from dispatch.links.unreadable import UnreadableError
from dispatch.model.quantities import Coordinate

_VERSION = re.compile(r"[vV]?([23])(?:\.(\d{1,4}))?(?:\..*)?")
_LONGEST_QUOTE = 300

_Finite = Annotated[float, Meta(ge=-1e12, le=1e12)]


def release_of(version: str) -> tuple[int, int]:
    """The major and the minor number."""
    if match := _VERSION.fullmatch(version):
        return int(match[1]), int(match[2] or 0)
    raise UnreadableError("version", "invalid", f"must be 2.x or 3.x, not {version[:20]!r}")


class _Part(Struct, frozen=True, rename="camel"):
    pass


class Position(_Part, frozen=True):
    x: Coordinate
    y: Coordinate
    map_id: str
    position_initialized: bool = True
    localized: bool = True


class NodeState(_Part, frozen=True):
    node_id: str
    sequence_id: int
    released: bool


class ActionState(_Part, frozen=True):
    action_id: str
    action_status: str
    result_description: str | None = None
    action_result: str | None = None

    @property
    def has_ended(self) -> bool:
        return self.action_status in ("FINISHED", "FAILED")


class _Reference(_Part, frozen=True):
    reference_key: str
    reference_value: str | int


class Error(_Part, frozen=True):
    error_type: str
    error_level: str
    error_description: str | None = None
    error_references: tuple[_Reference, ...] | None = None

    @property
    def references(self) -> dict[str, str]:
        pairs = self.error_references or ()
        return {each.reference_key: str(each.reference_value) for each in pairs}

    @property
    def text(self) -> str:
        return quoted(": ".join(filter(None, (self.error_type, self.error_description))))


class _Battery(_Part, frozen=True):
    battery_charge: _Finite | None = None
    reach: _Finite | None = None


class _PowerSupply(_Part, frozen=True):
    battery_charge: _Finite | None = field(default=None, name="stateOfCharge")
    reach: _Finite | None = field(default=None, name="range")


class _Safety(_Part, frozen=True):
    e_stop: str = "NONE"
    active_emergency_stop: str = "NONE"
    field_violation: bool = False


class ConnectionState(_Part, frozen=True):
    version: str
    connection_state: str
    timestamp: str = ""


class State(_Part, frozen=True):
    version: str
    order_id: str
    order_update_id: int
    last_node_id: str
    last_node_sequence_id: int
    node_states: tuple[NodeState, ...]
    action_states: tuple[ActionState, ...]
    operating_mode: str
    header_id: int = 0
    timestamp: str = ""
    driving: bool = False
    paused: bool | None = None
    errors: tuple[Error, ...] = ()
    safety_state: _Safety = _Safety()
    instant_action_states: tuple[ActionState, ...] = ()
    agv_position: Position | None = None
    mobile_robot_position: Position | None = None
    battery_state: _Battery = _Battery()
    power_supply: _PowerSupply | None = None

    @property
    def position(self) -> Position | None:
        """None for a robot that knows only which node it is on."""
        return self.mobile_robot_position or self.agv_position

    @property
    def base(self) -> list[NodeState]:
        """The released nodes that it has yet to pass."""
        released = (node for node in self.node_states if node.released)
        return sorted(released, key=lambda node: node.sequence_id)

    @property
    def is_emergency_stopped(self) -> bool:
        return {self.safety_state.e_stop, self.safety_state.active_emergency_stop} != {"NONE"}

    @property
    def is_held_up(self) -> bool:
        return bool(self.paused) or self.safety_state.field_violation

    def error_at(self, level: str) -> Error | None:
        return next((error for error in self.errors if error.error_level == level), None)

    def range_m(self, full_range_m: float | None) -> float | None:
        battery = self.power_supply or self.battery_state
        if battery.reach is not None:
            return max(battery.reach, 0)
        if battery.battery_charge is None or full_range_m is None:
            return None
        return full_range_m * min(max(battery.battery_charge, 0), 100) / 100

    def precedes(self, other: "State") -> bool:
        """A reboot resets the count and a clock may be set back, but hardly both at once."""
        return self.header_id < other.header_id and self.timestamp <= other.timestamp


def quoted(text: str) -> str:
    """A robot's words, cut to fit into a reason."""
    return text[:_LONGEST_QUOTE]
