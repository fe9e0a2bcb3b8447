"""The zone's links, each with its port."""

import asyncio
from collections.abc import Coroutine
from typing import Any

from dispatch.config.load import Config
from dispatch.daemon.desk import Desk
from dispatch.daemon.port import LinkPort, keep_running
from dispatch.links.mqtt import MqttLink
from dispatch.plugins.links import Link


class ZoneLinks:
    def __init__(self, config: Config, desk: Desk, *, succeeds: bool) -> None:
        self._all_ready = asyncio.Event()
        self._mqtt = MqttLink(
            config, self._all_ready, lambda: desk.zone.rules.travel, desk.is_leading, succeeds
        )
        self._links: dict[str, tuple[Link, LinkPort]] = {
            f"links.{name}": (link.product, LinkPort(desk, decodes=False))
            for name, link in config.links.items()
        }
        self._links["mqtt"] = self._mqtt, LinkPort(desk, decodes=True)

    def work(self) -> list[Coroutine[Any, Any, object]]:
        links = (keep_running(name, link, port) for name, (link, port) in self._links.items())
        return [self._watch_readiness(), *links]

    def trouble(self) -> str | None:
        if not self._mqtt.is_connected:
            return "the MQTT broker cannot be reached"
        late = [name for name, (_, port) in self._links.items() if not port.ready.is_set()]
        return f"{late[0]} is not yet listening" if late else None

    async def _watch_readiness(self) -> None:
        for _, port in self._links.values():
            await port.ready.wait()
        self._all_ready.set()
        await asyncio.Future()
