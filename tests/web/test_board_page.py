"""The board, in a browser."""

import re
import time

import pytest
from aiohttp import web
from playwright.async_api import expect

from tests.support.probe import eventually
from tests.web.browser import DESK, PHONE, TABLET, another_server, button, row, tap
from tests.web.shop import order_path

pytestmark = pytest.mark.long

MARKUP = "<img src=x><i>&lt;"
NAMED_KITCHEN = f'kitchens = [{{ id = "k{MARKUP}", lat = 60.17, lon = 24.94 }}]'


async def test_markup_is_text_wherever_it_is_written(closed_shop, browser):
    credit = f'web.tiles_credit = "c{MARKUP}"'
    shop = await closed_shop.open(credit, kitchens=NAMED_KITCHEN)
    courier = await shop.courier(f"v{MARKUP}", {"lat": 60.17, "lon": 24.94})
    texts = {"note": f"n{MARKUP}", "address": f"a{MARKUP}", MARKUP: 1}
    for id in (f"o{MARKUP}", "__proto__"):
        await shop.place(id, location={"lat": 60.18, "lon": 24.95}, **texts)
    await shop.call("POST", "/api/v1/orders", {"id": f"r{MARKUP}"})
    await courier.stops()
    board = await browser.open(shop.url)
    phone = await browser.open(await shop.link(f"v{MARKUP}"), PHONE)
    await tap(board, f"o{MARKUP}", "Tracking link")
    await expect(row(board, "__proto__")).to_be_attached()
    shown = {"#orders": "onav", "#map": "kovc", "#alerts": "r", "#kitchen": "vo", "#dialog": "o"}
    for part, letters in shown.items():
        for letter in letters:
            await expect(board.locator(part)).to_contain_text(letter + MARKUP)
    for letter in "vkona":
        await expect(phone.locator("main")).to_contain_text(letter + MARKUP)
    for page in (board, phone):
        await expect(page.locator("i, img:not(.qr)")).to_have_count(0)


async def test_the_board_works_by_keyboard_alone(shop, browser):
    await shop.courier("ana")
    await shop.control("pause", vehicle="ana")
    await shop.place("A")
    board = await browser.open(shop.url)
    await expect(row(board, "A")).to_be_visible()

    async def press(*keys):
        for key in keys:
            await (board.keyboard.press if key[0].isupper() else board.keyboard.type)(key)

    async def tab_to(name):
        for _ in range(40):
            if await button(board, name).evaluate("(it) => it === document.activeElement"):
                return await press("Enter")
            await press("Tab")
        raise AssertionError(f"Tab does not reach {name}")

    await press("n", "bulevardi 1", "Tab", "500, -300", "Enter")
    await expect(row(board, "B-2")).to_contain_text("bulevardi 1")
    assert (await shop.order("B-2"))["location"] == {"x": 500, "y": -300}
    await press("/", "ArrowDown", "ArrowDown", "Enter")
    await shop.place("C", priority=1)
    await expect(board.locator("#orders .name").first).to_have_text("C")
    await expect(button(board, "B-2")).to_be_focused()
    await press("Tab", "ana", "Tab", "Enter")
    await expect(row(board, "B-2")).to_contain_text("ana will pick up")
    await tab_to("Cancel order")
    await tab_to("Yes, cancel it")
    await expect(row(board, "B-2")).to_be_hidden()
    assert shop.stored().orders["B-2"].status == "cancelled"
    await tab_to("Resume ana")
    await expect(row(board, "C")).to_contain_text("ana will pick up")


async def test_the_form_says_what_is_wrong_and_changes_only_what_was_edited(shop, browser):
    await shop.place("A", 1000, 0, note="gate", priority=5, size=3)
    board = await browser.open(shop.url)
    fault = board.locator("#entry").get_by_role("alert")
    await tap(board, "New order", "Place order")
    await expect(fault).to_contain_text("Type an address, or click")
    for place, cause in {
        "here": "two numbers",
        "900000 0": "100 km",
        "5, 5": "'A' is open",
    }.items():
        await board.get_by_label("Number").fill("A")
        await board.get_by_label("Place", exact=True).fill(place)
        await tap(board, "Place order")
        await expect(fault).to_contain_text(cause)
    await board.get_by_label("Place", exact=True).fill("1000, 0")
    await tap(board, "Place order")
    await expect(fault).to_contain_text("another number")

    await tap(board, "Close", "A", "Edit")
    await shop.ok("PATCH", order_path("A"), {"size": 2})
    await board.get_by_label("Note for the courier").fill("")
    await tap(board, "Save")
    await expect(board.locator("#entry")).to_be_hidden()
    order = shop.stored().orders["A"]
    assert (order.note, order.priority, order.size) == ("", 5, 2)

    await tap(board, "Edit")
    await board.get_by_label("Address", exact=True).fill("Far Road 9")
    await tap(board, "Save")
    await expect(board.locator("#toast")).to_contain_text("still routed to its old place")


