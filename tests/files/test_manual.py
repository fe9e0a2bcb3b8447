"""The page on files says what the readers do."""

import re

import pytest

from dispatch.text import folded
from dispatch_sim.days.files.columns import ORDER_COLUMNS, ROSTER_COLUMNS
from tests.support.commands import ROOT


@pytest.mark.parametrize(
    ("section", "columns"), [("Order files", ORDER_COLUMNS), ("Rosters", ROSTER_COLUMNS)]
)
def test_every_field_is_listed_and_every_heading_shown_is_known(section, columns):
    text = (ROOT / "docs/files.md").read_text().split(f"## {section}\n")[1].split("\n## ")[0]
    listed = set()
    for line in re.findall(r"^\| `.*", text, re.MULTILINE):
        fields, others = (re.findall("`(.*?)`", cell) for cell in line.split("|")[1:3])
        known = {heading for field in fields for heading in columns[field]}
        assert {folded(heading) for heading in fields + others} <= known
        listed.update(fields)
    assert listed == set(columns)
