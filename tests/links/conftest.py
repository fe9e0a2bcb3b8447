import json
from functools import cache

import pytest
from jsonschema import Draft202012Validator

from tests.links.cab import Cab


@cache
def _validator(path):
    schema = json.loads(path.read_text())
    return Draft202012Validator(schema, format_checker=Draft202012Validator.FORMAT_CHECKER)


@pytest.fixture
def valid(data):
    """Reads a message, and holds it to the official schema. 2.0 is held to that of 2.1."""

    def check(topic, payload):
        message = json.loads(payload)
        folder = "3.0.0" if message["version"].startswith("3") else "2.1.0"
        _validator(data / "vda5050" / folder / f"{topic.split('/')[-1]}.schema").validate(message)
        edge_ids = [edge["edgeId"] for edge in message.get("edges", ())]
        assert len(set(edge_ids)) == len(edge_ids)
        return message

    return check


@pytest.fixture
def cab(bench, valid):
    """A robot that has joined the fleet, at the kitchen."""
    cab = Cab(bench, valid)
    cab.say()
    return cab


@pytest.fixture
def laden(cab):
    """It has picked up order A, and is 100 m along the way to its door."""
    cab.bench.place("A", (1000, 0))
    cab.accept(*cab.plan())
    cab.accept(*cab.drive("FINISHED"))
    cab.say(x=100)
    return cab
