import pytest

from dispatch.core import custody, orders
from dispatch.store.journal import Journal
from tests.storms.storm import run_seeds


def long(first):
    return pytest.param(range(first, first + 50), marks=pytest.mark.long)


@pytest.mark.parametrize("seeds", [range(10), *map(long, range(10, 260, 50))], ids=str)
def test_no_storm_loses_an_order_or_doubles_one(seeds):
    assert run_seeds(seeds).keys() == {"crashes", "clock jumps", "fallbacks"}


@pytest.mark.long
@pytest.mark.parametrize(
    ("owner", "name", "stand_in"),
    [
        (Journal, "_changes_since_checkpoint", lambda _: []),
        (custody, "_with_surprise", lambda _turn, _vehicle, stops, _order: stops),
        (orders, "_reuses_id", lambda *_: True),
    ],
)
def test_a_broken_rule_is_found_and_its_seed_named(monkeypatch, owner, name, stand_in):
    monkeypatch.setattr(owner, name, stand_in)
    with pytest.raises(AssertionError, match=r"python -m tests\.storms\.storm \d"):
        run_seeds(range(40))
