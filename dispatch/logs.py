"""Logs go to standard error: readable on a terminal, one JSON object a line otherwise."""

import logging
import sys
from typing import Any

import structlog
from structlog.typing import EventDict, Processor


def configure_logs(level: str = "info", style: str = "auto") -> None:
    renderers: list[Processor]
    if style == "text" or (style == "auto" and sys.stderr.isatty()):
        renderers = [
            structlog.processors.TimeStamper(fmt="%H:%M:%S", utc=False),
            _escape_controls,
            structlog.dev.ConsoleRenderer(
                colors=sys.stderr.isatty(),
                sort_keys=False,
                exception_formatter=structlog.dev.plain_traceback,
            ),
        ]
    else:
        renderers = [
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.processors.format_exc_info,
            structlog.processors.JSONRenderer(),
        ]
    structlog.configure(
        processors=[structlog.processors.add_log_level, *renderers],
        wrapper_class=structlog.make_filtering_bound_logger(getattr(logging, level.upper())),
        logger_factory=lambda *_: structlog.PrintLogger(sys.stderr),
    )


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that it cannot drive a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _escape_controls(_logger: Any, _method: str, entry: EventDict) -> EventDict:
    return {key: printable(v) if isinstance(v, str) else v for key, v in entry.items()}
