"""The fields of order files and rosters, and their usual headings."""

from collections.abc import Mapping

from dispatch.errors import InputError
from dispatch.spelling import suggestion
from dispatch_sim.tables.headings import Columns, names
from dispatch_sim.tables.layout import Layout

ROSTER_PREFIX = "roster."

_WHEN = "at time - on date_time timestamp"
_CUSTOMER = "delivery dropoff drop customer destination dest shipping to location -"
_KITCHEN = "kitchen restaurant store branch outlet shop pickup origin vendor merchant"
_COURIER = "courier driver rider"
_PREP = "prep preparation cooking cook"


def _place(owners: str, prefix: str = "") -> Columns:
    owned = owners, "- location"
    return {
        f"{prefix}lat": names(*owned, "lat latitude latitud breitengrad"),
        f"{prefix}lon": names(*owned, "lon lng long longitude longitud längengrad"),
        f"{prefix}x": names(*owned, "x x_m"),
        f"{prefix}y": names(*owned, "y y_m"),
        f"{prefix}node": names(*owned, "node node_id"),
        f"{prefix}coordinates": names(owners, "coordinates coords lat_lon lat_lng gps"),
        f"{prefix}address": names(
            owners, "address street_address address_1 address_line_1 street adresse dirección"
        ),
    }


ORDER_COLUMNS: Columns = {
    "id": names("order ticket receipt", "id number no nr num ref")
    + names("id order ticket receipt number no")
    + ("#",),
    "placed_at": names("placed placement ordered order_placed", _WHEN)
    + names("order_time time_placed time_ordered order_date_time order_timestamp")
    + names("created order_created received", _WHEN)
    + names("time date_time timestamp at uhrzeit hora heure"),
    "date": names("- order placed created business", "date") + names("datum fecha"),
    "ready_at": names("ready food_ready order_ready prepared", _WHEN),
    "prep_s": names(_PREP, "- time", "s sec secs seconds"),
    "prep_min": names(_PREP, "- time", "min mins minutes -"),
    "promised_at": names("promised promise due expected_drop_off expected_delivery", _WHEN)
    + names("deadline deliver_by"),
    "cancelled_at": names("cancelled canceled cancellation", "at time"),
    "cancelled": names("- is", "cancelled canceled void voided"),
    "status": names("- order", "status") + names("order_state"),
    **_place(_CUSTOMER),
    "house_number": names("house street", "number no nr"),
    "kitchen": names(_KITCHEN, "id - name"),
    **_place(f"{_KITCHEN} from", "kitchen_"),
    "size": names("size bags bag_count"),
    "priority": names("priority"),
    "note": names("- delivery customer order", "note notes instructions comment comments"),
    "meta": names("meta"),
}
# What became of an order, as an export tells it. A simulation decides that afresh.
_OUTCOMES: Columns = {
    name: names(name) for name in ("vehicle", "picked_up_at", "ended_at", "wait_min", "reason")
}
ROSTER_COLUMNS: Columns = {
    "vehicle": names(_COURIER, "id - name") + names("vehicle_id id name employee vehicle"),
    "starts_at": names("- shift", "starts start on begin from", "at time -")
    + names("clock_in time_in in"),
    "ends_at": names("- shift", "ends end off finish until to", "at time -")
    + names("clock_out time_out out"),
    "date": names("- shift", "date") + names("datum fecha"),
    **_place("start on home -"),
    "kitchen": names("kitchen restaurant store branch base", "id - name"),
    "capacity": names("capacity bags max_orders"),
    "range_km": names("range_km"),
    "range_m": names("range_m"),
    "profile": names("profile vehicle_type transport mode vehicle"),
}
_A_PLACE = "lat lon | x y | node | coordinates | address"


def check_mapping(columns: Mapping[str, str]) -> None:
    known = [*ORDER_COLUMNS, *(ROSTER_PREFIX + name for name in ROSTER_COLUMNS)]
    if unknown := [name for name in columns if name not in known]:
        raise InputError(*(f"--column {n}: no such field{suggestion(n, known)}" for n in unknown))


def order_layout(columns: Mapping[str, str], *, timed: bool) -> Layout:
    return Layout(
        columns={**ORDER_COLUMNS, **_OUTCOMES},
        needs=[_A_PLACE, "placed_at | date"] if timed else [_A_PLACE],
        prefix="",
        mapped={name: title for name, title in columns.items() if name in ORDER_COLUMNS},
    )


def roster_layout(columns: Mapping[str, str]) -> Layout:
    own = {name: title for name, title in columns.items() if name.startswith(ROSTER_PREFIX)}
    return Layout(
        columns=ROSTER_COLUMNS,
        needs=["vehicle"],
        prefix=ROSTER_PREFIX,
        mapped={name.removeprefix(ROSTER_PREFIX): title for name, title in own.items()},
    )
