import json
import subprocess
import sys

import pytest

from dispatch.logs import configure_logs
from dispatch_sim import progress
from tests.support.commands import dispatch


def test_check_lists_every_error_and_exits_with_2(tmp_path):
    (tmp_path / "bad.toml").write_text('zoen = "x"\n[fleet]\ncapacity = 0')
    result = dispatch("check", "--config", tmp_path / "bad.toml", code=2)
    assert (len(result.stderr.splitlines()), result.stdout) == (2, "")


def test_strategies_lists_plugins_with_their_options():
    listing = json.loads(dispatch("strategies", "--json").stdout)
    assert listing["strategies"]["pipeline"]["options"]["assigner"] == "nearest"
    assert {"nearest", "matching"} <= listing["assigners"].keys()
    assert "speed_kmh = 18" in dispatch("strategies").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "--config", "absent.toml"], "No such file"),
        (["run", "--config", "."], "directory"),
        (["status"], "no journal"),
        (["simulate", "absent"], "no such file or folder"),
        (["simulate", "."], "it has no orders.csv"),
        (["simulate", "town", "--strategy", "shlef"], "did you mean 'shelf'"),
        (["simulate", "town", "--solution", "/dev/null/x"], "cannot be a folder"),
        (["simulate", "town", "--orders", "0"], "--orders"),
    ],
)
def test_a_users_error_is_one_clear_message(tmp_path, arguments, words):
    assert words in dispatch(*arguments, cwd=tmp_path, code=2).stderr


def test_starting_up_imports_nothing_heavy():
    script = "import sys, dispatch.cli.app as app; app.Registry(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "scipy", "networkx", "numba", "aiomqtt"} & set(modules)


@pytest.mark.parametrize("on_terminal", [True, False])
def test_logs_are_text_on_a_terminal_and_json_elsewhere(capsys, monkeypatch, on_terminal):
    import structlog

    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    configure_logs()
    structlog.get_logger().info("order accepted", order="A\n\x1b[2J")
    structlog.reset_defaults()
    (line,) = capsys.readouterr().err.splitlines()
    assert "\x1b[2J" not in line
    assert "order accepted" in line
    assert line.startswith("{") is not on_terminal


def test_only_a_long_run_shows_progress(capsys, monkeypatch):
    now = [0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    with progress.progress(10) as report:
        for now[0] in range(10):
            report(now[0])
    assert capsys.readouterr().err == "2 of 10 orders finished\n7 of 10 orders finished\n"
