"""The daemon's figures, for Prometheus. No label holds an id, so their number stays small."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress

from aiohttp import web
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector
from prometheus_client.exposition import choose_encoder

from dispatch.core.turn import Turn
from dispatch.model.notices import Alert, Rejection
from dispatch.model.orders import OrderStatus
from dispatch.model.vehicles import VehicleStatus
from dispatch.web.backend import Backend, Commit
from dispatch.wire.inbound import TYPE_NAMES

_OPEN = (OrderStatus.ACCEPTED, OrderStatus.ASSIGNED, OrderStatus.PICKED_UP)
_WAIT_BUCKETS_S = [60 * minutes for minutes in (10, 15, 20, 25, 30, 40, 50, 60, 90, 120)]
_WORK_BUCKETS_S = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5)
_LOOK_WAIT_S = 2.0


class Metrics:
    def __init__(self, backend: Backend, open_boards: Callable[[], int]) -> None:
        self._backend = backend
        self._registry = CollectorRegistry()
        ProcessCollector(registry=self._registry)
        self._open = self._gauge("open_orders", "Open orders.", "status")
        self._oldest = self._gauge("oldest_open_order_seconds", "Age of the oldest open order.")
        self._vehicles = self._gauge("vehicles", "Known vehicles.", "status")
        self._paused = self._gauge("paused", "1 while the zone is paused.")
        self._gauge("ready", "1 while /readyz says so.").set_function(
            lambda: not backend.troubles()
        )
        self._gauge("boards", "Open boards.").set_function(open_boards)
        self._messages = self._counter("messages", "Messages that could be read.", "type")
        self._rejections = self._counter("rejections", "Refused messages.", "code")
        self._alerts = self._counter("alerts", "Alerts raised.", "code")
        self._ended = self._counter("ended_orders", "Orders that ended.", "status")
        self._waits = self._histogram("wait", "From placed to delivered.", _WAIT_BUCKETS_S)
        self._rounds = self._histogram("round", "Planning a round.", _WORK_BUCKETS_S)
        self._commits = self._histogram("commit", "Writing to the journal.", _WORK_BUCKETS_S)
        for status in sorted(set(OrderStatus) - set(_OPEN)):
            self._ended.labels(status)  # A rate needs the zero before the first one.
        backend.watch(self._note)

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/metrics", self._scrape)]

    async def _scrape(self, request: web.Request) -> web.Response:
        # The figures matter most when the disk is stuck, so then the last gauges serve.
        with suppress(TimeoutError):
            async with asyncio.timeout(_LOOK_WAIT_S):
                await self._backend.look(self._set_gauges)
        encode, content_type = choose_encoder(request.headers.get("Accept", ""))
        return web.Response(body=encode(self._registry), headers={"Content-Type": content_type})

    def _set_gauges(self, turn: Turn) -> None:
        orders, vehicles = turn.state.orders.open.values(), turn.state.vehicles.values()
        for status in _OPEN:
            self._open.labels(status).set(sum(order.status is status for order in orders))
        for standing in VehicleStatus:
            self._vehicles.labels(standing).set(sum(each.status is standing for each in vehicles))
        self._oldest.set(max([0, *(turn.now - order.waits_since for order in orders)]))
        self._paused.set(turn.state.header.paused)

    def _note(self, commit: Commit) -> None:
        if any(outcome.changes for outcome in commit.outcomes):
            self._commits.observe(commit.store_s)
        if commit.planning_s is not None:
            self._rounds.observe(commit.planning_s)
        for outcome in commit.outcomes:
            if name := TYPE_NAMES.get(type(outcome.event)):
                self._messages.labels(name).inc()
        for order in commit.ended_orders():
            self._ended.labels(order.status).inc()
            if order.status is OrderStatus.DELIVERED:
                self._waits.observe((order.ended_at or 0) - order.waits_since)
        for notice in commit.notices:
            if isinstance(notice, Alert | Rejection):
                counter = self._alerts if isinstance(notice, Alert) else self._rejections
                counter.labels(notice.code).inc()

    def _gauge(self, name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(f"dispatch_{name}", meaning, labels, registry=self._registry)

    def _counter(self, name: str, meaning: str, *labels: str) -> Counter:
        return Counter(f"dispatch_{name}", meaning, labels, registry=self._registry)

    def _histogram(self, name: str, meaning: str, buckets: Sequence[float]) -> Histogram:
        name = f"dispatch_{name}_seconds"
        return Histogram(name, meaning, buckets=buckets, registry=self._registry)
