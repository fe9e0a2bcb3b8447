import csv
import json
from html.parser import HTMLParser

import pytest

from tests.support.commands import dispatch
from tests.support.days import write_day

SMALL_TOWN = "town", "--orders", 25


def compare(*arguments, **options):
    return dispatch("compare", *arguments, **options).stdout


@pytest.mark.long
def test_each_run_gives_what_simulate_does():
    runs = json.loads(compare(*SMALL_TOWN, "--seeds", 2, "--seed", 4, "--json"))
    names = "lookahead", "shelf", "fifo"
    assert [(run["strategy"], run["seed"]) for run in runs] == [
        (n, s) for n in names for s in (4, 5)
    ]
    alone = json.loads(dispatch("simulate", *SMALL_TOWN, "--seed", 5, "--json").stdout)
    assert runs[1]["mean_wait_min"] == alone["wait_min"]["mean"] != runs[0]["mean_wait_min"]


def test_a_sweep_shows_how_many_couriers_a_day_needs(tmp_path):
    table = compare(write_day(tmp_path), "--strategy", "fifo", "--sweep", "vehicles=1..2")
    one, two = (line.split()[-8:] for line in table.splitlines()[1:])
    assert (one[0], one[2], two[0], two[2]) == ("vehicles=1", "21.5", "vehicles=2", "13.5")


@pytest.mark.long
def test_an_option_goes_only_to_the_strategies_that_have_it():
    sweep = "--sweep", "strategy.objective=worst,mean"
    rows = csv.DictReader(
        compare(*SMALL_TOWN, "--strategy", "lookahead,shelf", *sweep, "--csv").splitlines()
    )
    settings = [row["setting"].partition("=")[2] for row in rows]
    assert settings == ["worst", "mean", ""]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_names_stay_text(tmp_path):
    day = write_day(tmp_path / "=1+1<script>")
    (day / "couriers.txt").write_text((day / "couriers.txt").read_text().replace("c1", "<img>"))
    strategies = "--strategy", "fifo", "--strategy", "shelf"
    text = compare(day.name, *strategies, "--csv", "--html", "out/report.html", cwd=tmp_path)
    assert text.splitlines()[1].startswith("'=1+1<script>,fifo,")

    page = Page((tmp_path / "out/report.html").read_text())
    assert not [
        tag for tag, keys in page.tags if tag in ("script", "img") or {"src", "href"} & set(keys)
    ]
    assert "<img>" in page.text
    assert [tag for tag, _ in page.tags].count("polyline") == 2
    assert [keys.get("class") for _, keys in page.tags].count("laden") == 4


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--sweep", "vehicles"], "vehicles=3..6"),
        (["--sweep", "vehicles=0,x"], "whole numbers"),
        (["--sweep", "fleet.capacty=1,2"], "did you mean 'capacity'"),
        (["--strategy", "fifo", "--set", "strategy.objective=mean"], "unknown key"),
        (["--json", "--csv"], "one of"),
        (["--html", "/dev/null/report.html"], "--html"),
    ],
)
def test_a_bad_comparison_is_refused_before_it_runs(arguments, words):
    assert words in dispatch("compare", "town", *arguments, code=2).stderr
