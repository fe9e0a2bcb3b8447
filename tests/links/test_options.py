import json

import attrs
import pytest

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.links.owntracks.options import OwnTracksOptions
from dispatch.links.vda5050.options import ActionOptions, Vda5050Options
from tests.docs.test_docs import blocks, page


def links_of(folder, text):
    (folder / "dispatch.toml").write_text(text)
    return load_config(Sources(file=folder / "dispatch.toml", environ={})).links


@pytest.mark.parametrize(
    ("name", "options"), [("vda5050", Vda5050Options()), ("owntracks", OwnTracksOptions())]
)
def test_a_links_page_lists_every_key_and_its_examples_are_valid(tmp_path, name, options):
    text = page(f"docs/{name}.md")
    for key, value in attrs.asdict(options, recurse=False).items():
        shown = "none" if value is None else f"`{json.dumps(value, default=str)}`"
        assert (
            f"`{key}`" if isinstance(value, ActionOptions) else f"| `{key}` | {shown} |"
        ) in text
    for example in blocks(f"docs/{name}.md", "toml"):
        assert list(links_of(tmp_path, example)) == [name]


@pytest.mark.parametrize(
    ("name", "line", "complaint"),
    [
        ("vda5050", 'vehicle_id = "robot"', r"vehicle_id: must hold \{serial\}"),
        ("vda5050", 'vehicle_id = "{serail}"', "stands for nothing.*serial"),
        ("vda5050", 'interfaces = ["uagv/#"]', "interfaces: must be topic levels"),
        ("vda5050", "interfaces = []", "interfaces: must name at least one"),
        ("vda5050", 'pickup.parameters.text = "{orderr}"', "pickup.parameters: .*nothing.*order"),
        ("vda5050", "parameters.height = nan", "parameters: must hold only what JSON can"),
        ("vda5050", "parameters.since = 2026-05-01", "parameters: must hold only what JSON can"),
        ("vda5050", "origin = { lat = 60 }", "origin.lon: is required"),
        ("vda5050", "robots = [{ capacity = 1 }]", "robots.0.match: is required"),
        ("owntracks", 'topic = "owntracks/"', "topic: must be topic levels"),
    ],
)
def test_a_bad_option_is_named(tmp_path, name, line, complaint):
    with pytest.raises(InputError, match=complaint):
        links_of(tmp_path, f"[links.{name}]\nenabled = true\n{line}")
