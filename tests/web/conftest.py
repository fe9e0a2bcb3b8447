import pytest

from dispatch.web import courier, feed
from tests.web.browser import chromium
from tests.web.shop import Shop


@pytest.fixture
async def closed_shop(tmp_path, monkeypatch):
    monkeypatch.setattr(feed, "_INTERVAL_S", 0.02)
    monkeypatch.setattr(courier, "_INTERVAL_S", 0.02)
    shop = Shop(tmp_path)
    yield shop
    await shop.close()


@pytest.fixture
async def shop(closed_shop):
    """On loopback with no secret, as by default."""
    return await closed_shop.open()


@pytest.fixture
async def locked_shop(closed_shop):
    """With an operator secret, which it bears."""
    return await closed_shop.lock()


@pytest.fixture
async def browser():
    async with chromium() as browser:
        yield browser
