"""One sitting of the conformance test, for all the vehicles of a scenario at once."""

import uuid
from collections.abc import AsyncIterator, Awaitable, Sequence
from contextlib import asynccontextmanager
from typing import Literal

import aiomqtt

from dispatch.config.load import Config
from dispatch.daemon.broker import EmbeddedBroker
from dispatch.errors import InputError, RunError
from dispatch.links.connection import Connection, connect
from dispatch.model.events import VehicleOnline
from dispatch.tasks import all_of, first_of
from dispatch.wire.decode import Decoder
from dispatch.wire.encode import state_message
from dispatch.wire.topics import Topics
from dispatch_sim.days.day import Day
from dispatch_sim.fleet import fleet_of
from dispatch_sim.live.vehicle import VehicleClient
from dispatch_sim.progress import tell
from dispatch_sim.rig.broker import refuse_a_zone_in_use
from dispatch_sim.rig.conformance.examiner import BreachError, Examiner
from dispatch_sim.rig.conformance.rules import RULES
from dispatch_sim.rig.scenario import Conformance, Scenario
from dispatch_sim.rig.verdict import Check, Verdict


async def examine(scenario: Scenario, limits: Conformance, day: Day, config: Config) -> Verdict:
    if any(shift.protocol != "mqtt" for shift in day.shifts):
        raise InputError("conformance is to the MQTT contract, so every protocol must be mqtt")
    waits = {shift.vehicle: limits.patience_s for shift in day.shifts}
    waits |= {each.id: each.wait_s for each in scenario.external}
    external = {each.id for each in scenario.external}
    async with _as_the_daemon(config) as line:
        tell(f"broker {config.broker}, zone {config.settings.zone!r}; examining {', '.join(waits)}")
        sitting = _Sitting([Examiner(name, line, config, limits) for name in waits], line, config)
        fleet = fleet_of(day.starting_at(config.clock.now()), config)
        clients = [VehicleClient(fleet[name], config) for name in fleet.keys() - external]
        await sitting.open()
        background = all_of([sitting.listen(), *(client.run() for client in clients)])
        await first_of(sitting.run(waits), background)
    checks = [check for name in waits for check in sitting.checks[name]]
    return Verdict(scenario.name, f"the MQTT contract, as kept by {', '.join(waits)}", checks)


@asynccontextmanager
async def _as_the_daemon(config: Config) -> AsyncIterator[Connection]:
    await refuse_a_zone_in_use(config)
    broker = EmbeddedBroker.of(config)
    offline = state_message(Topics(config.settings.zone), "offline")
    try:
        if config.settings.mqtt.url is None:
            await broker.start()
        async with connect(config.broker, f"test-{uuid.uuid4().hex}", will=offline) as line:
            yield line
            await line.publish([offline])
    except aiomqtt.MqttError as error:
        raise RunError(f"the connection to {config.broker} failed: {error}") from None
    finally:
        await broker.stop()


class _Sitting:
    def __init__(self, examiners: Sequence[Examiner], line: Connection, config: Config) -> None:
        self.checks: dict[str, list[Check]] = {each.vehicle: [] for each in examiners}
        self._line = line
        self._clock = config.clock
        self._topics = Topics(config.settings.zone)
        self._decoder = Decoder(self._topics, config.timezone)
        self._examiners = {self._topics.vehicle(each.vehicle, "events"): each for each in examiners}

    async def open(self) -> None:
        await self._line.subscribe(*self._examiners)
        await all_of(each.begin() for each in self._examiners.values())
        await self._say("online")

    async def listen(self) -> None:
        async for message in self._line.messages():
            topic = message.topic.value
            item = self._decoder.decode(topic, message.payload, self._clock.now())
            self._examiners[topic].hear(item, message.qos)
            self._line.acknowledge(message)

    async def run(self, waits: dict[str, float]) -> None:
        everyone = list(self._examiners.values())
        await all_of(self._await_online(e, "sends `online`", waits[e.vehicle]) for e in everyone)
        present = [each for each in everyone if each.place is not None]
        await all_of(map(self._try_trips, present))
        await self._say("offline")
        await self._say("online")
        rule = "sends `online` again when the zone comes back"
        await all_of(self._await_online(each, rule, None) for each in present)
        for each in everyone:
            name, flaws = (
                f"{each.vehicle} sends valid messages, at QoS 1",
                dict.fromkeys(each.flaws),
            )
            self.checks[each.vehicle].append(Check(name, not flaws, "; ".join(flaws)))

    async def _try_trips(self, examiner: Examiner) -> None:
        for rule, attempt in RULES.items():
            await self._check(examiner, rule, attempt(examiner))
            await examiner.begin()

    async def _await_online(self, examiner: Examiner, rule: str, wait_s: float | None) -> None:
        came = examiner.expect(lambda: examiner.said(VehicleOnline), "none came", wait_s)
        await self._check(examiner, rule, came)

    async def _check(self, examiner: Examiner, rule: str, attempt: Awaitable[object]) -> None:
        name = f"{examiner.vehicle} {rule}"
        try:
            await attempt
        except BreachError as breach:
            self.checks[examiner.vehicle].append(Check(name, False, str(breach)))
        else:
            self.checks[examiner.vehicle].append(Check(name, True))

    async def _say(self, state: Literal["online", "offline"]) -> None:
        await self._line.publish([state_message(self._topics, state)])
