"""The tokens in courier and tracking links, and the file that makes them outlast a restart.

A courier's token is random, and kept. An order's is signed with a key that is kept, so that
placing an order costs no second write; revoking it changes what is signed.
"""

import asyncio
import base64
import hmac
import os
import secrets
from collections.abc import Callable, Collection, Mapping
from pathlib import Path

import msgspec
from attrs import evolve, field, frozen

from dispatch.errors import RunError
from dispatch.model.orders import Order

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
    def __init__(self, path: Path) -> None:
        self._path = path
        self._writing = asyncio.Lock()
        if not path.exists():
            _write(path, _Stored(key=secrets.token_urlsafe(32)))
        self._stored = _read(path)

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
                await asyncio.to_thread(_write, self._path, changed)
                self._stored = changed
            return changed


def _read(path: Path) -> _Stored:
    try:
        path.chmod(0o600)  # A copy or a restore may have opened it to others.
        data = path.read_bytes()
        if (version := msgspec.json.decode(data, type=_Versioned).version) > VERSION:
            cause = f"has version {version}, and this release reads up to {VERSION}"
            raise RunError(f"the links file {path} {cause}; upgrade")
        return msgspec.json.decode(data, type=_Stored)
    except OSError as error:
        raise RunError(f"cannot read the links file {path}: {error.strerror}") from None
    except ValueError:
        remedy = "restore it, or delete it to revoke every link"
        raise RunError(f"the links file {path} is damaged; {remedy}") from None


def _write(path: Path, stored: _Stored) -> None:
    """Whole or not at all, on disk when it returns, and at no moment readable by others."""
    draft = path.with_name(f"{path.name}.new")
    try:
        draft.unlink(missing_ok=True)
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(msgspec.json.encode(stored))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError as error:
        raise RunError(f"cannot write the links file {path}: {error.strerror}") from None
