"""The HTTP API, as a till uses it."""

import asyncio
import re
import time

import pytest
from jsonschema import Draft202012Validator
from openapi_spec_validator import validate

from dispatch.api import Factory, NoOptions, hookimpl
from dispatch.testing import point
from dispatch.travel.straight import Straight, StraightOptions
from dispatch.web import responses
from tests.support.probe import eventually
from tests.web.shop import order_path

ORDERS = "/api/v1/orders"
JSON = {"Content-Type": "application/json"}
ORDER = {"id": "A", "location": {"x": 1000, "y": 0}}


class Gazetteer(Straight):
    def locate(self, address):
        return point(7, 8) if address == "Bulevardi 1" else super().locate(address)

    @hookimpl
    def dispatch_travel_models(self):
        yield Factory("gazetteer", NoOptions, lambda _: self)


async def test_an_order_is_on_disk_when_it_is_answered(shop):
    details = {"note": "ring twice", "size": 2, "meta": {"table": None}}
    reply = await shop.call("POST", ORDERS, ORDER | details)
    assert shop.stored().orders["A"].note == "ring twice"
    assert reply.status == 201
    assert (ORDER | details | {"status": "accepted"}).items() <= reply.json.items()
    assert await shop.order("A") == reply.json


async def test_repeats_place_one_order_even_when_they_come_at_once(shop):
    replies = await asyncio.gather(*(shop.call("POST", ORDERS, ORDER) for _ in range(8)))
    assert sorted(reply.status for reply in replies) == [200] * 7 + [201]
    assert len({reply.text for reply in replies}) == shop.stored().header.orders == 1


async def test_an_order_is_changed_made_ready_and_cancelled_and_each_may_be_repeated(shop):
    await shop.place("A", ready_at=time.time() + 600)
    for _ in range(2):
        assert (await shop.ok("PATCH", order_path("A"), {"note": "gate"}))["note"] == "gate"
        await shop.ok("POST", order_path("A", "/ready"))
        assert shop.stored().orders["A"].ready_at <= time.time() + 1
    for _ in range(2):
        cancelled = await shop.ok("POST", order_path("A", "/cancel"), {"reason": "rang back"})
        assert (cancelled["status"], cancelled["reason"]["text"]) == ("cancelled", "rang back")
    late = await shop.call("PATCH", order_path("A"), {"note": "door"})
    assert late.refusal == (409, "too_late")


async def test_the_list_has_the_open_orders_by_urgency(shop):
    for id, priority in {"A": 0, "B": 1, "C": 0}.items():
        await shop.place(id, priority=priority)
    await shop.ok("POST", order_path("C", "/cancel"))
    assert [order["id"] for order in (await shop.ok("GET", ORDERS))["orders"]] == ["B", "A"]


async def test_any_id_can_be_named_in_a_path(shop):
    for id in ("a/b", "a/ready", "50%", "%2F", "{x}", "ä ö?#", "a+b", "line\nbreak", "🍕" * 128):
        await shop.place(id)
        assert (await shop.ok("PATCH", order_path(id), {"size": 2}))["id"] == id


async def test_a_bad_request_is_told_its_cause_and_changes_nothing(shop):
    await shop.place("A")
    before = shop.stored().orders["A"]
    cases = [
        ("POST", ORDERS, ORDER | {"location": {"x": 5, "y": 5}}, 409, "duplicate_id", "location"),
        ("POST", ORDERS, ORDER | {"id": "B", "size": 0}, 422, "invalid", "size"),
        ("POST", ORDERS, ORDER | {"id": "B", "kitchen": "x"}, 422, "unknown_kitchen", "kitchen"),
        ("POST", ORDERS, ORDER | {"type": "cancelled"}, 422, "invalid", "type"),
        ("POST", ORDERS, {"id": "B"}, 422, "missing", "location"),
        ("POST", ORDERS, None, 422, "missing", "id"),
        ("POST", ORDERS, [ORDER], 400, "malformed", None),
        ("POST", ORDERS, ORDER | {"meta": {"x": "x" * 70_000}}, 413, "too_large", None),
        ("PATCH", order_path("A"), {"id": "B", "note": "x"}, 422, "invalid", "id"),
        ("GET", order_path("B"), None, 404, "unknown_order", None),
        ("POST", order_path("C", "/ready"), None, 404, "unknown_order", "id"),
        ("PUT", f"/api/v1/vehicles/{'v' * 129}/link", None, 422, "invalid", "id"),
        ("POST", "/api/v1/control", {"type": "pose"}, 422, "invalid", "type"),
        ("PUT", "/board/strategy", {"name": 1}, 422, "invalid", "name"),
        ("DELETE", ORDERS, None, 405, "wrong_method", None),
        ("GET", "/api/v2/orders", None, 404, "not_found", None),
    ]
    for method, path, body, status, code, field in cases:
        reply = await shop.call(method, path, body)
        assert (*reply.refusal, reply.json.get("field")) == (status, code, field)
    assert dict(shop.stored().orders) == {"A": before}


async def test_a_body_that_is_not_json_is_refused_at_every_door(shop):
    doors = [("POST", ORDERS), ("POST", "/api/v1/control"), ("PUT", "/board/strategy")]
    for method, path in doors:
        for body in (b"{", b"\xff\xfe\xfd", b'{"id": "\\ud800"}', b'{"a":' * 10_000):
            reply = await shop.call(method, path, data=body, headers=JSON)
            assert reply.status in (400, 413, 422), reply.text


