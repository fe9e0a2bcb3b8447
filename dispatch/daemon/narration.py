"""Logging what the zone tells. Addresses and notes stay out of the log."""

from collections.abc import Iterable

import structlog

from dispatch.model.notices import Alert, Notice, Rejection, Reply, VehicleWarnings
from dispatch.model.orders import Order
from dispatch.model.trips import Trip

log = structlog.get_logger()


def narrate(notices: Iterable[Notice]) -> None:
    for notice in notices:
        match notice:
            case Order():
                details = {
                    "vehicle": notice.vehicle,
                    "reason": notice.reason and notice.reason.code,
                }
                given = {key: str(value) for key, value in details.items() if value}
                log.info(f"order {notice.status}", order=notice.id, **given)
            case Trip():
                stops = len(notice.stops)
                log.debug("trip", vehicle=notice.vehicle, revision=notice.revision, stops=stops)
            case Rejection():
                log.warning("rejected", source=notice.source, id=notice.id, cause=notice.text)
            case Alert():
                log.error("alert", code=notice.code, text=notice.text)
            case Reply():
                (log.info if notice.ok else log.error)("control", ok=notice.ok, text=notice.text)
            case VehicleWarnings():
                log.warning("unknown fields", vehicle=notice.vehicle, warnings=notice.warnings)
