"""Real Chromium. Any uncaught error, breach of the content policy or outside request fails."""

from contextlib import asynccontextmanager
from urllib.parse import urlsplit

from aiohttp import test_utils, web

from tests.support.needs import program

DESK = {"viewport": {"width": 1440, "height": 900}}
TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
# A name for loopback that the browser trusts no more than any host on a kitchen's network.
PLAIN_HOST = "kitchen.test"

_PATIENCE_MS = 60_000
_FLAGS = (
    *("--disable-background-networking", "--disable-component-update", "--disable-gpu"),
    *("--no-proxy-server", f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1"),
)


class Browser:
    def __init__(self, chromium):
        self.chromium = chromium
        self.faults = []

    async def open(self, url, device=DESK, **options):
        """In a profile of its own."""
        context = await self.chromium.new_context(**device, **options)
        context.set_default_timeout(_PATIENCE_MS)
        context.on("weberror", lambda fault: self.faults.append(fault.error.stack))
        context.on("console", self._check_message)
        context.on("request", self._check_request)
        page = await context.new_page()
        await page.goto(url)
        return page

    def _check_message(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _check_request(self, request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1", "localhost", PLAIN_HOST):
            self.faults.append(request.url)


@asynccontextmanager
async def chromium():
    from playwright.async_api import async_playwright, expect

    expect.set_options(timeout=_PATIENCE_MS)
    path = program("chromium", "chromium")
    async with async_playwright() as playwright:
        browser = Browser(await playwright.chromium.launch(executable_path=path, args=_FLAGS))
        yield browser
        await browser.chromium.close()
    assert not browser.faults


@asynccontextmanager
async def another_server(handler):
    """On loopback. It gives its port."""
    app = web.Application()
    app.router.add_route("*", "/{path:.*}", handler)
    async with test_utils.TestServer(app) as server:
        yield server.port


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def row(page, name):
    """An order's or a courier's row on the board."""
    return page.locator(".item").filter(has=button(page, name))


async def tap(page, *names):
    for name in names:
        await button(page, name).click()
