"""Vehicles on the small client: a sound one, and some that each break one rule."""

import asyncio

from attrs import evolve

from dispatch.client import Vehicle


class Sound(Vehicle):
    report_every_s = 0.3

    async def go_to(self, stop):
        await asyncio.sleep(0.01)

    async def serve(self, stop):
        return None


class Forgetful(Sound):
    """Says `completed` once."""

    async def _report_regularly(self):
        await asyncio.Future()


class Gullible(Sound):
    """Follows whichever trip came last."""

    def _take_trip(self, trip):
        self._trip = trip
        super()._take_trip(trip)


class Hasty(Sound):
    """Does not wait for the food."""

    def _take_trip(self, trip):
        stops = tuple(evolve(stop, not_before=None) for stop in trip.stops)
        super()._take_trip(evolve(trip, stops=stops))
