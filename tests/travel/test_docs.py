import json
import re

import attrs
import pytest

from dispatch.travel.plugin import dispatch_travel_models
from tests.support.commands import ROOT

PAGE = (ROOT / "docs/travel.md").read_text()


@pytest.mark.parametrize("factory", [*dispatch_travel_models()], ids=lambda each: each.name)
def test_each_models_keys_are_listed_with_their_defaults(factory):
    def shown(default):
        if isinstance(default, attrs.Factory):
            default = default.factory()
        if default in (None, attrs.NOTHING):
            return "none" if default is None else "required"
        return f"`{json.dumps(default)}`"

    section = PAGE.split(f"\n## {factory.name}\n")[1].split("\n## ")[0]
    listed = dict(re.findall(r"^\| `travel\.(\w+)` \| (.*?) \|", section, re.MULTILINE))
    assert listed == {field.name: shown(field.default) for field in attrs.fields(factory.options)}


def test_the_edge_list_shown_is_read(configured, tmp_path):
    (tmp_path / "roads.csv").write_text(re.search(r"```csv\n(.*?)```", PAGE, re.DOTALL)[1])
    travel = configured({"node": "mill"}, model="graph", file="roads.csv")
    _, quay, park = travel.places()
    assert (travel.seconds(quay, park), travel.seconds(park, quay)) == (90, 200)
