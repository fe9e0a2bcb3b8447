import json
from xml.etree import ElementTree

import pytest

from tests.support.commands import ROOT, dispatch

SMALL = """
strategy.name = "shelf"
kitchens = [{ id = "central", x = 0, y = 0 }]
demand = { orders = 8, over_s = 600 }
vehicles = [{ id = "bike", count = 2 }]
"""


@pytest.fixture
def scenario(tmp_path):
    def write(text):
        (tmp_path / "evening.toml").write_text(text)
        return tmp_path / "evening.toml"

    return write


def test_a_failure_is_told_by_text_exit_code_and_junit_and_replays_alike(scenario, tmp_path):
    expect = (
        'name = "<b>\\u0007"\n[expect]\nmean_wait_min = 600\nworst_wait_min = 1\nalerts = ["x"]'
    )
    junit, record = tmp_path / "out/junit.xml", tmp_path / "out/run.db"
    run = dispatch("test", scenario(SMALL + expect), "--junit", junit, "--record", record, code=1)
    assert "  FAIL  worst wait under 1 min: " in run.stdout
    assert "  pass  all delivered: 8 of 8\n" in run.stdout
    suite = ElementTree.parse(junit).find("testsuite")
    assert (suite.get("name"), suite.get("tests"), suite.get("failures")) == ("<b>\\x07", "5", "2")
    failed = [case.get("name") for case in suite if case.find("failure") is not None]
    assert failed == ["worst wait under 1 min", "the alert x is raised"]

    replay = dispatch("test", record, code=1).stdout
    assert replay.endswith(run.stdout)
    assert "order A-8 is delivered, with bike-" in replay

    again = scenario(f'strategy.name = "fifo"\n{SMALL.splitlines()[2]}\ndemand.file = "out/run.db"')
    assert "all delivered: 8 of 8" in dispatch("test", again).stdout


def test_all_mistakes_are_listed_by_their_keys(scenario):
    faults = '[[faults]]\nkind = "slow"\n[[faults]]\nkind = "flood"\n[expect]\nworst_wait = 3'
    errors = dispatch("test", scenario(SMALL + faults), code=2).stderr
    assert "faults.0: slow needs factor" in errors
    assert "faults.1.kind" in errors
    assert "'worst_wait_min'" in errors


def test_a_fault_for_a_vehicle_that_is_not_there_is_a_mistake(scenario):
    text = SMALL + 'faults = [{ kind = "silence", vehicle = "bike1" }]'
    assert "there is no 'bike1'" in dispatch("test", scenario(text), code=2).stderr


def test_an_empty_scenario_does_not_pass(scenario):
    assert "it is empty" in dispatch("test", scenario("# To do"), code=2).stderr


def test_a_file_that_is_no_recording_is_never_overwritten(scenario):
    path = scenario(SMALL)
    assert "not a whole recording" in dispatch("test", path, "--record", path, code=2).stderr
    assert path.read_text() == SMALL


def test_a_scenario_is_a_day_to_simulate_too(scenario):
    assert json.loads(dispatch("simulate", scenario(SMALL), "--json").stdout)["delivered"] == 8


@pytest.mark.long
@pytest.mark.parametrize("path", sorted(ROOT.glob("config/scenarios/*.toml")), ids=lambda p: p.stem)
def test_each_shipped_scenario_passes_in_virtual_time(path):
    assert "PASSED" in dispatch("test", path, "--virtual").stdout
