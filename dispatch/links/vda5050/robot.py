"""One robot as master control sees it: its state and its trip go in, events and commands out."""

from collections.abc import Iterator
from typing import TypeAlias

from dispatch.core.sanity import check_position
from dispatch.core.turn import RefusalError
from dispatch.links.vda5050.commands import Action, Command, InstantAction
from dispatch.links.vda5050.contact import Contact
from dispatch.links.vda5050.ids import Ids
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.outcomes import outcomes
from dispatch.links.vda5050.pilot import Pilot
from dispatch.links.vda5050.presence import Absence, Presence, absence_in
from dispatch.links.vda5050.repeats import Repeater
from dispatch.links.vda5050.state import State
from dispatch.model.events import (
    StopArrived,
    StopCompleted,
    StopFailed,
    TripAccepted,
    VehicleEvent,
)
from dispatch.model.places import Location
from dispatch.model.trips import StopKind, Trip

Output: TypeAlias = VehicleEvent | Command
_Ending: TypeAlias = StopCompleted | StopFailed


class Robot:
    def __init__(
        self,
        contact: Contact,
        presence: Presence,
        pilot: Pilot,
        options: Vda5050Options,
        repeat_s: float,
    ) -> None:
        self.contact = contact
        self.presence = presence
        self.pilot = pilot
        self.wake_at: float | None = None
        self._options = options
        self._repeat_s = repeat_s
        self._ids = Ids()
        self._placed: State | None = None
        self._asking = Repeater(repeat_s)
        self._tells_again_at: dict[str, float] = {}
        self._accepted: tuple[int, int] | None = None
        self._arrived: tuple[str, Location] | None = None

    def step(self, trip: Trip, now: float) -> list[Output]:
        """Do what is due. Call it after each message or trip, and at `wake_at`."""
        state = self.contact.state
        absence = self.contact.absence(now) or (self._absence_in(state) if state else None)
        self.wake_at = self.contact.silent_at if now < self.contact.silent_at else None
        if absence is not None:
            return list(self._stand_down(absence, state, trip, now))
        if state is None or not self.contact.is_fresh:
            return list(self._ask_for_state(now))
        return list(self._work(state, trip, now))

    def _absence_in(self, state: State) -> Absence | None:
        chart = self.pilot.chart
        try:
            check_position(chart.rules, chart.locate(state))
        except (ValueError, RefusalError) as error:
            return absence_in(state) or Absence(str(error))
        return absence_in(state)

    def _stand_down(
        self, absence: Absence, state: State | None, trip: Trip, now: float
    ) -> Iterator[Output]:
        proofs = self._news(self._outcomes(state, trip, now) if state else [], now)
        yield from proofs
        yield from self.presence.absent(absence, now, has_reported=bool(proofs))
        if absence.is_lasting:
            self.pilot.let_go()

    def _work(self, state: State, trip: Trip, now: float) -> Iterator[Output]:
        self._asking.reset()
        if state is not self._placed:
            self._placed, range_m = state, state.range_m(self._options.full_range_m)
            rules = self.pilot.chart.rules
            yield from self.presence.present(rules, self._location(state, trip), range_m, now)
        if endings := self._outcomes(state, trip, now) or self._foregone(state, trip, now):
            yield from self._news(endings, now)
            return
        self._tells_again_at.clear()
        if command := self.pilot.command(state, trip, now):
            yield command
        self._wake_by(self.pilot.wake_at)
        if self.pilot.needs_state:
            self.pilot.needs_state = self.contact.is_fresh = False
            yield from self._ask_for_state(now)
        elif trip.stops and self.pilot.is_on_course:
            yield from self._progress(state, trip, now)
        else:
            yield from self._news(self._foregone(state, trip, now), now)

    def _location(self, state: State, trip: Trip) -> Location:
        """A robot within its tolerance of a kitchen or of its stop is at that very place."""
        chart = self.pilot.chart
        places = [stop.location for stop in trip.stops[:1]]
        places += [kitchen.location for kitchen in chart.rules.kitchens.values()]
        return next((each for each in places if chart.is_at(state, each)), chart.locate(state))

    def _outcomes(self, state: State, trip: Trip, now: float) -> list[_Ending]:
        is_cancelled = self.pilot.has_cancelled(state)
        return list(outcomes(state, trip, self.pilot.chart, now, is_cancelled=is_cancelled))

    def _foregone(self, state: State, trip: Trip, now: float) -> list[_Ending]:
        """The end of a stop that takes no action: a move, or one that the robot cannot serve."""
        for stop in trip.stops:
            cause = self.pilot.despair_of(stop)
            if stop.kind is not StopKind.MOVE and not self._options.action_for(stop.kind).type:
                cause = f"links.vda5050 names no action for a {stop.kind}"
            if cause:
                return [StopFailed(at=now, vehicle=trip.vehicle, stop=stop.id, reason=cause)]
        moves = (stop for stop in trip.stops[:1] if stop.kind is StopKind.MOVE)
        made = (stop for stop in moves if self.pilot.has_reached(state, stop))
        return [StopCompleted(at=now, vehicle=trip.vehicle, stop=stop.id) for stop in made]

    def _news(self, endings: list[_Ending], now: float) -> list[_Ending]:
        """Each is told once, and again only if the zone still has its stop a while later."""
        news = [each for each in endings if now >= self._tells_again_at.get(each.stop, now)]
        self._tells_again_at |= {each.stop: now + self._repeat_s for each in news}
        for ending in endings:
            self._wake_by(self._tells_again_at[ending.stop])
        return news

    def _progress(self, state: State, trip: Trip, now: float) -> Iterator[VehicleEvent]:
        stop = trip.stops[0]
        if self._accepted != (trip.epoch, trip.revision):
            self._accepted = trip.epoch, trip.revision
            yield TripAccepted(at=now, vehicle=trip.vehicle, revision=trip.revision)
        if self._arrived != (stop.id, stop.location) and self.pilot.has_reached(state, stop):
            self._arrived = stop.id, stop.location
            yield StopArrived(at=now, vehicle=trip.vehicle, stop=stop.id)

    def _ask_for_state(self, now: float) -> Iterator[InstantAction]:
        if self._asking.take_turn(now):
            yield InstantAction(Action(self._ids.next(now), "stateRequest"))
        self._wake_by(self._asking.next_at)

    def _wake_by(self, time: float | None) -> None:
        self.wake_at = min(filter(None, (self.wake_at, time)), default=None)
