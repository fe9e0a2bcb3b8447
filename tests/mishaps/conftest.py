import pytest

from tests.support.evening import Evening, at


@pytest.fixture(params=["lookahead", "shelf"])
def open_with(request):
    """Each mishap is met under the default strategy and under the fallback."""
    return lambda **settings: Evening(strategy={"name": request.param}, **settings)


@pytest.fixture
def evening(open_with):
    return open_with()


@pytest.fixture
def pair(evening):
    """Ana, at the kitchen, is to pick up A and B."""
    evening.place("A", at(1000))
    evening.place("B", at(1200))
    evening.online("ana")
    assert evening.stops("ana") == ["pickup A B", "dropoff A", "dropoff B"]
    return evening
