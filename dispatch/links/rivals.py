"""Making sure that no daemon with another journal is dispatching this zone.

A retained `online` may be left from one that has died, so whoever seems to be there is asked.
"""

import asyncio
import uuid
from contextlib import suppress

from dispatch.config.load import Config
from dispatch.errors import RunError
from dispatch.links.connection import Connection, connect
from dispatch.wire.client import says_online
from dispatch.wire.encode import Message
from dispatch.wire.topics import Topics

_ANSWER_WAIT_S = 1.0
_QUESTION, _ANSWER, _ANSWER_WITH_LEASE = b'{"ask":true}', b'{"lease":false}', b'{"lease":true}'


async def refuse_a_rival(config: Config) -> None:
    """On a connection of its own, as the zone's client id would take the rival's queue."""
    topics = Topics(config.settings.zone)
    async with connect(config.broker, f"dispatch-asks-{uuid.uuid4().hex}") as connection:
        await connection.subscribe(topics.state, topics.presence, qos=0)
        await connection.publish([Message(topics.presence, _QUESTION)], qos=0)
        with suppress(TimeoutError):
            async with asyncio.timeout(_ANSWER_WAIT_S):
                answer = await _answer_heard(connection, topics)
            # Between two on PostgreSQL the lease decides, and the loser will soon know.
            if answer == _ANSWER or (answer and not config.settings.store.is_postgres):
                raise RunError(
                    f"another daemon is dispatching zone {config.settings.zone!r} at "
                    f"{config.broker}; stop it, or give this one another zone"
                )


async def answer_rival(connection: Connection, config: Config, payload: bytes) -> None:
    if payload == _QUESTION:
        answer = _ANSWER_WITH_LEASE if config.settings.store.is_postgres else _ANSWER
        await connection.publish([Message(Topics(config.settings.zone).presence, answer)], qos=0)


async def _answer_heard(connection: Connection, topics: Topics) -> bytes | None:
    """Our own question comes back after the retained state, and ends the wait if none is online."""
    seems_taken = False
    async for message in connection.messages():
        if message.topic.value == topics.state:
            seems_taken = says_online(message.payload)
        elif message.payload in (_ANSWER, _ANSWER_WITH_LEASE) and not message.retain:
            return message.payload
        elif not seems_taken:
            break
    return None
