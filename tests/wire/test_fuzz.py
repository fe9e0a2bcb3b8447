"""Whatever arrives is answered or carried out, and can be stored and told."""

import json
from datetime import UTC

from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.api import Rejection
from dispatch.store.codec import dump, storable
from dispatch.testing import START, Bench, strategy
from dispatch.wire.decode import Decoder
from dispatch.wire.encode import encode
from dispatch.wire.inbound import PAYLOAD_FIELDS, TYPES
from dispatch.wire.topics import Topics
from tests.support.zones import assign_pair

TOPICS = Topics("main")
TOPIC_OF = {
    "orders": TOPICS.orders,
    "control": TOPICS.control,
    "vehicles": TOPICS.vehicle("ana", "events"),
}
SHELF = strategy("shelf")
SOUND = {"id": "A", "order": "A", "vehicle": "ana", "stop": "s1", "revision": 1}
SOUND["location"] = {"x": 5, "y": 5}

scalars = st.one_of(
    st.none() | st.booleans() | st.integers() | st.floats(),
    st.text(st.characters(), max_size=8),
    st.sampled_from(["A", "s2", "s" + "9" * 99, "central", START, 1e308, "2026-02-30T25:00"]),
)
keys = st.sampled_from(["x", "y", "lat", "lon", "node", ""])
values = st.recursive(scalars, lambda v: st.lists(v) | st.dictionaries(keys, v), max_leaves=4)


@st.composite
def messages(draw):
    """A sound message with a few of its fields spoilt."""
    source = draw(st.sampled_from(sorted(TYPES)))
    name, cls = draw(st.sampled_from(sorted(TYPES[source].items())))
    fields = {key: value for key, value in SOUND.items() if key in PAYLOAD_FIELDS[cls]}
    fields |= draw(st.dictionaries(st.sampled_from(PAYLOAD_FIELDS[cls]), values, max_size=2))
    return TOPIC_OF[source], json.dumps({"type": name} | fields).encode()


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(messages() | st.tuples(st.sampled_from(sorted(TOPIC_OF.values())), st.binary(max_size=40)))
def test_no_message_gets_past_the_decoder_that_the_zone_cannot_bear(message):
    bench = Bench(SHELF)
    assign_pair(bench)
    item = Decoder(TOPICS, UTC).decode(*message, bench.now)
    if isinstance(item, Rejection):
        assert item.code
        assert item.text
        bench.notices.append(item)
    else:
        assert storable(item) == item
        bench.send(item)
        bench.plan()
    assert dump([row.value for row in bench._zone.state.rows()])
    assert all(each.topic for notice in bench.notices for each in encode(TOPICS, notice))
