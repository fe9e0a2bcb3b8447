"""What the board is told."""

import json
import socket
import time
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from prometheus_client.parser import text_string_to_metric_families
from yarl import URL

from dispatch.web import streams
from dispatch.web.today import EndedOrders, day_of
from tests.support.probe import eventually
from tests.web.shop import NOON, Board, order_path


async def deliver(shop, courier, id, wait_s):
    """At 1 km from the kitchen, with the food ready at once."""
    now = time.time()
    await shop.place(id, placed_at=now - wait_s)
    for stop in await courier.stops():
        await courier.report("completed", stop=stop["stop"], at=now)


async def test_a_board_gets_every_row_once_and_then_what_changes(shop):
    await shop.place("A", note="first")
    await shop.place("B")
    async with shop.board() as board:
        await board.until(lambda: len(board["orders"]) == 2)
        assert board["orders"]["A"]["reason"]["text"] == "no vehicle is on shift"
        await shop.ok("PATCH", order_path("A"), {"note": "second"})
        await board.until(lambda: board["orders"]["A"]["note"] == "second")
        assert [row[:2] for row in board.last["rows"]] == [["orders", "A"]]


async def test_a_board_that_missed_frames_gets_the_present_and_no_backlog(shop):
    frames = shop.server.feed.frames()
    await anext(frames)
    async with shop.board() as board:
        for id in "ABC":
            await shop.place(id)
            await board.until(lambda id=id: id in board["orders"])
    slow = Board(_decoded(frames))
    await slow.until(lambda: True)
    assert slow.last["is_whole"]
    assert slow["orders"] == board["orders"]
    await frames.aclose()


async def _decoded(frames):
    async for frame in frames:
        yield json.loads(frame)


async def test_a_stalled_board_holds_up_no_one_and_is_dropped(shop, monkeypatch):
    monkeypatch.setattr(streams, "STALLED_AFTER_S", 0.2)
    with socket.socket() as stalled:
        stalled.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 256)
        stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        stalled.connect(("127.0.0.1", URL(shop.url).port))
        stalled.send(b"GET /board/stream HTTP/1.1\r\nHost: localhost\r\n\r\n")
        await eventually(lambda: shop.server.feed.boards == 1)
        async with shop.board() as board:
            for number in range(1000):
                await shop.place(number, note="🍕" * 4000)
                await board.until(lambda id=str(number): id in board["orders"])
                if shop.server.feed.boards == 1:
                    break
            assert shop.server.feed.boards == 1


async def test_a_vehicle_comes_with_its_stops_and_its_way(shop):
    await shop.place("A", 1000, 500)
    await shop.courier("ana", {"x": -200, "y": 0})
    async with shop.board() as board:
        await board.until(lambda: board["vehicles"]["ana"]["stops"])
        ana = board["vehicles"]["ana"]
        assert [stop["kind"] for stop in ana["stops"]] == ["pickup", "dropoff"]
        assert ana["way"] + board["routes"]["ana"] == [[[0, -200], [0, 0]], [[0, 0], [500, 1000]]]


async def test_todays_waits_stand_beside_their_floor_and_outlast_a_restart(closed_shop):
    shop = await closed_shop.open(NOON)
    ana = await shop.courier("ana")
    await deliver(shop, ana, "A", 600)
    await deliver(shop, ana, "B", 1200)
    await deliver(shop, ana, "yesterday's", 86_400)
    for _ in range(2):
        async with shop.board() as board:
            today = await board.until(lambda: board["facts"]["today"])
        assert today["counts"] == {"delivered": 2}
        assert today["waits"] == {"mean": 15, "p90": 20, "worst": 20}
        assert today["floors"]["mean"] == pytest.approx((120 + 200) / 60, abs=0.001)
        await shop.open(NOON)


def test_a_day_runs_from_four_to_four_whatever_the_clocks_do(bench):
    helsinki = ZoneInfo("Europe/Helsinki")

    def at(text):
        return datetime.fromisoformat(text).replace(tzinfo=helsinki).timestamp()

    assert day_of(at("2026-03-29 02:30"), helsinki).starts_at == at("2026-03-28 04:00")
    assert day_of(at("2026-03-29 04:00"), helsinki).starts_at == at("2026-03-29 04:00")
    bench.now = at("2026-03-28 23:00")
    bench.place("A", (1, 1))
    bench.cancel("A")
    ended = EndedOrders(helsinki)
    ended.add([bench.order("A")], bench.now)
    assert ended.today(at("2026-03-29 01:00")) == (bench.order("A"),)
    assert ended.today(at("2026-03-29 04:01")) == ()


