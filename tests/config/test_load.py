from pathlib import Path

import pytest
from attrs import field, frozen, validators

from dispatch.api import Factory, hookimpl
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.plugins.registry import Registry
from dispatch_strategies.assigners.matching import MatchingAssigner
from tests.support.commands import ROOT


@frozen
class TrialOptions:
    map: Path
    depth: int = field(default=1, validator=validators.gt(0))


class TrialPlugin:
    @hookimpl
    def dispatch_strategies(self):
        yield Factory("trial", TrialOptions, lambda options: options)


@pytest.fixture
def load(tmp_path):
    def load(text="", *assignments, encoding="utf-8", **sources):
        (tmp_path / "zone.toml").write_bytes(text.encode(encoding))
        sources = Sources(file=tmp_path / "zone.toml", assignments=assignments, **sources)
        return load_config(sources, Registry([TrialPlugin()]))

    return load


def problems_of(load, *arguments, **sources):
    with pytest.raises(InputError) as caught:
        load(*arguments, **sources)
    return dict(problem.split(": ", 1) for problem in caught.value.problems)


def test_every_key_has_a_default(load, tmp_path):
    config = load()
    assert (config.strategy.name, str(config.broker)) == ("lookahead", "127.0.0.1:1883")
    assert config.store_path == tmp_path / "dispatch.db"


@pytest.mark.parametrize("path", sorted((ROOT / "config").glob("*.toml")), ids=lambda p: p.name)
def test_the_shipped_configs_are_valid(path):
    assert load_config(Sources(file=path)).rules.kitchens


def test_keys_whose_features_are_off_are_accepted(load):
    text = 'web.listen = "127.0.0.1:8080"\nlinks.vda5050.enabled = false\n[links.owntracks]'
    assert load(text).links == {}


def test_all_errors_are_listed_at_once(load):
    text = """
        timezone = "Europe/Helsinky"
        zoen = "x"
        mqtt.url = "http://user:secret@host"
        broker.listen = "0.0.0.0:1883"
        store.url = "dispatch.db"
        fleet = { capacity = 0, pickup_s = "long" }
        travel.speed_kph = 5
        planning = { fallback = "fifi", time_limit_s = nan }
        log.level = "loud"
        clock.origin = 12
        links.telex.enabled = true
        kitchens = [
            { id = "a", lat = 1 }, { id = "b", x = 0, y = 0 }, { id = "b", x = 1, y = 1 }, {},
        ]
        [strategy]
        name = "pipeline"
        router = "tps"
        assigner = { name = "matching", greed = 1 }
    """
    problems = problems_of(load, text, "oops")
    expected = {
        "--set oops": "key=value",
        "timezone": "did you mean 'Europe/Helsinki'",
        "zoen": "did you mean 'zone'",
        "mqtt.url": "mqtt://host",
        "broker.listen": "loopback",
        "store.url": "sqlite:///",
        "fleet.capacity": ">= 1",
        "fleet.pickup_s": "must be a number, not text",
        "travel.speed_kph": "did you mean 'speed_kmh'",
        "planning.fallback": "did you mean 'fifo'",
        "planning.time_limit_s": "number",
        "log.level": "debug, error, info, warning",
        "clock.origin": "years",
        "links.telex": "no link",
        "kitchens.0": "lat and lon",
        "kitchens.3.id": "required",
        "kitchens": "2 have the id 'b'",
        "strategy.router": "did you mean 'tsp'",
        "strategy.assigner.greed": "unknown key",
    }
    assert problems.keys() == expected.keys()
    for key, words in expected.items():
        assert words in problems[key]
    assert "secret" not in str(problems)


def test_flags_beat_the_environment_which_beats_the_file(load):
    environ = {
        "DISPATCH_FLEET__CAPACITY": "6",
        "DISPATCH_FLEET__PICKUP_S": "7",
        "DISPATCH_ZONE": "007",
    }
    text = "[fleet]\ncapacity = 5\npickup_s = 1\ndropoff_s = 2"
    config = load(text, "fleet.capacity=8", environ=environ | {"DISPATCH_DATA": "elsewhere"})
    fleet = config.rules.fleet
    assert (fleet.capacity, fleet.pickup_s, fleet.dropoff_s) == (8, 7, 2)
    assert config.settings.zone == "007"


def test_flags_reach_tables_lists_switches_and_parts(load):
    config = load(
        "[[kitchens]]\nid = 7\nx = 0\ny = 0",
        "kitchens.0.prep_s=300",
        "strategy.assigner.name=matching",
        'strategy.batcher={ name = "single" }',
        "strategy.return_to_kitchen=false",
        "strategy.name=pipeline",
        "travel.profiles.foot=4.5",
        "clock.origin=2026-05-01T12:00:00Z",
    )
    assert config.rules.kitchens["7"].prep_s == 300
    assert isinstance(config.strategy.strategy.options.assigner, MatchingAssigner)
    assert config.strategy.strategy.options.return_to_kitchen is False
    assert config.clock.origin == 1_777_636_800


def test_another_strategy_drops_the_options_of_the_file(load):
    text = '[strategy]\nname = "pipeline"\nassigner = "matching"\nreturn_to_kitchen = false'
    assert load(text, strategy="fifo").strategy.strategy.options.return_to_kitchen
    assert not load(text, strategy="pipeline").strategy.strategy.options.return_to_kitchen


def test_a_plugins_options_are_checked_and_its_paths_start_at_the_file(load, tmp_path):
    options = load('[strategy]\nname = "trial"\nmap = "maps/a.txt"').strategy.strategy
    assert options == TrialOptions(tmp_path / "maps/a.txt")
    problems = problems_of(load, '[strategy]\nname = "trial"\ndepth = 0')
    assert problems == {"strategy.map": "is required", "strategy.depth": "'depth' must be > 0: 0"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(load, encoding):
    assert load('zone = "töölö"\r\n', encoding=encoding).settings.zone == "töölö"


@pytest.mark.parametrize(
    ("text", "encoding", "words"),
    [
        ('\nzone = "töölö"', "cp1252", "line 2 is not UTF-8"),
        ("\nzone = ", "utf-8", "Invalid value"),
    ],
)
def test_an_unreadable_file_says_why(load, text, encoding, words):
    with pytest.raises(InputError, match=words):
        load(text, encoding=encoding)


@pytest.mark.parametrize("key", ["fleet", "kitchens", "links", "travel", "strategy", "mqtt"])
def test_a_number_in_place_of_a_table_is_an_error(load, key):
    assert "table" in problems_of(load, f"{key} = 3")[key]
    assert key in problems_of(load, f"{key} = 3", f"{key}.a.b=1")


def test_a_flag_can_change_the_default_kitchen(load):
    assert load("", "kitchens.0.prep_s=600").rules.kitchens["central"].prep_s == 600
