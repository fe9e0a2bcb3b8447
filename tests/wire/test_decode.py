import json
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.api import Location, Rejection
from dispatch.core.zone import Zone
from dispatch.store import codec
from dispatch.testing import START
from dispatch.travel.straight import Straight, StraightOptions
from dispatch.wire.client import encode_event
from dispatch.wire.decode import Decoder
from dispatch.wire.encode import encode
from dispatch.wire.inbound import PAYLOAD_FIELDS, TYPES
from dispatch.wire.topics import Topics
from tests.support.chaos import RULES, Chaos
from tests.support.probe import validator

TOPICS = Topics("main")
DECODER = Decoder(TOPICS, ZoneInfo("Europe/Helsinki"))
TOPIC_OF = {"orders": TOPICS.orders, "control": TOPICS.control}
TOPIC_OF["vehicles"] = TOPICS.vehicle("v0", "events")
PLACED = {"type": "placed", "id": "A", "location": {"lat": 60.2, "lon": 24.9}}


def placed(now=START, retained=False, **fields):
    payload = json.dumps(PLACED | fields).encode()
    return DECODER.decode(TOPICS.orders, payload, now, retained=retained)


@pytest.mark.parametrize(
    "written",
    [
        "2026-01-01T12:00:00Z",
        "2026-01-01t12:00:00.000z",
        "2026-01-01T07:00:00-05:00",
        "2026-01-01 14:00",
        START,
        int(START * 1000),
        str(int(START)),
    ],
)
def test_every_way_to_write_a_time_gives_the_same(written):
    assert placed(ready_at=written).ready_at == START


@pytest.mark.parametrize("utc", ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z"])
def test_an_hour_that_comes_twice_is_read_nearest_to_now(utc):
    moment = datetime.fromisoformat(utc).timestamp()
    assert placed(now=moment - 600, ready_at="2026-10-25T03:30:00").ready_at == moment


def test_numbers_are_ids_and_null_is_absence():
    event = placed(id=17.0, kitchen=3, size=2.0, note=None)
    assert (event.id, event.kitchen, event.size, event.note) == ("17", "3", 2, None)
    assert event.at == START


def test_an_unknown_field_is_kept_out_and_named_with_the_nearest():
    event = placed(priorty=3, location={"lat": 1, "lon": 2, "alt": 3})
    assert event.priority is None
    assert event.warnings[0] == "unknown field 'priorty' was ignored; did you mean 'priority'?"
    assert "'location.alt'" in event.warnings[1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_payload_saved_on_windows_reads_the_same(encoding):
    payload = (json.dumps(PLACED, indent=1).replace("\n", "\r\n")).encode(encoding)
    assert DECODER.decode(TOPICS.orders, payload, START) == placed()


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"type": None}, "type", "required"),
        ({"type": "plased"}, "type", "did you mean 'placed'"),
        ({"type": []}, "type", "cannot be"),
        ({"id": None}, "id", "required"),
        ({"id": ""}, "id", "length >= 1"),
        ({"id": True}, "id", "must be text"),
        ({"location": None, "locaton": {}}, "location", "did you mean 'location'"),
        ({"location": [60, 24]}, "location", "must be an object, not a list"),
        ({"location": {"lat": 60}}, "location", "lat and lon"),
        ({"location": {"lat": 60, "lng": 24}}, "location", "'location.lng'"),
        ({"location": {"lat": 91, "lon": 0}}, "location.lat", "<= 90"),
        ({"location": {"lat": "60", "lon": 0}}, "location.lat", "not text"),
        ({"size": 0}, "size", ">= 1"),
        ({"size": 1.5}, "size", "whole number"),
        ({"ready_at": "soon"}, "ready_at", "RFC 3339"),
        ({"ready_at": "2026-01-01"}, "ready_at", "RFC 3339"),
        ({"ready_at": 15}, "ready_at", "years"),
        ({"ready_at": 10**30}, "ready_at", "years"),
        ({"note": "x" * 5000}, "note", "length <="),
        ({"meta": json.loads('{"a":' * 40 + "1" + "}" * 40)}, "meta", "nested"),
    ],
)
def test_a_bad_field_is_named_with_its_cause(fields, field, words):
    rejection = placed(**fields)
    assert rejection.field == field
    assert words in rejection.text
    assert rejection.id == (None if field == "id" else "A")


