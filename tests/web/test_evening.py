"""The three pages together, in a browser, on a daemon in a process of its own."""

import re
import subprocess

import pytest
from aiohttp import web
from playwright.async_api import expect

from dispatch.daemon.broker import free_port
from tests.support.commands import DISPATCH
from tests.support.probe import eventually
from tests.web.browser import PHONE, PLAIN_HOST, another_server, button, row, tap
from tests.web.shop import SECRET, SHELF

pytestmark = pytest.mark.long

MARKUP = """<img src=x onerror="document.title='run'"><b>ring</b> &amp; wait"""


async def link_shown(board):
    await expect(board.get_by_role("dialog").get_by_alt_text("QR code")).to_be_visible()
    link = await board.get_by_label("Link", exact=True).input_value()
    await expect(board.get_by_alt_text("QR code")).not_to_have_js_property("naturalWidth", 0)
    await board.keyboard.press("Escape")
    return link


async def test_an_order_goes_from_the_form_to_its_door_though_the_daemon_is_killed(site, browser):
    site.web_listen = f"127.0.0.1:{free_port()}"
    site.configure(f'{SHELF}\nweb.secret = "{SECRET}"')
    await site.start()
    board = await browser.open(site.url)
    for secret in ("not the secret at all", SECRET):
        await board.get_by_label("Operator secret").fill(secret)
        async with board.expect_event("load"):
            await tap(board, "Sign in")
        if secret != SECRET:
            await expect(board.get_by_role("alert")).to_contain_text("not the operator secret")

    await tap(board, "Add a courier")
    await board.get_by_label("Name").fill("ana")
    await tap(board, "Make a link")
    phone = await browser.open(await link_shown(board), PHONE)
    await tap(phone, "Start shift")
    await expect(row(board, "ana")).to_contain_text("Free")

    await board.locator("#canvas").click(position={"x": 150, "y": 200})
    await board.get_by_label("Address").fill("Bulevardi 1")
    await board.get_by_label("Note for the courier").fill(MARKUP)
    await board.get_by_label("Ready in, min").fill("30")
    await tap(board, "Place order", "Mark B-1 ready", "B-1", "Tracking link")
    customer = await browser.open(await link_shown(board), PHONE)
    await expect(board.locator("#kitchen")).to_contain_text(re.compile("ana.*is here.*B-1 ✓"))
    for page in (board, phone):
        await expect(page.locator(".note")).to_have_text(MARKUP)
    await eventually(lambda: site.stored().trips["ana"].accepted_revision, "the trip's acceptance")

    site.daemon.kill()
    await site.ended()
    await expect(board.get_by_text("Connection lost")).to_be_visible()
    await tap(phone, "Picked up")
    await expect(phone.get_by_text("1 tap will be sent")).to_be_visible()
    await phone.reload()
    await expect(phone.get_by_text("Bulevardi 1")).to_be_visible()
    await site.start()
    await expect(board.get_by_text("Connection lost")).to_be_hidden()
    await expect(row(board, "B-1")).to_contain_text("On its way with ana")
    await expect(customer.get_by_role("heading")).to_have_text("Your order is on its way")

    async with site.probe() as mqtt:
        await tap(phone, "Arrived", "Delivered")
        await mqtt.expect("orders/B-1/status", status="delivered")
    await expect(customer.get_by_role("heading")).to_have_text("Your order has been delivered")
    await expect(board.locator("#header")).to_contain_text("Delivered today1")
    await tap(phone, "End shift", "Yes, end it")
    await expect(row(board, "ana")).to_contain_text("Off shift")

    await tap(board, "ana", "Phone link", "Revoke", "Yes, revoke it")
    await expect(phone.get_by_text("This link no longer works")).to_be_visible()
    await tap(board, "Sign out")
    await expect(button(board, "Sign in")).to_be_visible()
    log = (site.folder / "daemon.log").read_text()
    tokens = [page.url.partition("#")[2] for page in (phone, customer)]
    assert not [secret for secret in (SECRET, *tokens) if secret in log]


async def test_the_pages_work_over_plain_http_behind_a_proxy_with_a_prefix(closed_shop, browser):
    shop = closed_shop

    async def proxy(request):
        path = request.raw_path.removeprefix("/north")
        assert path != request.raw_path
        headers = {name: value for name, value in request.headers.items() if name != "Host"}
        options = {"headers": headers, "data": await request.read(), "auto_decompress": False}
        async with shop.bearing(None).request(request.method, path, **options) as answer:
            response = web.StreamResponse(status=answer.status, headers=answer.headers)
            await response.prepare(request)
            async for chunk in answer.content.iter_any():
                await response.write(chunk)
        return response

    async with another_server(proxy) as port:
        public_url = f"http://{PLAIN_HOST}:{port}/north/"
        await shop.lock(f'web.public_url = "{public_url}"', kitchens="")
        order = await shop.place("A", location={"lat": 60.18, "lon": 24.95})
        board = await browser.open(public_url)
        await board.get_by_label("Operator secret").fill(SECRET)
        await tap(board, "Sign in")
        await expect(board.locator(".spot.order")).to_be_visible()
        phone = await browser.open(await shop.link("ana"), PHONE)
        await tap(phone, "Start shift", "Picked up")
        await expect(phone.get_by_text("without an https link")).to_be_visible()
        customer = await browser.open(order["tracking_url"], PHONE)
        await expect(customer.get_by_role("heading")).to_have_text("Your order is on its way")
        for page in (board, phone, customer):
            await page.close()


async def test_the_demo_prints_the_address_of_a_board_on_which_the_town_moves(site, browser):
    with (site.folder / "story").open("w") as story:
        site.spawn(*DISPATCH, "demo", "--strategy", "shelf", stdout=story, stderr=subprocess.STDOUT)
    told = (site.folder / "story").read_text
    found = await eventually(lambda: re.search(r"board: +(http\S+)", told()), "the address", 120)
    board = await browser.open(found[1])
    await expect(board.locator(".spot.order").first).to_be_visible()
    await expect(board.locator("path.way:not([d='M0 0'])").first).to_be_attached()
    await board.wait_for_function(
        """() => {
            const vehicles = [...document.querySelectorAll('.glides')];
            const kitchen = document.querySelector('.spot.kitchen').parentNode;
            return vehicles.some((each) => each.style.transform !== kitchen.style.transform);
        }"""
    )
