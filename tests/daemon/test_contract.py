"""The MQTT contract, through a real daemon on each broker."""

import asyncio
import json
from urllib.parse import quote

import aiomqtt

from tests.support.commands import dispatch
from tests.support.probe import PREFIX, eventually


async def test_an_order_goes_from_placed_to_delivered(each_site):
    async with each_site.running() as probe:
        await probe.expect("state", state="online")
        await probe.place("A", note="ring twice", nte="oops")
        waiting = await probe.expect("orders/A/status", status="accepted", kitchen="central")
        assert waiting["reason"]["code"] == "no_vehicle"
        assert "did you mean 'note'" in waiting["warnings"][0]

        await probe.online("ana", capcity=2)
        await probe.expect("vehicles/ana/warnings", lambda m: "'capacity'" in m["warnings"][0])
        trip = await probe.expect("vehicles/ana/trip", epoch=1)
        pickup, dropoff = trip["stops"]
        assert (pickup["kind"], pickup["kitchen"], pickup["orders"]) == ("pickup", "central", ["A"])
        assert (dropoff["location"], dropoff["note"]) == ({"x": 1000, "y": 0}, "ring twice")
        await probe.expect("orders/A/status", status="assigned", vehicle="ana", eta=dropoff["eta"])

        status = json.loads(dispatch("status", "--config", each_site.config, "--json").stdout)
        assert (status["counts"], status["vehicles"][0]["trip"]) == ({"assigned": 1}, trip)
        assert "pickup A; dropoff A" in dispatch("status", "--config", each_site.config).stdout

        await probe.report("ana", type="completed", stop=pickup["stop"], revision=trip["revision"])
        await probe.expect("orders/A/status", status="picked_up")
        await probe.report("ana", type="completed", stop=dropoff["stop"])
        await probe.expect("orders/A/status", status="delivered")
        await probe.expect("vehicles/ana/trip", revision=4)
    async with each_site.probe() as latecomer:
        await latecomer.expect("orders/A/status", vehicle="ana")


async def test_any_text_is_an_id(each_site):
    ids = ["a b/+#", "ä😀", ".", "a..b.", "*", ">", "$SYS", "%41", "\x1b[2J\n", "x" * 128]
    async with each_site.running() as probe:
        for id in ids:
            await probe.place(id)
            await probe.online(quote(id, safe=""), capacity=1)
        for id in ids:
            await probe.expect(f"orders/{quote(id, safe='')}/status", id=id, status="assigned")
            await probe.expect(f"vehicles/{quote(id, safe='')}/trip")
    assert "\x1b" not in dispatch("status", "--config", each_site.config).stdout


async def test_bad_messages_are_answered_acknowledged_and_survived(each_site):
    async with each_site.running() as probe:
        await probe.place("good")
        await probe.expect("orders/good/status", status="accepted")
        await probe.send("orders", b"\xff{")
        await probe.send("orders", b" " * 2_000_000)
        await probe.place("bad", size=-1)
        await probe.place("good", size=-1)
        await probe.place("far", x=9e8)
        await probe.report("ana", type="arrived", stop="s1")
        await probe.send("control", type="assign", request=7)

        await probe.expect("rejected", topic=f"{PREFIX}orders", code="malformed", field="payload")
        await probe.expect("rejected", code="too_large")
        await probe.expect("rejected", id="good", field="size")
        await probe.expect("rejected", id="far", field="location", code="outside_service_area")
        await probe.expect("orders/bad/status", status="rejected")
        await probe.expect("vehicles/ana/rejected", code="unknown_vehicle")
        await probe.expect("control/reply", request="7", ok=False)
        assert probe.latest("orders/good/status")["status"] == "accepted"

    each_site.daemon.terminate()
    await each_site.ended()
    async with each_site.running() as probe:
        await probe.place("bad")
        await probe.expect("orders/bad/status", status="accepted")
    assert len(each_site.logged("rejected")) == 7


async def test_an_order_left_retained_is_refused_as_stale(mosquitto_site):
    async with mosquitto_site.probe() as probe:
        await probe.place("old", placed_at="2020-01-01T12:00:00Z", retain=True)
        await mosquitto_site.start()
        await probe.expect("rejected", id="old", code="stale")


async def test_a_silent_vehicles_orders_go_to_another(site):
    site.configure("fleet.offline_grace_s = 0.2")
    will = aiomqtt.Will(f"{PREFIX}vehicles/ana/events", '{"type":"offline"}', qos=1)
    async with site.running() as probe, aiomqtt.Client("127.0.0.1", site.port, will=will) as ana:
        await probe.online("ana")
        await probe.place("A")
        await probe.expect("orders/A/status", vehicle="ana")
        await probe.online("ben")
        ana._client.socket().shutdown(2)
        await probe.expect("orders/A/status", vehicle="ben")


async def test_a_broker_may_ask_for_a_password_which_is_never_logged(mosquitto_site):
    site = mosquitto_site
    site.mosquitto.terminate()
    await site.ended(site.mosquitto)
    passwords = site.folder / "passwords"
    command = "mosquitto_passwd", "-c", "-b", passwords, "zone", "p@ss"
    await (await asyncio.create_subprocess_exec(*command)).wait()
    await site.start_mosquitto(f"allow_anonymous false\npassword_file {passwords}")

    site.env["DISPATCH_MQTT__URL"] = f"mqtt://zone:wrong@127.0.0.1:{site.port}"
    site.launch()
    (refused,) = await eventually(lambda: site.logged("no broker"))
    assert "authorized" in refused["cause"]
    site.daemon.terminate()
    assert await site.ended() == 0

    site.env["DISPATCH_MQTT__URL"] = f"mqtt://zone:p%40ss@127.0.0.1:{site.port}"
    await site.start()
    log = (site.folder / "daemon.log").read_text()
    assert not any(secret in log for secret in ("wrong", "p@ss", "p%40ss"))
