import math
import random

import numpy as np

from dispatch.testing import point
from dispatch.travel.recent import Recent
from dispatch.travel.table import COST, Table, gaps


def truth(origins, ends):
    return np.array([[(1000 * a.x + b.x, 0) for b in ends] for a in origins], float)


def test_a_full_table_forgets_places_but_never_confuses_them():
    rng, table, places = random.Random(0), Table(70), [point(x, 0) for x in range(120)]
    for _ in range(60):
        origins, ends = (rng.choices(places, k=rng.randint(1, 90)) for _ in range(2))
        cells = table.read(origins, ends)
        for gap in gaps(origins, ends, cells):
            cells[gap.index] = truth(gap.origins, gap.ends)
            table.write(gap.origins, gap.ends, cells[gap.index])
        assert np.array_equal(cells, truth(origins, ends))
    assert 0 < np.isfinite(table.read(places, places)[..., COST]).sum() <= 70 * 70


def test_a_stream_of_positions_leaves_the_places_in_use():
    table, kitchen, door = Table(4), point(0, 0), point(1, 0)
    table.write([kitchen], [door], truth([kitchen], [door]))
    for x in range(2, 20):
        table.write([point(x, 0)], [door], truth([point(x, 0)], [door]))
        assert table.cell(kitchen, door, COST) == 1
    assert math.isnan(table.cell(point(2, 0), door, COST))


def test_a_new_place_costs_one_row_and_one_column():
    table, places = Table(), [point(x, 0) for x in range(10)]
    table.write(places[:-1], places[:-1], truth(places[:-1], places[:-1]))
    found = gaps(places, places, table.read(places, places))
    assert [(len(gap.origins), len(gap.ends)) for gap in found] == [(1, 10), (9, 1)]


def test_what_was_used_longest_ago_makes_room():
    recent = Recent(6, weigh=len)
    for key in "abca":
        recent.put(key, key * 2)
    recent.get("b")
    recent.put("d", "dd")
    assert [recent.get(key) for key in "abcd"] == ["aa", "bb", None, "dd"]
