"""The docs' examples run, and their tables match the code."""

import json
import re
import subprocess
import sys

import attrs
import pytest

from dispatch import api, testing
from dispatch.config.settings import Settings
from dispatch.core.lifecycle import ORDER_TRANSITIONS, VEHICLE_TRANSITIONS
from dispatch.wire.schemas import schemas
from tests.support.commands import ROOT, dispatch
from tests.support.needs import program
from tests.support.probe import eventually, validator


def page(name):
    return (ROOT / name).read_text()


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


async def test_the_readme_takes_an_order_from_placed_to_delivered(each_site):
    site = each_site
    site.config.write_text(re.sub("kitchens.*", "", site.config.read_text()))
    await site.start()
    program("mosquitto_pub", "mosquitto-clients")
    watch, place, complete = (
        re.sub("(mosquitto_.ub)", rf"\1 -p {site.port}", block)
        for block in blocks("README.md", "sh")
        if "mosquitto_" in block
    )
    screen = site.folder / "screen"
    with screen.open("w") as output:
        site.spawn("sh", "-c", f"exec {watch}", stdout=output)
    await eventually(lambda: '"state":"online"' in screen.read_text())
    await site.ended(site.spawn("sh", "-c", place))
    await eventually(lambda: '"stop":"s2"' in screen.read_text())
    await site.ended(site.spawn("sh", "-c", f"{place.splitlines()[0]}\n{complete}"))
    await eventually(lambda: '"kind":"move"' in screen.read_text())
    statuses = dict.fromkeys(re.findall(r'"status":"(\w+)"', screen.read_text()))
    assert list(statuses) == ["accepted", "assigned", "picked_up", "delivered"]


def test_the_strategy_in_the_guide_passes_the_tests_in_the_guide(tmp_path):
    (tmp_path / "test_guide.py").write_text(
        "\n".join(blocks("docs/writing-a-strategy.md", "python"))
    )
    subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, check=True)


def test_the_configs_in_the_strategy_page_are_valid(tmp_path):
    for block in blocks("docs/strategies.md", "toml"):
        (tmp_path / "shown.toml").write_text(block)
        assert "valid" in dispatch("check", "--config", tmp_path / "shown.toml").stdout


def test_the_library_examples_in_the_strategy_page_run():
    for block in blocks("docs/strategies.md", "python"):
        exec(block, {})


def test_the_published_schemas_are_current():
    published = {p.stem: json.loads(p.read_text()) for p in (ROOT / "docs/schemas").iterdir()}
    assert published == json.loads(json.dumps(schemas())), "run `make schemas`"


def test_the_example_payloads_fit_their_schemas():
    examples = blocks("docs/mqtt.md", "json")
    for name, example in zip(["status", "trip", "rejected"], examples, strict=True):
        validator(name).validate(json.loads(example))


def defaults(settings, prefix=""):
    for name, value in attrs.asdict(settings, recurse=False).items():
        if attrs.has(type(value)):
            yield from defaults(value, f"{prefix}{name}.")
        elif name != "kitchens":
            yield prefix + name, value


def test_every_config_key_is_listed_with_its_default():
    for key, value in defaults(Settings()):
        shown = "none" if value is None else f"`{json.dumps(value)}`"
        own_pages = {"web": "docs/http.md", "store": "docs/storage.md"}
        listed_in = own_pages.get(key.partition(".")[0], "docs/configuration.md")
        assert f"| `{key.removeprefix('web.')}` | {shown} |" in page(listed_in)


def test_the_life_cycles_shown_are_the_cores():
    for status, moves in [*ORDER_TRANSITIONS.items(), *VEHICLE_TRANSITIONS.items()]:
        targets = ", ".join(f"`{target}`" for target in dict.fromkeys(moves.values()))
        assert not moves or f"| `{status}` | {targets} |" in page("docs/concepts.md")


def test_every_reason_and_every_public_name_is_documented():
    guide = page("docs/writing-a-strategy.md")
    both = page("docs/concepts.md") + guide
    assert not [code for code in api.ReasonCode if f"`{code}`" not in both]
    assert not [
        name for name in api.__all__ + testing.__all__ if not re.search(rf"\b{name}\b", guide)
    ]


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"]\((.*?)\)", path.read_text())
    ):
        linked = path.parent / target if target else path
        assert linked.exists()
        if anchor:
            headings = re.findall("^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
