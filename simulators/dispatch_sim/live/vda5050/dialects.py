"""The names that differ between the versions of VDA 5050."""

from attrs import frozen

VERSIONS = ("2.0.0", "2.1.0", "3.0.0")


@frozen(kw_only=True)
class Dialect:
    topic_start: str
    position: str
    localized: str
    battery: str
    charge: str
    range: str
    emergency_stop: str
    instant_actions: str
    connection_broken: str
    errors: dict[str, str]
    """By the name that 3.0 gives an error, this version's, if it is another."""


_SECOND = Dialect(
    topic_start="uagv/v2",
    position="agvPosition",
    localized="positionInitialized",
    battery="batteryState",
    charge="batteryCharge",
    range="reach",
    emergency_stop="eStop",
    instant_actions="actionStates",
    connection_broken="CONNECTIONBROKEN",
    errors={
        "VALIDATION_FAILURE": "validationError",
        "INVALID_ORDER_ACTION": "orderError",
        "MOBILE_ROBOT_NOT_AVAILABLE": "orderError",
        "OTHER_ORDER_ACTIVE": "orderError",
        "OUTDATED_ORDER_UPDATE": "orderUpdateError",
        "ORDER_UPDATE_FOLLOWING_CANCEL": "orderUpdateError",
        "START_NODE_OUT_OF_RANGE": "noRouteError",
        "NO_ROUTE_TO_TARGET": "noRouteError",
        "NO_ORDER_TO_CANCEL": "noOrderToCancel",
        "INVALID_INSTANT_ACTION": "instantActionError",
    },
)
_THIRD = Dialect(
    topic_start="vda5050/v3",
    position="mobileRobotPosition",
    localized="localized",
    battery="powerSupply",
    charge="stateOfCharge",
    range="range",
    emergency_stop="activeEmergencyStop",
    instant_actions="instantActionStates",
    connection_broken="CONNECTION_BROKEN",
    errors={},
)


def dialect_of(version: str) -> Dialect:
    if version not in VERSIONS:
        raise ValueError(f"the VDA 5050 version must be one of {', '.join(VERSIONS)}")
    return _THIRD if version.startswith("3") else _SECOND
