import json
import subprocess
import sys

from dispatch.api import Factory, NoOptions, hookimpl
from dispatch.plugins.registry import PluginKind, Registry
from tests.support.commands import ROOT, dispatch, install_plugin


def test_a_plugin_cannot_take_a_built_in_name():
    class Impostor:
        @hookimpl
        def dispatch_strategies(self):
            yield Factory("shelf", NoOptions, lambda _: None)

    registry = Registry([Impostor()])
    assert registry.factories[PluginKind.STRATEGY]["shelf"].options is not NoOptions
    assert "'shelf'" in registry.problems[0]
    assert not Registry().problems


def test_an_observer_that_fails_costs_the_others_nothing():
    seen = []

    class Broken:
        @hookimpl
        def dispatch_observe(self, event, notices):
            raise RuntimeError

    class Sound:
        @hookimpl
        def dispatch_observe(self, event):
            seen.append(event)

    Registry([Broken(), Sound(), Broken()]).observe("event", [])
    assert seen == ["event"]


def test_a_plugin_that_cannot_be_imported_is_a_warning(tmp_path):
    result = dispatch("check", env=install_plugin(tmp_path, "import not_there"))
    assert "plugin trial could not be loaded" in result.stderr


def test_the_example_installed_with_pip_is_chosen_by_one_line(tmp_path):
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
    ]
    subprocess.run([*pip, "--target", tmp_path / "site", ROOT / "plugins/example"], check=True)
    config = tmp_path / "dispatch.toml"
    config.write_text((ROOT / "config/dispatch.toml").read_text().replace('"lookahead"', '"pairs"'))

    env = {"PYTHONPATH": str(tmp_path / "site")}
    result = dispatch("simulate", "town", "--config", config, "--json", env=env)
    summary = json.loads(result.stdout)
    assert (summary["strategy"], summary["delivered"]) == ("pairs", 80)
    assert "warning" not in result.stderr
