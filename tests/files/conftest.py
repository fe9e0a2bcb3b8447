import pytest

from dispatch.errors import InputError
from tests.support.order_files import load, write


@pytest.fixture
def read(tmp_path):
    """Gives the day in an order file with this content, and perhaps a roster's."""

    def read(content, *sets, roster=None, **options):
        roster = roster and write(tmp_path / "couriers.csv", roster)
        return load(write(tmp_path / "orders.csv", content), *sets, roster=roster, **options)[0]

    return read


@pytest.fixture
def refusal(read):
    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return refusal
