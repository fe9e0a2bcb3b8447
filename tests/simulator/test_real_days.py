"""Published days, judged by an independent referee and against independent baselines."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import fmean, median

import pytest

from benchmarks.pace import slow_day
from dispatch_sim.commands import simulate
from tests.support.commands import DISPATCH, dispatch, in_process
from tests.support.needs import need

CITY = "grubhub/0o100t100s1p100"


def long(value):
    return pytest.param(value, marks=pytest.mark.long)


@pytest.fixture
def judge(tmp_path):
    referee = Path(os.environ.get("DISPATCH_REFEREE", "missing"))
    need(referee.is_file(), "set DISPATCH_REFEREE; docs/simulation.md says what it names")

    def judge(day, strategy, capacity=None):
        options = ["--set", f"fleet.capacity={capacity}"] if capacity else []
        run = in_process(
            simulate, day, "--strategy", strategy, "--solution", tmp_path, "--json", *options
        )
        warnings = [line for line in run.stderr.splitlines() if "warning" in line]
        assert all("not keeping up" in line for line in warnings)
        ours = json.loads(run.stdout)
        limit = ["--capacity", str(capacity)] if capacity else []
        verdict = subprocess.run(
            [sys.executable, referee, day, tmp_path, *limit], capture_output=True
        )
        assert json.loads(verdict.stdout) == {
            "faults": [],
            "orders": ours["orders"],
            "undelivered": 0,
            "mean": ours["wait_min"]["mean"],
            "p90": ours["wait_min"]["p90"],
            "max": ours["wait_min"]["worst"],
            "driving_per_order": ours["driving_min_per_order"],
            "floor_mean": ours["floor_min"]["mean"],
            "floor_max": ours["floor_min"]["worst"],
        }
        return ours

    return judge


@pytest.mark.parametrize("strategy", ["shelf", *map(long, ["lookahead", "fifo", "pipeline"])])
def test_the_referee_passes_a_city_day_with_our_figures(data, judge, strategy):
    assert judge(data / CITY, strategy)["delivered"] == 505


def beside_baseline(data, judge, strategy, policy):
    with (data / "kitchens/baselines.csv").open() as file:
        baselines = [row for row in csv.DictReader(file) if row["policy"] == policy]
    assert len(baselines) == 10
    days = [judge(data / "kitchens" / row["day"], strategy, capacity=4) for row in baselines]
    ours = {
        "mean_wait": fmean(day["wait_min"]["mean"] for day in days),
        "p90_wait": fmean(day["wait_min"]["p90"] for day in days),
        "max_wait": fmean(day["wait_min"]["worst"] for day in days),
        "driving_per_order": fmean(day["driving_min_per_order"] for day in days),
    }
    return ours, {key: fmean(float(row[key]) for row in baselines) for key in ours}


@pytest.mark.long
@pytest.mark.parametrize("strategy", ["fifo", "shelf"])
def test_the_hand_rules_match_the_baselines(data, judge, strategy):
    ours, theirs = beside_baseline(data, judge, strategy, strategy)
    assert ours == pytest.approx(theirs, rel=0.02)


@pytest.mark.long
def test_lookahead_beats_pyvrp_on_every_measure(data, judge):
    ours, theirs = beside_baseline(data, judge, "lookahead", "pyvrp-promise")
    assert not [key for key in ours if ours[key] >= theirs[key]]


@pytest.mark.long
def test_a_slow_and_noisy_fleet_gets_true_etas_and_lookahead_stays_ahead(data):
    folders = sorted((data / "kitchens").glob("shop*"))
    ours, shelf = ([slow_day(each, name) for each in folders] for name in ("lookahead", "shelf"))
    assert median(error for day in ours for error in day.eta_errors[:30]) < 2
    for measure in (fmean, max):
        assert fmean(measure(d.waits) for d in ours) < fmean(measure(d.waits) for d in shelf)


@pytest.mark.alone
async def test_a_city_day_through_mosquitto_ends_as_it_does_in_virtual_time(data, mosquitto_site):
    site, day = mosquitto_site, data / CITY
    virtual = json.loads(in_process(simulate, day, "--json").stdout)
    settings = "--set", f"mqtt.url=mqtt://127.0.0.1:{site.port}", "--set", "clock.speed=400"
    settings += "--set", "fleet.answer_s=4000"  # Ten seconds, on this clock.
    site.config.write_text(dispatch("fleet", day, *settings, "--print-config").stdout)
    await site.start()
    fleet = site.spawn(*DISPATCH, "fleet", day, "-c", site.config, "--json", stdout=subprocess.PIPE)
    assert await site.ended(fleet) == 0

    live = json.loads(fleet.communicate()[0])
    assert live["delivered"] == 505
    assert live["wait_min"]["mean"] == pytest.approx(virtual["wait_min"]["mean"], rel=0.05)
    assert not site.logged("rejected") + site.logged("alert")
