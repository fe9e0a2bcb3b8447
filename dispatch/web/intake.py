"""From a request's body to the zone's answer, by way of the decoder that MQTT uses."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import TypeVar

import msgspec
from aiohttp import web
from attrs import evolve

from dispatch.model.events import Input
from dispatch.model.notices import Rejection
from dispatch.model.quantities import JsonObject
from dispatch.type_errors import explain
from dispatch.web.backend import Answer, Backend
from dispatch.web.responses import ProblemError, in_time
from dispatch.wire.decode import Decoder
from dispatch.wire.payload import UnreadableError, parse_payload
from dispatch.wire.topics import Topics

T = TypeVar("T")


class Intake:
    def __init__(self, backend: Backend) -> None:
        self.topics = Topics(backend.config.settings.zone)
        self._backend = backend
        self._decoder = Decoder(
            self.topics, backend.config.timezone, lambda: backend.config.rules.travel
        )
        self._clock = backend.config.clock

    async def decode(self, request: web.Request, topic: str, **implied: str) -> Input | Rejection:
        """Read the body as a message on `topic`. `implied` are the fields that the path gives."""
        body = await _body(request) or b"{}"
        try:
            message, warnings = parse_payload(body)
            payload = _completed(message, implied)
        except (UnreadableError, RecursionError):
            payload, warnings = body, []  # The decoder will say what is wrong with it.
        item = self._decoder.decode(topic, payload, self._clock.now())
        if isinstance(item, Rejection):
            return item
        return evolve(item, warnings=(*warnings, *item.warnings))

    async def carry_out(self, item: Input | Rejection) -> Answer:
        """Returns once it is on disk, or raises the zone's refusal."""
        answer = await in_time(self._backend.ask(item))
        if rejection := answer.first(Rejection):
            raise ProblemError.of(rejection)
        return answer


async def read_as(request: web.Request, shape: type[T]) -> T:
    """For a body that is no message of the zone's."""
    try:
        return msgspec.json.decode(await _body(request), type=shape)
    except msgspec.ValidationError as error:
        field, cause = explain(error)
        text = f"{field or 'the body'} {cause}"
        raise ProblemError(HTTPStatus.UNPROCESSABLE_ENTITY, "invalid", text, field) from None
    except (ValueError, RecursionError):
        raise ProblemError(HTTPStatus.BAD_REQUEST, "malformed", "the body is not JSON") from None


async def _body(request: web.Request) -> bytes:
    """No form and no plain request of another site's can claim to be JSON."""
    if request.body_exists and request.content_type != "application/json":
        text = "send the body with `Content-Type: application/json`"
        raise ProblemError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "malformed", text)
    try:
        return await in_time(request.read())
    except (ConnectionError, web.RequestPayloadError):
        raise ProblemError(HTTPStatus.BAD_REQUEST, "malformed", "the body was cut short") from None


def _completed(message: JsonObject, implied: Mapping[str, str]) -> bytes:
    for name, value in implied.items():
        if message.get(name) is not None and str(message[name]) != value:
            text = f"{name} is {value!r} at this path; leave it out of the body"
            raise ProblemError(HTTPStatus.UNPROCESSABLE_ENTITY, "invalid", text, name)
    return msgspec.json.encode({**message, **implied})
