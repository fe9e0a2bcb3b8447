"""Keeping a test away from a zone that is really being dispatched."""

import asyncio
import uuid
from contextlib import suppress

import aiomqtt

from dispatch.config.load import Config
from dispatch.errors import RunError
from dispatch.links.connection import connect
from dispatch.wire.client import says_online
from dispatch.wire.topics import Topics

_RETAINED_WAIT_S = 0.5


async def refuse_a_zone_in_use(config: Config) -> None:
    if config.settings.mqtt.url is None:
        return
    zone, state = config.settings.zone, b""
    try:
        async with connect(config.broker, f"test-{uuid.uuid4().hex}") as connection:
            await connection.subscribe(Topics(zone).state)
            with suppress(TimeoutError):
                async with asyncio.timeout(_RETAINED_WAIT_S):
                    state = (await anext(connection.messages())).payload
    except aiomqtt.MqttError as error:
        raise RunError(f"the broker at {config.broker} cannot be reached: {error}") from None
    if says_online(state):
        raise RunError(f"a daemon is dispatching zone {zone!r} on that broker; set another `zone`")