async def test_a_purged_order_leaves_the_board_and_its_link_ends(closed_shop):
    shop = await closed_shop.open("orders.keep_s = 0.1", NOON)
    customer = shop.holding((await shop.place("A"))["tracking_url"])
    async with shop.board() as board:
        await board.until(lambda: board["orders"])
        await shop.ok("POST", order_path("A", "/cancel"))
        await board.until(lambda: not board["orders"])
    assert (await customer.call("GET", "/track/status")).status == 401


async def test_an_alert_waits_for_a_board_and_goes_when_it_is_dismissed(shop):
    ana = await shop.courier("ana")
    await shop.place("A")
    pickup, dropoff = await ana.stops()
    await ana.report("completed", stop=pickup["stop"])
    await ana.report("failed", stop=dropoff["stop"], reason="nobody answers")
    async with shop.board() as board:
        (alert,) = await board.until(lambda: board["facts"]["alerts"])
        assert (alert["code"], alert["orders"]) == ("delivery_failed", ["A"])
        assert [stop["kind"] for stop in board["vehicles"]["ana"]["stops"]] == ["return"]
        await shop.ok("DELETE", f"/board/alerts/{alert['id']}")
        await board.until(lambda: not board["facts"]["alerts"])


async def test_a_refused_order_is_an_alert_until_it_is_sent_aright(shop):
    async with shop.board() as board:
        for _ in range(3):
            await shop.call("POST", "/api/v1/orders", {"id": "A", "location": {"x": 1}})
        (alert,) = await board.until(lambda: board["facts"]["alerts"])
        assert alert["text"].startswith("order 'A' was refused: location")
        await shop.place("A")
        await board.until(lambda: not board["facts"]["alerts"])


async def test_the_board_works_on_after_a_move_to_another_kind_of_map(shop):
    ana = await shop.courier("ana")
    await deliver(shop, ana, "A", 1)
    await shop.open(kitchens='kitchens = [{ id = "central", lat = 60, lon = 25 }]')
    async with shop.board() as board:
        await board.until(lambda: True)
    assert board["vehicles"]["ana"]["point"] is None
    assert (await shop.ok("GET", "/board/map"))["is_globe"]


@pytest.mark.long
async def test_on_a_street_map_an_address_is_found_and_the_route_follows_streets(closed_shop, data):
    extract = data / "osm/Helsinki.osm.pbf"
    shop = await closed_shop.open(
        f'travel = {{ model = "osm", file = "{extract}", cache = "cache" }}',
        kitchens='kitchens = [{ id = "central", lat = 60.1699, lon = 24.9414 }]',
    )
    await shop.courier("ana", {"lat": 60.1699, "lon": 24.9414})
    await shop.ok("POST", "/api/v1/orders", {"id": "A", "address": "Bulevardi 7"})
    drawing = await shop.ok("GET", "/board/map")
    assert "OpenStreetMap" in drawing["credit"]
    corners = {tuple(corner) for street in drawing["streets"] for corner in street}
    async with shop.board() as board:
        (leg,) = await board.until(lambda: board["routes"]["ana"])
    assert leg[-1] == board["orders"]["A"]["point"]
    assert len(leg) > 10
    assert corners.issuperset(map(tuple, leg[2:-2]))


async def test_the_metrics_count_what_happened(shop):
    ana = await shop.courier("ana")
    await deliver(shop, ana, "A", 700)
    await ana.report("off_duty")
    await shop.place("B", placed_at=time.time() - 90)
    await shop.call("POST", "/api/v1/orders", {"id": "C"})
    families = text_string_to_metric_families((await shop.call("GET", "/metrics")).text)
    samples = [sample for family in families for sample in family.samples]
    value = {
        (each.name.removeprefix("dispatch_"), *each.labels.values()): each.value for each in samples
    }
    assert value["open_orders", "accepted"] == value["vehicles", "off_duty"] == 1
    assert value["ended_orders_total", "delivered"] == value["rejections_total", "missing"] == 1
    assert value["messages_total", "placed"] == 2
    assert (value["wait_seconds_bucket", "600.0"], value["wait_seconds_bucket", "900.0"]) == (0, 1)
    assert value["oldest_open_order_seconds",] >= 89
    assert value["round_seconds_count",] > 0
    assert value["commit_seconds_count",] >= 6
