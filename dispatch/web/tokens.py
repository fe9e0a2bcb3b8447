"""The tokens in courier and tracking links, which outlast a restart.

A courier's token is random, and kept. An order's is signed with a key that is kept, so that
placing an order costs no second write; revoking it changes what is signed.
"""

import asyncio
import base64
import hmac
import secrets
from collections.abc import Callable, Collection, Mapping

import msgspec
from attrs import evolve, field, frozen

from dispatch.errors import RunError
from dispatch.model.orders import Order
from dispatch.store.links import Links

VERSION = 1

_TOKEN_BYTES = 18


@frozen
class _Versioned:
    version: int


@frozen(kw_only=True)
class _Stored:
    version: int = VERSION
    key: str = field(repr=False)
    couriers: dict[str, str] = field(factory=dict, repr=False)
    """Each vehicle's token."""
    revoked: dict[int, int] = field(factory=dict)
    """How many times the link has been revoked, by order number."""


class Tokens:
    def __init__(self, links: Links) -> None:
        self._links = links
        self._writing = asyncio.Lock()
        if (data := links.read()) is None:
            data = msgspec.json.encode(_Stored(key=secrets.token_urlsafe(32)))
            links.write(data)
        self._stored = _decode(data, links.name)

    @property
    def couriers(self) -> Collection[str]:
        """The vehicles that have a link."""
        return self._stored.couriers.keys()

    async def for_courier(self, vehicle: str) -> str:
        """The vehicle's token, made now if it has none."""
        new = {vehicle: secrets.token_urlsafe(_TOKEN_BYTES)}
        stored = await self._change(lambda old: evolve(old, couriers=new | old.couriers))
        return stored.couriers[vehicle]

    def vehicle_of(self, token: str) -> str | None:
        couriers = self._stored.couriers.items()
        return next((each for each, its in couriers if hmac.compare_digest(its, token)), None)

    async def revoke_courier(self, vehicle: str) -> None:
        def without(old: _Stored) -> _Stored:
            return evolve(old, couriers={k: v for k, v in old.couriers.items() if k != vehicle})

        await self._change(without)

    def for_order(self, order: Order) -> str:
        """The number and time are signed too, as the id may pass to another customer's order."""
        revoked = self._stored.revoked.get(order.number, 0)
        signed = msgspec.json.encode([order.id, order.number, round(order.placed_at), revoked])
        signature = hmac.digest(self._stored.key.encode(), signed, "sha256")[:_TOKEN_BYTES]
        return base64.urlsafe_b64encode(signature + order.id.encode()).decode().rstrip("=")

    def order_of(self, token: str, orders: Mapping[str, Order]) -> Order | None:
        try:
            order = orders.get(base64.urlsafe_b64decode(f"{token}==")[_TOKEN_BYTES:].decode())
        except ValueError:
            return None
        return order if order and hmac.compare_digest(self.for_order(order), token) else None

    async def revoke_order(self, order: Order) -> None:
        def counted(old: _Stored) -> _Stored:
            times = old.revoked.get(order.number, 0) + 1
            return evolve(old, revoked=old.revoked | {order.number: times})

        await self._change(counted)

    async def _change(self, change: Callable[[_Stored], _Stored]) -> _Stored:
        async with self._writing:
            if (changed := change(self._stored)) != self._stored:
                await asyncio.to_thread(self._links.write, msgspec.json.encode(changed))
                self._stored = changed
            return changed


def _decode(data: bytes, name: str) -> _Stored:
    try:
        if (version := msgspec.json.decode(data, type=_Versioned).version) > VERSION:
            cause = f"has version {version}, and this release reads up to {VERSION}"
            raise RunError(f"{name} {cause}; upgrade")
        return msgspec.json.decode(data, type=_Stored)
    except ValueError:
        remedy = "restore it, or delete it to revoke every link"
        raise RunError(f"{name} is damaged; {remedy}") from None