async def test_a_rush_fits_every_screen_and_lateness_is_said_in_words(shop, browser):
    for number in range(200):
        long = {"address": "Pitkänsillanranta " * 9, "note": "x" * 900} if number < 2 else {}
        placed_at = time.time() - (2430 if number == 0 else 0)
        await shop.place(f"A-{number}", number * 9, number % 17 * 90, placed_at=placed_at, **long)
    for device in (DESK, TABLET, PHONE):
        board = await browser.open(shop.url, device)
        await expect(button(board, "Open 200")).to_be_visible()
        await expect(row(board, "A-0")).to_contain_text(re.compile(r"1\d min late"))
        await expect(row(board, "A-0")).to_contain_text("no vehicle is on shift")
        await tap(board, "A-0")
        wide = "(all) => all.filter((each) => each.scrollWidth > each.clientWidth).length"
        assert await board.locator("html, #header, .panel, .list").evaluate_all(wide) == 0
        await expect(button(board, "New order")).to_be_in_viewport(ratio=1)
        await tap(board, "Late 1")
        await expect(board.locator("#orders .item")).to_have_count(1)
        await board.close()


async def test_a_click_on_a_graphs_streets_takes_the_nearest_node(closed_shop, browser):
    (closed_shop.folder / "edges.csv").write_text("from,to,metres\nhub,west,900\nhub,east,900\n")
    (closed_shop.folder / "nodes.csv").write_text("node,x,y\nhub,0,0\nwest,-900,0\neast,900,0\n")
    travel = 'travel = { model = "graph", file = "edges.csv", nodes = "nodes.csv" }'
    shop = await closed_shop.open(travel, kitchens='kitchens = [{ id = "k", node = "hub" }]')
    board = await browser.open(shop.url)
    await expect(board.locator("#canvas canvas")).to_be_visible()
    await board.locator("#canvas").click(position={"x": 30, "y": 300})
    await tap(board, "Place order")
    await expect(board.locator(".spot.order")).to_be_visible()
    assert (await shop.order("B-1"))["location"] == {"node": "west"}


async def test_tiles_come_from_the_configured_server_which_learns_only_the_origin(
    closed_shop, browser
):
    referrers = []

    async def tile(request):
        referrers.append(request.headers.get("Referer"))
        return web.Response(status=404)

    async with another_server(tile) as port:
        setting = f'web.tiles = "http://localhost:{port}/{{z}}/{{x}}/{{y}}.png"'
        shop = await closed_shop.open(setting, kitchens=NAMED_KITCHEN)
        board = await browser.open(f"{shop.url}?private")
        await eventually(lambda: referrers)
        await expect(board.locator(".spot.kitchen")).to_be_visible()
    assert set(referrers) == {shop.url}


async def test_a_page_of_another_site_can_neither_read_nor_act_nor_frame(shop, browser):
    await shop.place("A")

    async def blank(_request):
        return web.Response(text="<body>", content_type="text/html")

    async with another_server(blank) as port:
        page = await browser.open(f"http://localhost:{port}")
        read = "(url) => fetch(url + 'api/v1/orders').then((it) => it.text(), () => null)"
        assert await page.evaluate(read, shop.url) is None
        act = """(url) => fetch(url + 'api/v1/orders/A/cancel', {method: 'POST', mode: 'no-cors'})
            .catch(() => null).then(() => null)"""
        await page.evaluate(act, shop.url)
        assert shop.stored().orders["A"].is_open
        await page.set_content(f'<iframe src="{shop.url}"></iframe>')
        await eventually(lambda: any("frame-ancestors" in fault for fault in browser.faults))
        browser.faults.clear()


async def test_a_switch_of_strategy_says_how_long_it_lasts(shop, browser):
    board = await browser.open(shop.url)
    await tap(board, "Strategy: shelf", "Use fifo")
    await expect(board.get_by_role("dialog")).to_contain_text("until the daemon restarts")
    await tap(board, "Use fifo")
    await expect(button(board, "Strategy: fifo (for now)")).to_be_visible()
