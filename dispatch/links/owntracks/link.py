"""Listening to the phones."""

from functools import partial

import aiomqtt

from dispatch.core.turn import Turn
from dispatch.links.connection import Connection
from dispatch.links.owntracks.options import OwnTracksOptions
from dispatch.links.owntracks.phone import event_for, is_at_work, vehicle_id
from dispatch.links.protocol_link import ProtocolLink, ZonePort
from dispatch.links.unreadable import UnreadableError
from dispatch.model.events import Input
from dispatch.model.notices import Rejection
from dispatch.tasks import first_of


class OwnTracksLink(ProtocolLink):
    name = "owntracks"

    def __init__(self, options: OwnTracksOptions) -> None:
        self._options = options

    async def subscribe(self, connection: Connection) -> None:
        await connection.subscribe(f"{self._options.topic}/+/+")

    async def serve(self, connection: Connection, port: ZonePort) -> None:
        await first_of(self._listen(connection, port), _discard_notices(port))

    async def _listen(self, connection: Connection, port: ZonePort) -> None:
        async for message in connection.messages():
            connection.acknowledge(message)
            if item := await port.look(partial(self._understand, message)):
                await port.submit(item)

    def _understand(self, message: aiomqtt.Message, turn: Turn) -> Input | Rejection | None:
        topic, payload = message.topic.value, message.payload
        vehicle = turn.state.vehicles.get(vehicle_id(topic, self._options))
        if not payload or vehicle is None:  # An empty message only clears a retained one.
            return None
        if not is_at_work(vehicle, turn.state.trip_of(vehicle.id), turn.now):
            return None
        try:
            return event_for(payload, vehicle, turn.now, self._options, retained=message.retain)
        except UnreadableError as error:
            return error.rejection(topic, vehicle.id)


async def _discard_notices(port: ZonePort) -> None:
    while True:
        await port.notices()
