"""TLS, client certificates and passwords, and what each account may reach, on both brokers."""

import asyncio
import ssl
import subprocess
from contextlib import AsyncExitStack, asynccontextmanager

import aiomqtt
import pytest

from tests.support.commands import ROOT
from tests.support.needs import program
from tests.support.probe import PREFIX, Probe, eventually

pytestmark = pytest.mark.long

PASSWORDS = {"dispatch": 'd$ae"m\\on', "ana": "p1", "ben": "p2", "till": "p3", "operator": "p4"}
CLIENT = """
mqtt.username = "dispatch"
mqtt.password_file = "secret"
mqtt.cert_file = "client.pem"
mqtt.key_file = "client.key"
strategy.name = "shelf"
"""
EMBEDDED = """
broker.cert_file = "server.pem"
broker.key_file = "server.key"
broker.ca_file = "ca.pem"
broker.users = [
    { name = "ana", password = "p1" },
    { name = "ben", password = "p2" },
    { name = "till", password = "p3", role = "till" },
    { name = "operator", password = "p4", role = "operator" },
]
"""


def make_certificates(folder):
    def openssl(name, *more):
        key = "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"
        files = "-keyout", f"{name}.key", "-out", f"{name}.pem", "-subj", f"/CN={name}"
        command = program("openssl", "openssl"), "req", "-x509", *key, *files, *more
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    signed = "-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"
    openssl("ca", "-addext", "keyUsage=keyCertSign")
    openssl("server", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    openssl("client", *signed)


def make_password_file(folder):
    (folder / "passwords").write_text("".join(f"{u}:{p}\n" for u, p in PASSWORDS.items()))
    command = program("mosquitto_passwd", "mosquitto"), "-U", folder / "passwords"
    subprocess.run(command, check=True, capture_output=True)


@pytest.fixture
async def guarded(each_site):
    site, folder = each_site, each_site.folder
    make_certificates(folder)
    (folder / "secret").write_text(PASSWORDS["dispatch"] + "\r\n")
    if site.broker == "embedded":
        site.configure(CLIENT + EMBEDDED)
        return site
    make_password_file(folder)
    site.mosquitto.terminate()
    await site.ended(site.mosquitto)
    await site.start_mosquitto(
        f"cafile {folder}/ca.pem\ncertfile {folder}/server.pem\nkeyfile {folder}/server.key\n"
        f"require_certificate true\nallow_anonymous false\npassword_file {folder}/passwords\n"
        f"acl_file {ROOT}/deploy/mosquitto.acl"
    )
    site.configure(f'{CLIENT}mqtt.ca_file = "ca.pem"')
    site.config.write_text(site.config.read_text().replace("mqtt://", "mqtts://"))
    return site


@asynccontextmanager
async def signed_in(site, user, *topics, password=None, has_certificate=True):
    tls = ssl.create_default_context(cafile=site.folder / "ca.pem")
    if has_certificate:
        tls.load_cert_chain(site.folder / "client.pem", site.folder / "client.key")
    account = {"username": user, "password": password or PASSWORDS.get(user)}
    async with aiomqtt.Client("127.0.0.1", site.port, tls_context=tls, timeout=5, **account) as c:
        for topic in topics:
            await c.subscribe(PREFIX + topic, 1)
        probe = Probe(c)
        listening = asyncio.create_task(probe.listen())
        try:
            yield probe
        finally:
            listening.cancel()
            await asyncio.gather(listening, return_exceptions=True)


async def test_each_account_reaches_its_own_topics_and_no_other(guarded):
    site = guarded
    await site.start()
    async with AsyncExitStack() as stack:
        others = "vehicles/ana/trip", "vehicles/+/trip", "orders/+/status", "orders", "#"
        ben, ana, till, operator = [
            await stack.enter_async_context(signed_in(site, *account))
            for account in [
                ("ben", *others, "vehicles/ben/rejected"),
                ("ana", "vehicles/ana/trip"),
                ("till", "orders/+/status", "rejected", "vehicles/ana/trip"),
                ("operator", "#"),
            ]
        ]
        await ana.online("ana")
        await till.place("A")
        await till.expect("orders/A/status", status="assigned")
        await till.send("orders", type="cancelled", id="A", reason=5)
        await till.expect("rejected", id="A")
        await ana.expect("vehicles/ana/trip")
        await operator.expect("vehicles/ana/trip")

        forged = {
            "vehicles/ana/events": '{"type":"off_duty"}',
            "vehicles/ana/trip": '{"forged":true}',
            "orders": '{"type":"cancelled","id":"A"}',
            "control": '{"type":"pause"}',
        }
        for topic, payload in forged.items():
            await ben.client.publish(PREFIX + topic, payload, qos=0)
        await ben.report("ben", type="nonsense")
        await ben.expect("vehicles/ben/rejected")
        await operator.expect("rejected", id="ben")

    state = site.stored()
    assert (state.orders["A"].status, state.header.paused) == ("assigned", False)
    assert not [trip for trip in ana.heard["vehicles/ana/trip"] if "forged" in trip]
    assert ben.heard.keys() <= {"vehicles/ben/rejected", "state"}
    assert till.heard.keys() == {"orders/A/status", "rejected"}
    assert "d$ae" not in (site.folder / "daemon.log").read_text()

    for user, options in [(None, {}), ("ana", {"password": "x"}), ("ana", {"has_certificate": 0})]:
        with pytest.raises(aiomqtt.MqttError):
            async with signed_in(site, user, **options):
                pass


async def test_a_broker_whose_certificate_is_not_trusted_is_not_used(mosquitto_site):
    site, folder = mosquitto_site, mosquitto_site.folder
    make_certificates(folder)
    site.mosquitto.terminate()
    await site.ended(site.mosquitto)
    await site.start_mosquitto(f"certfile {folder}/server.pem\nkeyfile {folder}/server.key")
    site.config.write_text(site.config.read_text().replace("mqtt://", "mqtts://"))
    site.launch()
    (failure, *_) = await eventually(lambda: site.logged("no broker"))
    assert "certificate verify failed" in failure["cause"]
