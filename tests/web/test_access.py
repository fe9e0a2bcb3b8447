"""Each rule of access, refusing."""

import asyncio
import re

import pytest
from yarl import URL

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.daemon.service import running
from dispatch.errors import InputError
from tests.web.shop import SECRET, order_path, registry

PUBLIC = re.compile(r"/(|courier|track|healthz|readyz|openapi\.json|.*\.(js|css|svg))")
BY_LINK = re.compile(r"/(courier|track)/.*")
ORDER = {"id": "A", "location": {"x": 1, "y": 1}}


def guarded_routes(shop):
    """All but those listed above, so that a new route is tested without being named."""
    routes = [(each.method, each.resource.canonical) for each in shop.server.app.router.routes()]
    return [
        (method, path.replace("{id}", "A"))
        for method, path in routes
        if method != "HEAD" and not PUBLIC.fullmatch(path)
    ]


def config_with(*sets):
    return load_config(Sources(strategy="shelf", assignments=sets), registry())


@pytest.mark.parametrize(
    "setting",
    [
        "web.listen=0.0.0.0:8080",
        "web.listen=[::]:8080",
        "web.listen=192.0.2.1:8080",
        "web.listen=kitchen.example:8080",
        "web.public_url=https://dispatch.example",
    ],
)
async def test_off_loopback_the_daemon_does_not_start_without_a_secret(setting, tmp_path):
    config = config_with(setting, f"store.url=sqlite:///{tmp_path}/dispatch.db")
    assert config.settings.web.exposure()  # Or the next line would listen there.
    with pytest.raises(InputError, match=r"set web\.secret"):
        async with running(config):
            pass
    assert not list(tmp_path.iterdir())
    assert not config_with(setting, f"web.secret={SECRET}").settings.web.exposure()


@pytest.mark.parametrize(
    "setting",
    [
        "secret=hunter2",
        "secret=with a space in the middle",
        "public_url=dispatch.example",
        "public_url=https://user:password@dispatch.example",
        "tiles=https://tiles.example/{z}/{x}.png",
        "tiles=https://tiles.example;script-src/{z}/{x}/{y}.png",
    ],
)
def test_a_bad_setting_is_named_but_not_quoted(setting):
    key, value = setting.split("=")
    with pytest.raises(InputError, match=rf"web\.{key}: must") as raised:
        config_with(f"web.{setting}")
    assert value not in str(raised.value).replace("https://dispatch.example.org", "")


async def test_only_the_secret_opens_an_operators_route(locked_shop):
    shop = locked_shop
    customer = shop.holding((await shop.place("A"))["tracking_url"])
    courier = await shop.courier("ana")
    strangers = [shop.bearing(token) for token in (None, SECRET[:-1], SECRET + "x", "ä" * 21)]
    routes = [route for route in guarded_routes(shop) if not BY_LINK.fullmatch(route[1])]
    assert len(routes) > 15
    for method, path in routes:
        for client in (*strangers, customer, courier):
            assert (await client.call(method, path)).refusal == (401, "unauthorized"), path
    for method, path in routes:
        assert (await shop.call(method, path)).status not in (401, 403), path


async def test_a_link_opens_only_its_own_kind_of_route(locked_shop):
    shop = locked_shop
    customer = shop.holding((await shop.place("A"))["tracking_url"])
    courier = await shop.courier("ana")
    for method, path in filter(lambda route: BY_LINK.fullmatch(route[1]), guarded_routes(shop)):
        owner, other = (courier, customer) if "courier" in path else (customer, courier)
        guesses = [shop.bearing(token) for token in (None, "ana", "A", owner.token[1:], "ä", "=")]
        for client in (*guesses, other, shop):
            assert (await client.call(method, path)).refusal == (401, "unauthorized"), path
        assert (await owner.call(method, path)).status not in (401, 403)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
