"""Master control of a whole fleet: messages and notices go in, events and messages come out."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from dispatch.links.templates import fill
from dispatch.links.unreadable import UnreadableError, is_id, read
from dispatch.links.vda5050.chart import Chart
from dispatch.links.vda5050.commands import Command
from dispatch.links.vda5050.contact import Contact
from dispatch.links.vda5050.options import Vda5050Options
from dispatch.links.vda5050.pilot import Pilot
from dispatch.links.vda5050.presence import Presence
from dispatch.links.vda5050.robot import Robot
from dispatch.links.vda5050.state import ConnectionState, State, release_of
from dispatch.links.vda5050.topics import Address, Headers
from dispatch.model.events import VehicleEvent
from dispatch.model.notices import Alert, Notice, Rejection
from dispatch.model.quantities import MAX_ID_LENGTH
from dispatch.model.rules import Rules
from dispatch.model.trips import Trip
from dispatch.wire.encode import Message

Incoming: TypeAlias = Message | Notice
Outgoing: TypeAlias = Message | VehicleEvent | Rejection


class Master:
    """It keeps nothing that a new one could not learn from the zone's trips and the robots."""

    def __init__(
        self, options: Vda5050Options, rules: Rules, trips: Iterable[Trip], clock_speed: float = 1.0
    ) -> None:
        """`trips` has one for each vehicle that the zone knows, even if it has no stops."""
        self._options = options
        self._chart = Chart(rules, options)
        self._trips = {trip.vehicle: trip for trip in trips}
        self._known = set(self._trips)
        # A network is no faster for the zone's clock being so.
        self._repeat_s = options.repeat_s * clock_speed
        self._silence_s = options.silence_s * clock_speed
        self._robots: dict[str, Robot] = {}
        self._headers = Headers()
        self._complaints: dict[str, str] = {}

    @property
    def wake_at(self) -> float | None:
        return min(filter(None, (robot.wake_at for robot in self._robots.values())), default=None)

    def follow(self, rules: Rules) -> None:
        """Take up a reloaded config's kitchens and map."""
        if rules is not self._chart.rules:
            self._chart = Chart(rules, self._options)
            for robot in self._robots.values():
                robot.pilot.chart = self._chart

    def handle(self, items: Iterable[Incoming], now: float) -> list[Outgoing]:
        """Take all of these in before acting on any, as a later one may outdate an earlier."""
        outgoing: list[Outgoing] = []
        for item in items:
            if isinstance(item, Message):
                outgoing += self._hear(item, now)
            else:
                self._note(item, now)
        for vehicle, robot in self._robots.items():
            if robot.wake_at is not None and robot.wake_at <= now:
                outgoing += self._step(vehicle, now)
        return outgoing

    def _note(self, notice: Notice, now: float) -> None:
        match notice:
            case Trip(vehicle=vehicle):
                known = self._trips.get(vehicle, notice)
                if (notice.epoch, notice.revision) >= (known.epoch, known.revision):
                    self._trips[vehicle] = notice
                    if vehicle in self._robots:
                        self._robots[vehicle].wake_at = now
            case Alert(code="trip_unanswered"):
                for vehicle in self._robots.keys() & notice.vehicles:
                    self._robots[vehicle].presence.start_over()

    def _hear(self, message: Message, now: float) -> Iterator[Rejection]:
        address, leaf = Address.of(message.topic)
        names = {"manufacturer": address.manufacturer, "serial": address.serial}
        vehicle = fill(self._options.vehicle_id, names)
        # An empty message only clears a retained one, and a retained state may be of any age.
        if not message.payload or (message.retain and leaf == "state"):
            return
        try:
            if leaf == "state":
                state = read(message.payload, State)
                self._contact(vehicle, address, state.version, now).hear_state(address, state, now)
            else:
                word = read(message.payload, ConnectionState)
                contact = self._contact(vehicle, address, word.version, now)
                contact.hear_connection(address, word, now)
        except UnreadableError as error:
            # A robot that repeats its fault every second is told of it once.
            if self._complaints.get(message.topic) != str(error):
                self._complaints[message.topic] = str(error)
                yield error.rejection(message.topic, vehicle)
        else:
            self._complaints.pop(message.topic, None)
            self._robots[vehicle].wake_at = now

    def _contact(self, vehicle: str, address: Address, version: str, now: float) -> Contact:
        release_of(version)
        if not is_id(vehicle):
            raise UnreadableError("vehicle", "invalid", f"must be 1 to {MAX_ID_LENGTH} characters")
        robot = self._robots.get(vehicle)
        if robot and robot.contact.address.identity == address.identity:
            return robot.contact
        if robot and robot.contact.has_reported:
            cause = f"is taken by {robot.contact.address.root}; set links.vda5050.vehicle_id"
            raise UnreadableError("vehicle", "duplicate_id", f"{vehicle!r} {cause}")
        options = self._options.for_robot(*address.identity)
        contact = Contact(address, version, self._silence_s, now)
        presence = Presence(vehicle, options, has_joined=vehicle in self._known)
        pilot = Pilot(vehicle, self._chart, options, self._repeat_s)
        self._robots[vehicle] = Robot(contact, presence, pilot, options, self._repeat_s)
        return contact

    def _step(self, vehicle: str, now: float) -> Iterator[Outgoing]:
        robot = self._robots[vehicle]
        outputs = robot.step(self._trips.get(vehicle) or Trip(vehicle=vehicle), now)
        address, version = robot.contact.address, robot.contact.version
        for each in outputs:
            if isinstance(each, Command):
                yield self._headers.message(address, each.topic, version, each.body(version), now)
            else:
                yield each
