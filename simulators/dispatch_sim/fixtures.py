"""pytest fixtures, which any project gets by installing this one.

pytest imports this in every run, so the service itself is imported only when a fixture is used.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from dispatch_sim.rig.harness import Background, Broker, Daemon, Fleet


@pytest.fixture
def dispatch_settings() -> dict[str, Any]:
    """The tables of the daemon's config. Override this fixture to set them."""
    return {}


@pytest.fixture
def dispatch_broker(_dispatch_background: "Background", tmp_path: Path) -> "Broker":
    """A real MQTT broker on a free port of loopback."""
    from dispatch_sim.rig.harness import Broker

    return Broker(_dispatch_background, tmp_path / "dispatch-broker")


@pytest.fixture
def dispatch_daemon(
    _dispatch_background: "Background",
    dispatch_broker: "Broker",
    dispatch_settings: dict[str, Any],
    tmp_path: Path,
) -> "Daemon":
    """The daemon, online on that broker, with an empty journal."""
    from dispatch_sim.rig.harness import Daemon

    return Daemon(
        _dispatch_background, dispatch_broker, dispatch_settings, tmp_path / "dispatch.db"
    )


@pytest.fixture
def dispatch_fleet(_dispatch_background: "Background", dispatch_daemon: "Daemon") -> "Fleet":
    """Simulated vehicles for that daemon. There are none until `add` is called."""
    from dispatch_sim.rig.harness import Fleet

    return Fleet(_dispatch_background, dispatch_daemon)


@pytest.fixture
def _dispatch_background() -> Iterator["Background"]:
    from dispatch_sim.rig.harness import in_background

    with in_background() as background:
        yield background
