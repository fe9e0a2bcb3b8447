from dispatch.api import Alert
from dispatch.testing import Bench, kitchen
from tests.support.zones import Scripted, told

KITCHENS = [kitchen("near", max_open_orders=2), kitchen("far", (5000, 0), max_open_orders=1)]


def kitchen_of(bench, order, **fields):
    bench.place(order, (100, 0), **fields)
    return bench.order(order).kitchen


def test_a_full_kitchen_is_passed_over_until_it_has_room_or_all_are_full():
    bench = Bench(Scripted(), kitchens=KITCHENS)
    assert [kitchen_of(bench, order) for order in "ABCD"] == ["near", "near", "far", "near"]
    bench.cancel("C")
    assert kitchen_of(bench, "E") == "far"
    assert kitchen_of(bench, "F", kitchen="far") == "far"


def test_a_chooser_that_fails_loses_no_order():
    class Lost:
        def choose(self, *_):
            return "nowhere"

    bench = Bench(Scripted(), kitchens=KITCHENS, kitchen_chooser=Lost())
    assert kitchen_of(bench, "A") == "near"
    assert [alert.code for alert in told(bench.notices, Alert)] == ["kitchen_choice_failed"]
