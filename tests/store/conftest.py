import pytest

from benchmarks.postgres import Postgres, programs
from tests.support.needs import need


@pytest.fixture(scope="session")
def postgres():
    need(programs(), "install postgresql")
    with Postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.long)])
def url(request, tmp_path):
    """Of an empty store, of each kind in turn."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/odd name?#%/zone.db"
    return request.getfixturevalue("postgres").new_database()
