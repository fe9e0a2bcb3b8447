"""Switching strategy from the board, and replaying the day under another."""

import os
import sys
import time

import pytest

from dispatch.api import Factory, NoOptions, hookimpl
from tests.support.commands import install_plugin
from tests.support.probe import eventually
from tests.web.shop import NOON, SECRET

HANGING = """
import os, pathlib, sys, time
from dispatch.api import *

class Hangs:
    def plan(self, snapshot):
        told = f"{os.getpid()} {os.nice(0)} {sys.argv}"
        pathlib.Path(__file__).with_name("draft").write_text(told)
        pathlib.Path(__file__).with_name("draft").rename(pathlib.Path(__file__).with_name("began"))
        time.sleep(600)

@hookimpl
def dispatch_strategies():
    yield Factory("hangs", NoOptions, lambda _: Hangs())
"""


class Faulty:
    @hookimpl
    def dispatch_strategies(self):
        yield Factory("unbuildable", NoOptions, lambda _: 1 / 0)
        yield Factory("hangs", NoOptions, lambda _: None)


def switch(shop, name):
    return shop.call("PUT", "/board/strategy", {"name": name})


async def replayed(shop, name):
    await shop.ok("POST", "/board/replays", {"name": name})
    async with shop.board() as board:

        def outcome():
            replays = (each for each in board["facts"]["replays"] if each["strategy"] == name)
            return next((each for each in replays if each.keys() & {"figures", "failure"}), None)

        return await board.until(outcome, seconds=1000)


async def test_a_switch_keeps_the_trips_under_way_and_the_new_strategy_plans_the_next(shop):
    await shop.place("A", 1000, 0)
    await shop.place("B", 1100, 0)
    ana = await shop.courier("ana")
    stops = await ana.stops()
    assert "until a restart or a reload brings back 'shelf'" in (await switch(shop, "fifo")).text
    await shop.place("C", 1000, 0)
    await shop.place("D", 1100, 0)
    ben = await shop.courier("ben")
    assert [stop["orders"] for stop in await ben.stops()][:2] == [["C"], ["C"]]
    assert (await ana.stops())[:3] == stops


async def test_a_switch_lasts_until_a_reload_or_a_restart(shop):
    for end in (lambda: shop.control("reload"), shop.open):
        await switch(shop, "fifo")
        assert shop.desk.config.strategy.name == "fifo"
        await end()
        assert shop.desk.config.strategy.name == "shelf"


async def test_switching_back_restores_the_configs_options_and_reads_no_file(shop):
    configured = shop.desk.config.strategy
    shop.file.write_text("half an edit")
    assert (await switch(shop, "fifo")).status == 200
    assert "as the config says" in (await switch(shop, "shelf")).text
    assert shop.desk.config.strategy is configured


async def test_a_strategy_that_cannot_be_had_leaves_the_old_one(closed_shop):
    shop = await closed_shop.open(plugin=Faulty())
    assert (await switch(shop, "absent")).refusal == (422, "invalid")
    assert "division by zero" in (await switch(shop, "unbuildable")).json["text"]
    assert (await shop.call("POST", "/board/replays", {"name": "--html=x"})).status == 422
    assert shop.desk.config.strategy.name == "shelf"


@pytest.mark.long
async def test_a_replay_shows_what_another_strategy_would_have_done_and_changes_nothing(
    closed_shop,
):
    shop = await closed_shop.open(NOON, sets=["strategy.return_to_kitchen=false"])
    assert "order" in (await replayed(shop, "pipeline"))["failure"]
    await shop.courier("ana")
    ready_at = time.time() + 600
    for id, x in {"A": 1000, "B": 1100, "C": 1200}.items():
        await shop.place(id, x, ready_at=ready_at)
    await eventually(lambda: shop.stored().orders["C"].eta)
    shelf, fifo = [(await replayed(shop, name))["figures"] for name in ("shelf", "fifo")]
    assert (fifo["orders"], fifo["undelivered"], fifo["mean_bundle"]) == (3, 0, 1)
    assert fifo["worst_wait_min"] > shelf["worst_wait_min"] + 10
    assert shop.desk.config.strategy.name == "shelf"
    assert len(shop.stored().orders.open) == 3


@pytest.mark.long
async def test_a_replay_runs_last_in_line_knows_no_secret_and_ends_with_the_daemon(
    closed_shop, monkeypatch
):
    folder = closed_shop.folder / "plugin"
    install_plugin(folder, HANGING)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), *sys.path]))
    sets = [f"web.secret={SECRET}"]
    shop = await closed_shop.open(NOON, plugin=Faulty(), sets=sets, token=SECRET)
    ana = await shop.courier("ana")
    await shop.place("A", ready_at=time.time() + 600)
    await shop.ok("POST", "/board/replays", {"name": "hangs"})
    await eventually((folder / "began").exists, "the replay", 1000)
    pid, niceness, arguments = (folder / "began").read_text().split(" ", 2)
    assert (niceness, SECRET in arguments) == ("19", False)
    await shop.place("B")
    assert await ana.stops()
    await shop.close()
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid), 0)
