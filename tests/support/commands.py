import os
import subprocess
import sys
from pathlib import Path

import typer
from typer.testing import CliRunner

ROOT = Path(__file__).parents[2]
DISPATCH = (sys.executable, "-m", "dispatch")


def dispatch(*arguments, cwd=None, env=None, code=0):
    result = subprocess.run(
        [*DISPATCH, *map(str, arguments)],
        capture_output=True,
        text=True,
        cwd=cwd,
        env=os.environ | (env or {}),
        timeout=120,
    )
    assert result.returncode == code, result.stderr
    assert "Traceback" not in result.stderr
    return result


def in_process(command, *arguments):
    """Run one command's function, for tests that would spend their time starting Python."""
    app = typer.Typer()
    app.command()(command)
    result = CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def install_plugin(folder, source):
    """Lay out a plugin as pip would, and give the environment in which it is found."""
    (folder / "trial-1.dist-info").mkdir(parents=True)
    (folder / "trial-1.dist-info/METADATA").write_text("Name: trial\nVersion: 1\n")
    (folder / "trial-1.dist-info/entry_points.txt").write_text("[dispatch]\ntrial = trial\n")
    (folder / "trial.py").write_text(source)
    return {"PYTHONPATH": str(folder)}
