"""What a file cannot say of itself, and a user can."""

from enum import StrEnum

from attrs import frozen


class AmbiguityError(ValueError):
    """A cell has two readings. No row is at fault, so leaving one out would settle nothing."""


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
