"""An order that has been sent, and that the robot has yet to echo or refuse."""

from attrs import define

from dispatch.links.vda5050.commands import Order
from dispatch.links.vda5050.state import Error, State

_REFUSALS = {
    *("validationError", "orderError", "orderUpdateError", "noRouteError"),
    *("VALIDATION_FAILURE", "UNSUPPORTED_PARAMETER", "INVALID_ORDER_ACTION", "UNKNOWN_MAP_ID"),
    *("OUTDATED_ORDER_UPDATE", "SAME_ORDER_UPDATE_ID", "ORDER_UPDATE_FOLLOWING_CANCEL"),
    *("OTHER_ORDER_ACTIVE", "START_NODE_OUT_OF_RANGE", "NO_ROUTE_TO_TARGET"),
    "MOBILE_ROBOT_NOT_AVAILABLE",
}


@define
class Offer:
    order: Order
    made_on: State
    is_repeated: bool = False

    def is_echoed(self, state: State) -> bool:
        return (state.order_id, state.order_update_id) == (self.order.id, self.order.update)

    def refusal(self, state: State) -> Error | None:
        """An error stays until an order is accepted, so an old one counts only after a repeat."""
        may_be_old = self.is_repeated and state is not self.made_on
        errors = (each for each in state.errors if may_be_old or each not in self.made_on.errors)
        return next(filter(self._is_refused_by, errors), None)

    def _is_refused_by(self, error: Error) -> bool:
        references, update = error.references, str(self.order.update)
        if "orderId" not in references:
            return error.error_type in _REFUSALS
        if references["orderId"] != self.order.id:
            return False
        if "orderUpdateId" in references:
            return references["orderUpdateId"] == update
        # Of an order that the robot holds, an error may well be about something else.
        return self.order.update == 0 or error.error_type in _REFUSALS
