"""The HTTP page's examples run, and its tables match the server."""

import asyncio
import json
import re
import tomllib

import attrs

from dispatch.config.web import WebSettings
from tests.support.commands import ROOT
from tests.support.needs import program

PAGE = (ROOT / "docs/http.md").read_text()


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


async def test_the_example_places_an_order_and_cancels_it(closed_shop):
    program("curl", "curl")
    shop = await closed_shop.open(kitchens="")
    script = block("sh").replace("http://127.0.0.1:8080/", shop.url)
    await (await asyncio.create_subprocess_shell(f"export no_proxy=*\n{script}")).wait()
    order = shop.stored().orders["A-17"]
    assert (order.note, order.status) == ("ring twice", "cancelled")


async def test_every_operation_and_metric_is_listed(shop):
    paths = (await shop.ok("GET", "/openapi.json"))["paths"]
    operations = {
        (method.upper(), path) for path in paths for method in paths[path] if method != "parameters"
    }
    assert operations == set(re.findall(r"^\| `([A-Z]+) (\S+)`", PAGE, re.MULTILINE))
    metrics = re.findall(r"# TYPE (dispatch_\w+)", (await shop.call("GET", "/metrics")).text)
    listed = re.findall(r"^\| `(dispatch_\w+)`", PAGE, re.MULTILINE)
    assert {name for name in metrics if not name.endswith("_created")} == set(listed)


def test_every_key_is_listed_and_the_example_lacks_only_a_secret():
    for key, value in attrs.asdict(WebSettings()).items():
        assert f"| `{key}` | {'none' if value is None else f'`{json.dumps(value)}`'} |" in PAGE
    (problem,) = WebSettings(**tomllib.loads(block("toml"))["web"]).exposure()
    assert "set web.secret" in problem
