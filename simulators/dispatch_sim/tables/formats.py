"""Telling a file's format by its content, since its name may be anything."""

import re
from pathlib import Path

from dispatch.errors import InputError
from dispatch.text import NotUnicodeError, decode_text
from dispatch_sim.tables.delimited import delimited_grids
from dispatch_sim.tables.grid import Grid
from dispatch_sim.tables.records import json_grid
from dispatch_sim.tables.workbook import workbook_grids

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_JSON = re.compile(r'^\s*\{\s*"|\A\s*\[\s*[{\]]', re.MULTILINE)
_CODE_FENCE = re.compile(r"\A\s*?```\w*$|^```\s*\Z", re.MULTILINE)


def read_grids(path: Path, encoding: str | None, notes: list[str]) -> list[Grid]:
    try:
        data = path.read_bytes()
        if data.startswith(_ZIP):
            return workbook_grids(data)
        if data.startswith(_OLD_OFFICE):
            raise ValueError("it is an old or encrypted workbook; save it as plain xlsx or CSV")
        return _text_grids(_decoded(path, data, encoding, notes))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _decoded(path: Path, data: bytes, encoding: str | None, notes: list[str]) -> str:
    """No figure depends on a code page, so a likely guess at one is told, not refused."""
    try:
        return decode_text(data, encoding)
    except NotUnicodeError as error:
        if not error.may_be_western:
            raise ValueError(f"{error}, or give its code page, as in --encoding cp1251") from None
        notes.append(
            f"{path}, line {error.line}: it is not UTF-8, so it was read as Windows-1252; "
            "if names look wrong, give the code page, as in --encoding cp1250"
        )
        return error.as_western


def _text_grids(text: str) -> list[Grid]:
    text = _CODE_FENCE.sub("", text.replace("\0", ""))
    if not text.strip():
        raise ValueError("it is empty")
    opening = "\n".join(text.lstrip().split("\n", 2)[:2])
    return [json_grid(text)] if _JSON.search(opening) else delimited_grids(text)
