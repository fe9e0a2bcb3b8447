"""The alerts that no one has yet dismissed, shared by every board."""

from collections.abc import Iterable

from attrs import frozen

from dispatch.model.notices import Alert, Notice, Rejection
from dispatch.model.orders import Order

_MOST_KEPT = 50


@frozen(kw_only=True)
class PostedAlert:
    id: str
    at: float
    code: str
    text: str
    orders: tuple[str, ...]


class Alerts:
    def __init__(self) -> None:
        self._posted: dict[tuple[str, str], PostedAlert] = {}
        self._count = 0

    def posted(self) -> tuple[PostedAlert, ...]:
        return tuple(self._posted.values())

    def note(self, notices: Iterable[Notice], now: float) -> None:
        """A refused order is a customer with no dinner, until the till sends it aright."""
        for notice in notices:
            match notice:
                case Alert(code=code, text=text):
                    self._post((code, text), text, notice.orders, now)
                case Rejection(refuses_order=True, id=str(order)):
                    text = f"order {order!r} was refused: {notice.text}"
                    self._post(("order_refused", order), text, (), now)
                case Order():
                    self._posted.pop(("order_refused", notice.id), None)

    def dismiss(self, alert_id: str) -> None:
        self._posted = {key: each for key, each in self._posted.items() if each.id != alert_id}

    def _post(self, key: tuple[str, str], text: str, orders: tuple[str, ...], now: float) -> None:
        self._count += 1
        earlier = self._posted.pop(key, None)
        alert_id = earlier.id if earlier else f"{now:.0f}-{self._count}"
        self._posted[key] = PostedAlert(id=alert_id, at=now, code=key[0], text=text, orders=orders)
        if len(self._posted) > _MOST_KEPT:
            del self._posted[next(iter(self._posted))]
