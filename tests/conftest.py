import os
from pathlib import Path

import pytest

from dispatch.testing import Bench, strategy
from tests.support.needs import need
from tests.support.site import Site


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart():
    """Fill the search's cache once, before any worker or daemon would compile it for itself."""
    if "PYTEST_XDIST_WORKER" not in os.environ:
        strategy("lookahead").prepare()


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))
    for name in [name for name in os.environ if name.startswith("DISPATCH_")]:
        if name not in ("DISPATCH_DATA", "DISPATCH_REFEREE"):
            monkeypatch.delenv(name)


@pytest.fixture
def bench():
    """One kitchen at (0, 0), 5 m/s, two minutes a stop, under `shelf` with no ways home."""
    return Bench(strategy("shelf", return_to_kitchen=False))


@pytest.fixture
def data():
    folder = Path(os.environ.get("DISPATCH_DATA", "missing"))
    need((folder / "grubhub").is_dir(), "set DISPATCH_DATA; docs/simulation.md says what it holds")
    return folder


@pytest.fixture
async def site(tmp_path):
    """A daemon's folder and config, with the embedded broker. Nothing is started yet."""
    async with Site(tmp_path, "embedded") as site:
        yield site


@pytest.fixture
async def mosquitto_site(tmp_path):
    async with Site(tmp_path, "mosquitto") as site:
        yield site


@pytest.fixture(params=["embedded", pytest.param("mosquitto", marks=pytest.mark.long)])
async def each_site(request, tmp_path):
    async with Site(tmp_path, request.param) as site:
        yield site
