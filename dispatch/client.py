"""A vehicle to build on. Everything named here keeps working in later releases."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import Any, TypeVar

from dispatch.clock import Clock
from dispatch.config.addresses import BrokerAddress
from dispatch.links.uplink import Uplink
from dispatch.model import events
from dispatch.model.places import Location
from dispatch.model.trips import Stop, StopKind, Trip
from dispatch.tasks import all_of, first_of

__all__ = ["Location", "Stop", "StopError", "StopKind", "Vehicle"]

EventT = TypeVar("EventT", bound=events.VehicleEvent)
_Report = events.StopCompleted | events.StopFailed


class StopError(Exception):
    """Raise it from `go_to` or `serve` to fail the stop. Its text is the reason given."""


class Vehicle(ABC):
    """Keeps the MQTT contract, and leaves the driving and the bags to a subclass.

    Keep `location` and `range_m` up to date: they are reported every `report_every_s`.
    """

    report_every_s = 2.0

    def __init__(
        self,
        id: str,
        location: Location,
        *,
        url: str = "mqtt://127.0.0.1:1883",
        zone: str = "main",
        capacity: int | None = None,
        range_m: float | None = None,
        profile: str | None = None,
    ) -> None:
        self.id = id
        self.location = location
        self.range_m = range_m
        self._traits = {"capacity": capacity, "profile": profile}
        self._clock = Clock()
        self._uplink = Uplink(id, BrokerAddress.parse(url), zone, self._clock)
        self._trip = Trip(vehicle=id, epoch=0)
        self._revised = asyncio.Event()
        self._reports: dict[str, _Report] = {}
        self._is_leaving = False

    @abstractmethod
    async def go_to(self, stop: Stop) -> None:
        """Return on reaching `stop.location`. It is cancelled if the trip turns elsewhere."""

    @abstractmethod
    async def serve(self, stop: Stop) -> Collection[str] | None:
        """Load or unload the stop's orders. If others were moved than those, return their ids."""

    async def run(self) -> None:
        """Work until `leave` is called. A lost connection is made again, and loses no report."""
        await all_of([self._uplink.run(self._take_trip, self._greet), self._work_shift()])

    def leave(self) -> None:
        """End the shift, once any stop that is being served is done."""
        self._is_leaving = True
        self._revised.set()

    async def _work_shift(self) -> None:
        await first_of(self._follow_trip(), self._report_regularly())
        self._tell(events.VehicleOffDuty)
        self._uplink.close()

    async def _follow_trip(self) -> None:
        while not self._is_leaving:
            self._revised.clear()
            if (stop := self._next_stop()) is None:
                await self._revised.wait()
                continue
            try:
                await self._visit(stop)
            except StopError as error:
                reason = str(error) or "no reason given"
                self._reports[stop.id] = self._tell(events.StopFailed, stop=stop.id, reason=reason)

    async def _visit(self, stop: Stop) -> None:
        await first_of(self.go_to(stop), self._until_turned_from(stop))
        if self._as_it_stands(stop):
            self.location = stop.location
            self._tell(events.StopArrived, stop=stop.id)
        while (due := self._as_it_stands(stop)) and (due.not_before or 0) > self._clock.now():
            self._revised.clear()
            await self._clock.wait(self._revised, due.not_before)
        if due:
            revision = self._trip.revision
            moved = await self.serve(due) if due.orders else None
            orders = due.orders if moved is None else tuple(moved)
            report = self._tell(events.StopCompleted, stop=due.id, revision=revision, orders=orders)
            self._reports[due.id] = report

    async def _until_turned_from(self, stop: Stop) -> None:
        while self._as_it_stands(stop):
            self._revised.clear()
            await self._revised.wait()

    def _as_it_stands(self, stop: Stop) -> Stop | None:
        """The stop in its latest form, if it is still the next and in the same place."""
        due = None if self._is_leaving else self._next_stop()
        return due if due and (due.id, due.location) == (stop.id, stop.location) else None

    def _next_stop(self) -> Stop | None:
        """After a stop that did not go as planned, wait for the trip that takes that in."""
        for stop in self._trip.stops:
            report = self._reports.get(stop.id)
            if report is None:
                return stop
            if isinstance(report, events.StopFailed) or report.orders != stop.orders:
                return None
        return None

    async def _report_regularly(self) -> None:
        while True:
            await asyncio.sleep(self.report_every_s)
            if self._uplink.is_flowing:
                self._uplink.send(self._reports.values())
                self._tell(events.VehiclePosition, location=self.location, range_m=self.range_m)

    def _take_trip(self, trip: Trip) -> None:
        if (trip.epoch, trip.revision) >= (self._trip.epoch, self._trip.revision):
            self._trip = trip
            self._reports = {s: r for s, r in self._reports.items() if _is_owed(r, trip)}
            self._revised.set()
            if trip.stops:
                self._tell(events.TripAccepted, revision=trip.revision)

    def _greet(self) -> None:
        self._tell(
            events.VehicleOnline, location=self.location, range_m=self.range_m, **self._traits
        )

    def _tell(self, kind: type[EventT], **fields: Any) -> EventT:
        event = kind(at=self._clock.now(), vehicle=self.id, **fields)
        self._uplink.send([event])
        return event


def _is_owed(report: _Report, trip: Trip) -> bool:
    """That a stop failed no longer matters once it is withdrawn."""
    is_moot = isinstance(report, events.StopFailed) and report.stop in trip.withdrawn
    return trip.awaits_report(report.stop) and not is_moot
