import pytest

from benchmarks.streets import OSRM
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from tests.support.needs import need
from tests.travel.maps import HOME


@pytest.fixture(autouse=True)
def _own_cache_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture
def configured(tmp_path):
    """Builds a travel model as a config file in the test's folder would."""

    def build(kitchen, **travel):
        file = tmp_path / "dispatch.toml"
        file.touch()
        tables = {"travel": travel, "kitchens": [{"id": "k", **kitchen}]}
        sources = Sources(file=file, imposed=tables, strategy="shelf", environ={})
        return load_config(sources).rules.travel

    return build


@pytest.fixture
def osm(configured, tmp_path):
    """Builds the `osm` model of an extract's text."""

    def build(text, **keys):
        (tmp_path / "map.osm").write_text(text)
        return configured(HOME, model="osm", file="map.osm", **keys)

    return build


@pytest.fixture(scope="session")
def _osrm_programs():
    need((OSRM / "bin/osrm-routed").exists(), "run .ci/install-osrm")
