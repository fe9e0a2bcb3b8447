"""Reading a TOML file as editors save it, or saying what the editor did to it."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from dispatch.errors import InputError
from dispatch.text import NotUnicodeError, decode_text, slip_in

_DECLARED = re.compile(rb"\s*#.*?coding[:=] *([-\w.]+)")
_LINE = re.compile(r"at line (\d+)")
_WINDOWS_PATH = re.compile(r'= *"[^"]*\\')
_DECIMAL_COMMA = re.compile(r"= *-?\d+,\d+ *(#|$)")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        text = _decoded(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"{path}: {error}") from None
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}{_cause(text, error)}") from None


def _decoded(data: bytes) -> str:
    """A code page matters only if a value is written in it: comments may be in any."""
    try:
        return decode_text(data)
    except NotUnicodeError as error:
        if declared := _DECLARED.match(data):
            return decode_text(data, declared[1].decode())
        with suppress(ValueError, RecursionError):
            if repr(tomllib.loads(error.escaped)) == repr(tomllib.loads(error.as_western)):
                return error.as_western
        raise ValueError(
            f"{error}, or name its code page on the first line, as in `# encoding: cp1252`"
        ) from None


def _cause(text: str, error: Exception) -> str:
    lines = text.split("\n")
    line = lines[int(place[1]) - 1] if (place := _LINE.search(str(error))) else lines[-1]
    if _WINDOWS_PATH.search(line):
        return "; put a path with backslashes in 'single quotes'"
    if _DECIMAL_COMMA.search(line):
        return "; write decimals with a point"
    return slip_in(line)