async def test_a_body_of_unstated_length_is_held_to_the_limit_too(shop):
    async def chunks():
        for _ in range(10):
            yield b" " * 10_000

    reply = await shop.call("POST", ORDERS, data=chunks(), headers=JSON)
    assert reply.refusal == (413, "too_large")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
async def test_a_body_may_be_as_a_windows_till_writes_it(shop, encoding):
    body = '{"id": 17,\r\n"location": {"x": 1, "y": 1}, "note": "Hyvää", "nots": 1}'.encode(
        encoding
    )
    order = (await shop.call("POST", ORDERS, data=body, headers=JSON)).json
    assert (order["id"], order["note"]) == ("17", "Hyvää")
    assert "nots" in order["warnings"][-1]
    assert ("Windows-1252" in order["warnings"][0]) == (encoding == "cp1252")


async def test_an_address_alone_will_do_where_the_map_knows_it(closed_shop):
    shop = await closed_shop.open('travel.model = "gazetteer"', plugin=Gazetteer(StraightOptions()))
    order = await shop.ok("POST", ORDERS, {"id": "A", "address": "Bulevardi 1"})
    assert order["location"] == {"x": 7, "y": 8}
    lost = await shop.call("POST", ORDERS, {"id": "B", "address": "Nowhere 1"})
    assert (*lost.refusal, lost.json["field"]) == (422, "unknown_address", "address")


async def test_a_full_zone_says_so(closed_shop):
    shop = await closed_shop.open("limits.open_orders = 1")
    await shop.place("B")
    assert (await shop.call("POST", ORDERS, ORDER)).refusal == (429, "over_limit")


async def test_a_command_is_carried_out_once_and_a_repeat_gets_the_same_reply(shop):
    first = await shop.control("pause", request="r1")
    await shop.control("resume")
    assert await shop.control("pause", request="r1") == first
    assert not shop.stored().header.paused
    vain = {"type": "release", "order": "A", "request": "r2"}
    replies = [await shop.call("POST", "/api/v1/control", vain) for _ in range(2)]
    assert {(reply.status, reply.json["text"]) for reply in replies} == {(409, "no order is 'A'")}


async def test_while_the_disk_refuses_nothing_unstored_is_told_and_a_retry_is_safe(
    shop, monkeypatch
):
    async with shop.board() as board:
        await board.until(lambda: True)
        with shop.disk_refusing(), monkeypatch.context() as patch:
            patch.setattr(responses, "PATIENCE_S", 0.3)
            assert (await shop.call("POST", ORDERS, ORDER)).refusal == (503, "unavailable")
            assert (await shop.call("GET", order_path("A"))).refusal == (503, "unavailable")
            (trouble,) = await board.until(lambda: board["facts"]["troubles"])
            assert "cannot write the journal" in trouble
            assert not board["orders"]
            assert (await shop.call("GET", "/readyz")).status == 503
            assert (await shop.call("GET", "/healthz")).status == 200
            assert "\ndispatch_ready 0" in (await shop.call("GET", "/metrics")).text
        await eventually(lambda: shop.stored().orders)
        await shop.place("A")
        assert shop.stored().header.orders == 1
        assert (await shop.call("GET", "/readyz")).status == 200


async def test_the_description_is_valid_and_has_every_route_of_the_api(shop):
    document = await shop.ok("GET", "/openapi.json")
    validate(document)
    described = {
        (method.upper(), path)
        for path, item in document["paths"].items()
        for method in item.keys() - {"parameters"}
    }
    served = {(route.method, route.resource.canonical) for route in shop.server.app.router.routes()}
    assert described == {
        (m, path) for m, path in served if path.startswith("/api/") and m != "HEAD"
    }


async def test_requests_and_answers_fit_the_description(shop):
    document = await shop.ok("GET", "/openapi.json")

    def check(part, text):
        schema = part["content"]["application/json"]["schema"]
        Draft202012Validator(document | schema).validate(text)

    calls = [
        ("post", ORDERS, ORDER | {"promised_at": time.time() + 900, "meta": {"a": 1}}),
        ("post", ORDERS, ORDER),
        ("get", ORDERS, None),
        ("patch", ORDERS + "/{id}", {"address": "Bulevardi 1", "location": {"x": 1, "y": 2}}),
        ("post", ORDERS + "/{id}/ready", {}),
        ("get", ORDERS + "/{id}/link", None),
        ("put", "/api/v1/vehicles/{id}/link", None),
        ("post", "/api/v1/control", {"type": "pause"}),
        ("post", "/api/v1/control", {"type": "release", "order": "B"}),
        ("post", ORDERS + "/{id}/cancel", {"reason": "none"}),
        ("patch", ORDERS + "/{id}", {"note": "too late"}),
        ("get", ORDERS + "/{id}", None),
    ]
    for method, path, body in calls:
        operation = document["paths"][path][method]
        reply = await shop.call(method, re.sub("{id}", "A", path), body)
        if body is not None:
            check(operation["requestBody"], body)
        answers = operation["responses"]
        check(answers.get(str(reply.status), answers["default"]), reply.json)
