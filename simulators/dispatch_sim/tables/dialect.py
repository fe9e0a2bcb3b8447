"""What a file cannot say of itself, and a user can."""

from enum import StrEnum

from attrs import frozen


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@frozen(kw_only=True)
class Dialect:
    """Each is needed only where the file is ambiguous."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    sheets: tuple[str, ...] = ()
