"""Couriers' and customers' links: what they reach, and how long they last."""

import asyncio
import base64
import json
import stat
import time

import pytest

from dispatch.errors import RunError
from dispatch.store.links import LinksFile
from dispatch.web.tokens import Tokens
from tests.web.shop import HOME, order_path


async def status_for(client, link):
    path = "/courier/stream" if "/courier#" in link else "/track/status"
    return (await client.holding(link).call("GET", path)).status


async def test_a_courier_takes_an_order_to_its_door(shop):
    ana = await shop.courier("ana")
    await shop.place("A", note="ring twice", size=2)
    pickup, dropoff = await ana.stops()
    assert [(bag["id"], bag["size"], bag["note"]) for bag in pickup["bags"]] == [
        ("A", 2, "ring twice")
    ]
    await ana.report("completed", stop=pickup["stop"])
    assert (await ana.report("arrived", stop=dropoff["stop"]))["arrived_at_stop"] == dropoff["stop"]
    for _ in range(2):
        assert (await ana.report("completed", stop=dropoff["stop"], orders=["A"]))["stops"] == []
    assert shop.stored().orders["A"].status == "delivered"


async def test_a_couriers_link_reaches_no_other_vehicle_or_order(shop):
    ben = await shop.courier("ben")
    await shop.place("for-ben", note="private")
    bens = await ben.stops()
    await shop.control("pause", vehicle="ben")
    ana = await shop.courier("ana")
    await shop.place("for-ana")
    anas = await ana.stops()

    view = await ana.report("position", location=HOME, vehicle="ben")
    assert not [word for word in ("ben", "private") if word in json.dumps(view)]
    for stop in anas:
        grab = {"type": "completed", "stop": stop["stop"], "orders": ["for-ben"]}
        assert (await ana.call("POST", "/courier/events", grab)).refusal == (403, "not_yours")
    for stop in bens:
        await ana.report("completed", stop=stop["stop"], orders=["for-ben"])
        await ana.report("failed", stop=stop["stop"])
    for message in ({"type": "cancelled", "id": "for-ben"}, {"type": "pause"}):
        assert (await ana.call("POST", "/courier/events", message)).status == 422
    await ana.report("off_duty", vehicle="ben")

    state = shop.stored()
    assert (state.orders["for-ben"].status, state.orders["for-ben"].vehicle) == ("assigned", "ben")
    assert state.vehicles["ben"].status == "online"


async def test_a_tracking_link_tells_the_status_and_eta_and_nothing_else(shop):
    await shop.courier("ana")
    order = await shop.place("A", address="Bulevardi 1", note="private")
    assert set(await shop.holding(order["tracking_url"]).ok("GET", "/track/status")) == {
        "status",
        "eta",
    }


async def test_a_tracking_link_cannot_be_turned_to_another_order(shop):
    link = (await shop.place("A"))["tracking_url"]
    await shop.place("B")
    raw = base64.urlsafe_b64decode(link.partition("#")[2] + "==")
    assert raw.endswith(b"A")
    turned = base64.urlsafe_b64encode(raw[:-1] + b"B").decode().rstrip("=")
    assert await status_for(shop, f"/track#{turned}") == 401


async def test_a_tracking_link_does_not_follow_its_id_to_the_next_customer(shop):
    old = await shop.place("A", placed_at=time.time() - 60)
    await shop.ok("POST", order_path("A", "/cancel"))
    new = await shop.place("A", placed_at=time.time())
    assert await status_for(shop, old["tracking_url"]) == 401
    assert await status_for(shop, new["tracking_url"]) == 200


async def test_a_tracking_link_ends_a_day_after_its_order(shop):
    for id, hours, status in [("A", 23, 200), ("B", 25, 401)]:
        ended_at = time.time() - hours * 3600
        order = await shop.place(id, at=ended_at - 60)
        await shop.ok("POST", order_path(id, "/cancel"), {"at": ended_at})
        assert await status_for(shop, order["tracking_url"]) == status


async def test_links_and_their_revocation_outlast_a_restart(shop):
    kept = [await shop.link("ana"), (await shop.place("A"))["tracking_url"]]
    revoked = [await shop.link("ben"), (await shop.place("B"))["tracking_url"]]
    assert await shop.link("ana") == kept[0]
    await shop.ok("DELETE", "/api/v1/vehicles/ben/link")
    await shop.ok("DELETE", order_path("B", "/link"))
    for _ in range(2):
        assert [await status_for(shop, link) for link in kept + revoked] == [200, 200, 401, 401]
        await shop.open()
    anew = [await shop.link("ben"), (await shop.order("B"))["tracking_url"]]
    assert [await status_for(shop, link) for link in anew + revoked] == [200, 200, 401, 401]


async def test_revoking_a_link_ends_its_open_stream(shop):
    ana = await shop.courier("ana")
    async with ana.stream("/courier/stream") as frames, asyncio.timeout(30):
        await anext(frames)
        await shop.ok("DELETE", "/api/v1/vehicles/ana/link")
        await shop.place("A")
        assert not [frame async for frame in frames if frame.get("view", {}).get("stops")]


async def test_a_revocation_that_cannot_be_stored_is_not_confirmed(shop):
    await shop.link("ana")
    (shop.folder / "dispatch.db.links.new").mkdir()
    reply = await shop.call("DELETE", "/api/v1/vehicles/ana/link")
    assert reply.refusal == (503, "unavailable")


async def test_the_links_file_is_its_owners_alone(tmp_path):
    path = tmp_path / "links"
    await Tokens(LinksFile(path)).for_courier("ana")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    path.chmod(0o644)
    Tokens(LinksFile(path))
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_links_file_of_the_first_version_gives_the_same_links(tmp_path, bench):
    path = tmp_path / "links"
    path.write_text('{"version":1,"key":"k","couriers":{"ana":"t"},"revoked":{"1":2}}')
    bench.place("A", (1, 1))
    tokens = Tokens(LinksFile(path))
    assert tokens.vehicle_of("t") == "ana"
    assert tokens.for_order(bench.order("A")) == "6phBL-SBZHzBLJcpbcJfAWNQQQ"


@pytest.mark.parametrize(
    ("content", "cause"),
    [("", "is damaged"), ('{"version":1}', "is damaged"), ('{"version":2}', "upgrade")],
)
def test_a_links_file_that_cannot_be_read_is_left_as_it_is(tmp_path, content, cause):
    path = tmp_path / "links"
    path.write_text(content)
    with pytest.raises(RunError, match=cause):
        Tokens(LinksFile(path))
    assert path.read_text() == content
