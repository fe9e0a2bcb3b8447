"""Finding a port to listen on."""

import pytest
from attrs import evolve
from yarl import URL

from dispatch.config.sources import Sources
from dispatch.daemon.web_port import WebPort
from dispatch.errors import RunError
from dispatch.web.server import serving
from tests.web.shop import Client


def second_server(shop, *sets):
    """As if the port that the shop has taken were the default."""
    config = shop.desk.config
    web = evolve(config.settings.web, listen=f"127.0.0.1:{URL(shop.url).port}")
    shop.file.write_text("")
    sources = Sources(file=shop.file, assignments=sets)
    shop.desk.config = evolve(config, sources=sources, settings=evolve(config.settings, web=web))
    return serving(WebPort(shop.desk, lambda: None))


async def test_a_default_port_that_is_taken_gives_way_to_a_free_one(shop):
    async with second_server(shop) as server:
        assert server.url != shop.url
        assert (await Client(shop.session, server.url).call("GET", "/healthz")).status == 200


@pytest.mark.parametrize("setting", ["listen=127.0.0.1:8080", "public_url=https://x.example"])
async def test_a_port_that_others_count_on_does_not(shop, setting):
    with pytest.raises(RunError, match=r"already in use; set web\.listen"):
        async with second_server(shop, f"web.{setting}"):
            pass