async def test_another_site_can_neither_read_nor_act(shop, headers):
    await shop.place("A")
    for method, path in guarded_routes(shop):
        assert (await shop.call(method, path, headers=headers)).refusal == (403, "cross_site"), path
    assert shop.stored().orders["A"].is_open
    preflight = await shop.call("OPTIONS", "/api/v1/orders", headers=headers)
    assert not [name for name in preflight.headers if name.startswith("Access-Control")]


async def test_a_body_that_a_form_could_send_is_refused(shop):
    body = '{"id": "A", "location": {"x": 1, "y": 1}}'
    for kind in ("text/plain", "application/x-www-form-urlencoded"):
        reply = await shop.call("POST", "/api/v1/orders", data=body, headers={"Content-Type": kind})
        assert reply.status == 415
    assert not shop.stored().orders


async def test_a_name_that_was_pointed_at_this_machine_gets_nothing(shop):
    for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example", "[", ""):
        for path in ("/", "/api/v1/orders", "/board/stream"):
            headers = {"Host": host, "Origin": f"http://{host}"}
            assert (await shop.call("GET", path, headers=headers)).status in (400, 403)
    for host in ("localhost:8080", "LOCALHOST", "[::1]:8080"):
        assert (await shop.call("GET", "/api/v1/orders", headers={"Host": host})).status == 200


async def test_a_proxy_cannot_open_a_daemon_that_has_no_secret(shop):
    reply = await shop.call("GET", "/api/v1/orders", headers={"X-Forwarded-For": "192.0.2.1"})
    assert reply.refusal == (403, "wrong_host")


async def test_behind_a_proxy_the_public_name_is_answered_and_is_in_the_links(closed_shop):
    shop = await closed_shop.lock('web.public_url = "https://Dispatch.example/north/"')
    stranger = shop.bearing(None)
    for host, status in {"dispatch.example": 200, "192.0.2.1:80": 200, "x.example": 403}.items():
        assert (await stranger.call("GET", "/", headers={"Host": host})).status == status
    assert (await shop.call("GET", "/metrics", headers={"Host": "dispatch:8080"})).status == 200
    proxied = {"Origin": "https://dispatch.example", "X-Forwarded-For": "192.0.2.1"}
    reply = await shop.call("POST", "/api/v1/orders", ORDER, headers=proxied)
    assert reply.json["tracking_url"].startswith("https://Dispatch.example/north/track#")


async def test_every_answer_forbids_framing_referrers_and_foreign_script(shop):
    for path in ("/", "/courier", "/track", "/board/stream", "/absent", order_path("A")):
        headers = (await shop.call("GET", path)).headers
        policy = headers["Content-Security-Policy"]
        for rule in ("default-src 'none'", "script-src 'self';", "frame-ancestors 'none'"):
            assert rule in policy
        assert "unsafe" not in policy
        assert headers["Referrer-Policy"] == "no-referrer"
        assert headers["X-Content-Type-Options"] == "nosniff"
    assert (await shop.call("GET", "/api/v1/orders")).headers["Cache-Control"] == "no-store"


async def test_no_file_but_the_pages_own_is_served(shop):
    for path in ("/static/../tokens.py", "/static/%2e%2e/tokens.py", "/static/", "/dispatch.db"):
        assert (await shop.call("GET", path)).status == 404


async def test_no_secret_reaches_the_log_even_from_a_malformed_request(locked_shop, capfd, caplog):
    shop = locked_shop
    caplog.set_level("DEBUG")
    customer = shop.holding((await shop.place("A"))["tracking_url"])
    courier = await shop.courier("ana")
    await customer.ok("GET", "/track/status")
    await courier.call("POST", "/courier/events", {"type": "nonsense"})
    reader, writer = await asyncio.open_connection("127.0.0.1", URL(shop.url).port)
    writer.write(f"GET / HTTP/1.1\r\nAuthorization Bearer {SECRET}\r\n\r\n".encode())
    assert b" 400 " in await reader.readline()
    writer.close()

    told = "".join(capfd.readouterr()) + caplog.text + repr(shop.desk.config.settings)
    assert "order accepted" in told
    assert not [token for token in (SECRET, customer.token, courier.token) if token in told]
