import json
import socket
import time
from contextlib import suppress

import aiomqtt
import pytest

from dispatch.api import Location, VehicleOffDuty
from dispatch.links.owntracks.options import OwnTracksOptions
from dispatch.links.owntracks.phone import event_for, is_at_work, vehicle_id
from dispatch.links.unreadable import UnreadableError
from dispatch.model.places import Kitchen
from dispatch.testing import Bench, strategy
from tests.support.probe import eventually
from tests.support.zones import complete, report

KITCHEN = Location(lat=60.17, lon=24.94)


class Phone:
    def __init__(self, **options):
        self.bench = Bench(strategy("shelf"), kitchens=[Kitchen("central", KITCHEN)])
        self.bench.online("ana", KITCHEN)
        self.bench.now += 600
        self._options = OwnTracksOptions(**options)

    @property
    def vehicle(self):
        return self.bench._zone.state.vehicles["ana"]

    def send(self, *, retained=False, **fields):
        payload, now = json.dumps(fields).encode(), self.bench.now
        if event := event_for(payload, self.vehicle, now, self._options, retained=retained):
            self.bench.send(event)
        return event

    def fix(self, lat, age_s=0, **fields):
        return self.send(_type="location", lat=lat, lon=24.94, tst=self.bench.now - age_s, **fields)

    def will(self, **fields):
        return self.send(_type="lwt", tst=self.bench.now - 86_400, **fields)


def test_fixes_count_in_the_order_in_which_they_were_taken():
    phone = Phone()
    phone.fix(60.172, age_s=10, batt=80, tid="an")
    assert (phone.fix(60.171, age_s=20), phone.fix(60.172, age_s=10)) == (None, None)
    assert (phone.vehicle.location.lat, phone.vehicle.located_at) == (60.172, phone.bench.now - 10)


def test_a_poor_fix_is_ignored():
    phone = Phone(max_error_m=50)
    assert phone.fix(60.171, acc=51) is None
    assert phone.fix("60.172", acc="50").location.lat == 60.172


def test_the_will_counts_from_when_it_comes_and_not_from_its_own_time():
    phone = Phone()
    phone.fix(60.171, age_s=10)
    phone.will()
    assert phone.vehicle.status == "offline"
    phone.fix(60.172, age_s=5)
    assert (phone.vehicle.status, phone.vehicle.location.lat) == ("offline", 60.172)


def test_a_will_that_is_retained_or_unwanted_is_ignored():
    assert (Phone().will(retained=True), Phone(offline_on_will=False).will()) == (None, None)


@pytest.mark.parametrize(
    ("fix", "lat"),
    [({}, 60.172), ({"acc": 2000}, 60.171), ({"age_s": 70, "is_resent": True}, 60.171)],
    ids=["a new fix", "a poor one", "the old one"],
)
def test_any_new_report_ends_the_wills_effect(fix, lat):
    phone = Phone()
    phone.fix(60.171, age_s=10)
    phone.will()
    phone.bench.now += 60
    phone.fix(60.172, **fix, created_at=phone.bench.now if "is_resent" in fix else None)
    assert (phone.vehicle.status, phone.vehicle.location.lat) == ("online", lat)


def test_a_courier_is_followed_only_until_the_last_bag_of_the_shift():
    phone = Phone()
    bench = phone.bench
    bench.place("A", Location(lat=60.18, lon=24.94))
    bench.plan()
    complete(bench, "ana")
    report(bench, VehicleOffDuty, "ana")
    assert is_at_work(phone.vehicle, bench.trip("ana"), bench.now)
    complete(bench, "ana")
    assert not is_at_work(phone.vehicle, bench.trip("ana"), bench.now)
    bench.online("ana", KITCHEN, shift_ends_at=bench.now + 60)
    assert not is_at_work(phone.vehicle, bench.trip("ana"), bench.now + 61)


def test_other_types_are_passed_over():
    assert Phone().send(_type="transition", lat=60.18, lon=24.94, tst=1) is None


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({}, "_type is required"),
        ({"_type": "encrypted", "data": "x"}, "clear the app's secret key"),
        ({"_type": "location", "lat": 60, "lon": 24}, "tst is required"),
        ({"_type": "location", "lat": 91, "lon": 24, "tst": 1.7e9}, "lat must be a number <= 90"),
        ({"_type": "location", "lat": 60, "lon": 24, "tst": 0}, "tst must be"),
    ],
)
def test_an_unreadable_message_names_its_fault(fields, complaint):
    with pytest.raises(UnreadableError, match=complaint):
        Phone().send(**fields)


def test_the_vehicles_id_comes_from_the_topic():
    options = OwnTracksOptions(vehicle_id="{user}'s {device}")
    assert vehicle_id("shop/phones/ana/{user}", options) == "ana's {user}"


@pytest.mark.long
async def test_a_phone_on_a_real_broker_moves_its_courier_and_its_will_is_heard(each_site):
    site = each_site
    site.configure("links.owntracks.enabled = true")
    site.config.write_text(site.config.read_text().replace("x = 0, y = 0", "lat = 60, lon = 25"))
    fix = {"_type": "location", "lat": 60.001, "lon": 25, "acc": 12, "tst": int(time.time()) + 300}
    will = aiomqtt.Will("owntracks/ana/phone", '{"_type":"lwt","tst":1700000000}', qos=1)
    async with site.running() as client:
        await client.report("ana", type="online", location={"lat": 60, "lon": 25})
        await eventually(lambda: "ana" in site.stored().vehicles)
        with suppress(aiomqtt.MqttError):
            async with aiomqtt.Client("127.0.0.1", site.port, will=will) as phone:
                await phone.publish("owntracks/stranger/phone", json.dumps(fix), qos=1)
                await phone.publish("owntracks/ana/phone", "not JSON", qos=1)
                await phone.publish("owntracks/ana/phone", json.dumps(fix), qos=1)
                await eventually(lambda: site.stored().vehicles["ana"].location.lat == 60.001)
                phone._client.socket().shutdown(socket.SHUT_RDWR)
                await eventually(lambda: site.stored().vehicles["ana"].status == "offline")
        await client.expect("vehicles/ana/rejected", code="malformed")
    assert len(client.heard["rejected"]) == 1
    assert list(site.stored().vehicles) == ["ana"]