@pytest.mark.parametrize(
    ("payload", "code"),
    [
        (b"", "malformed"),
        (b"{", "malformed"),
        (b"[]", "malformed"),
        (b'{"size": NaN}', "malformed"),
        (b'{"size": 1e999}', "malformed"),
        (b'{"id": "\\ud800"}', "malformed"),
        (b'{"id": "\xe4"}', "malformed"),
        (b"[" * 30_000, "too_large"),
        (b" " * 70_000, "too_large"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_an_unreadable_payload_is_refused(payload, code):
    assert DECODER.decode(TOPICS.orders, payload, START).code == code


def test_an_order_left_retained_is_stale_unless_it_shows_its_age():
    assert placed(retained=True).code == "stale"
    assert placed(retained=True, placed_at=START - 86_400).code == "stale"
    assert placed(retained=True, placed_at=START - 60).id == "A"
    assert not isinstance(placed(placed_at=START - 86_400), Rejection)


@given(st.text(min_size=1, max_size=128))
def test_any_id_is_one_harmless_level_of_a_topic(vehicle):
    topic = TOPICS.vehicle(vehicle, "events")
    assert topic.count("/") == 5
    assert not set(topic) & set("+# *>\0")
    assert DECODER.decode(topic, b'{"type":"off_duty"}', START).vehicle == vehicle


@pytest.mark.parametrize("level", ["", "%ff", "x" * 129])
def test_an_unreadable_vehicle_id_is_refused(level):
    rejection = DECODER.decode(f"{TOPICS.root}/vehicles/{level}/events", b"{}", START)
    assert (rejection.field, rejection.id) == ("vehicle", None)


def test_messages_both_ways_fit_the_schemas_and_events_read_back():
    chaos = Chaos(seed=3)
    for outcome in chaos.outcomes(300):
        for message in (m for notice in outcome.notices for m in encode(TOPICS, notice)):
            validator(message.topic.rsplit("/", 1)[-1]).validate(json.loads(message.payload))
    for event in chaos.sent:
        message = encode_event(TOPICS, event)
        name = message.topic.rsplit("/", 1)[-1].replace("events", "vehicle-events")
        validator(name).validate(json.loads(message.payload))
        assert DECODER.decode(message.topic, message.payload, 0) == event


SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8)
VALUES = st.one_of(
    SCALARS,
    st.sampled_from(["A", "v0", "s1", 1, START, {"x": 5, "y": 5}, ["A"]]),
    st.dictionaries(st.sampled_from(["x", "y", "lat", "node"]), SCALARS),
)


@st.composite
def messages(draw):
    source = draw(st.sampled_from(list(TYPES)))
    name = draw(st.sampled_from(list(TYPES[source])))
    sound = {"type": name, "id": "A", "location": {"x": 0, "y": 0}, "stop": "s1", "revision": 1}
    noise = st.dictionaries(
        st.sampled_from(PAYLOAD_FIELDS[TYPES[source][name]]), VALUES, max_size=2
    )
    return TOPIC_OF[source], json.dumps(sound | draw(noise)).encode()


@settings(deadline=None, derandomize=True, max_examples=300)
@given(st.lists(messages(), max_size=8))
def test_any_message_is_either_refused_or_can_be_stored_and_told(batch):
    zone = Zone(RULES)
    for topic, payload in batch:
        item = DECODER.decode(topic, payload, START)
        if isinstance(item, Rejection):
            assert list(encode(TOPICS, item))
            continue
        outcome = zone.apply(item, START)
        assert all(list(encode(TOPICS, notice)) for notice in outcome.notices)
        for change in (change for change in outcome.changes if change.value is not None):
            assert codec.load_change(change.kind, change.id, codec.dump(change.value)) == change


def test_a_time_from_windows_powershell_is_read():
    assert placed(ready_at=f"/Date({int(START * 1000)}+0200)/").ready_at == START


def test_a_code_page_is_guessed_at_in_free_text_alone_and_with_a_warning():
    def decoded(encoding, **fields):
        payload = json.dumps(PLACED | fields, ensure_ascii=False).encode(encoding)
        return DECODER.decode(TOPICS.orders, payload, START)

    event = decoded("cp1252", note="Töölö, 5 €")
    assert event.note == "Töölö, 5 €"
    assert event.warnings == ("note is not UTF-8, and was read as Windows-1252",)
    assert "not UTF-8" in decoded("cp1252", kitchen="Töölö").text
    assert "not UTF-8" in decoded("cp1251", note="Звонить").text
    assert decoded("utf-16-le", note="Звонить") == placed(note="Звонить")


class OneStreet(Straight):
    has_addresses = True

    def locate(self, address):
        if address != "Elm 5":
            raise ValueError(f"no address is {address!r}")
        return Location(lat=60, lon=25)


def addressed(travel, **fields):
    decoder = Decoder(TOPICS, ZoneInfo("UTC"), lambda: travel(StraightOptions()))
    return decoder.decode(TOPICS.orders, json.dumps({"id": "A"} | fields).encode(), START)


@pytest.mark.parametrize("kind", ["placed", "updated"])
def test_an_address_stands_in_for_a_location(kind):
    event = addressed(OneStreet, type=kind, address="Elm 5")
    assert (event.location, event.address) == (Location(lat=60, lon=25), "Elm 5")
    given = addressed(OneStreet, type=kind, address="Oak 1", location=PLACED["location"])
    assert given.location == Location(**PLACED["location"])
    unknown = addressed(OneStreet, type=kind, address="Oak 1")
    assert (unknown.field, unknown.code) == ("address", "unknown_address")
    assert unknown.text == "no address is 'Oak 1'"


def test_with_no_map_an_address_is_only_text():
    assert addressed(Straight, type="updated", address="Elm 5").location is None
    assert "give a location" in addressed(Straight, type="placed", address="Elm 5").text
    assert addressed(OneStreet, type="placed").text == "location is required"
