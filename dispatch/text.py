"""Reading text as people's editors save it, and writing it so that a spreadsheet leaves it be."""

import codecs
import re
import unicodedata

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNMARKED_UTF16 = (
    (re.compile(rb"([^\0]\0){2}"), "utf-16-le"),
    (re.compile(rb"(\0[^\0]){2}"), "utf-16-be"),
)
_END_OF_FILE = "\x1a"
_FORMULA = re.compile(r"'*(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r])")
# Windows reads the five bytes that its western code page leaves out as control characters.
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


class NotUnicodeError(ValueError):
    """The bytes are in some code page, and do not say which."""

    def __init__(self, line: int, escaped: str) -> None:
        super().__init__(f"line {line} is not UTF-8 text; save it as UTF-8")
        self.line = line
        self.escaped = escaped
        """The text, with a lone surrogate for each byte that is not UTF-8."""

    @property
    def as_western(self) -> str:
        """The text, if the code page is Windows-1252."""
        return self.escaped.translate(_WESTERN)


def decode_text(data: bytes, code_page: str | None = None) -> str:
    """UTF-8 or the code page given, unless the bytes themselves say otherwise."""
    encoding = _evident_encoding(data) or code_page or "utf-8"
    try:
        return _tidied(data.decode(encoding))
    except UnicodeDecodeError as error:
        line = _tidied(data[: error.start].decode(encoding, "replace")).count("\n") + 1
    if encoding == "utf-8":
        raise NotUnicodeError(line, _tidied(data.decode(encoding, "surrogateescape")))
    raise ValueError(f"line {line} is not {encoding} text")


def folded(name: str) -> str:
    """A name's letters and digits, whatever their case, width and accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def inert(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_inert(text: str) -> str:
    """The inverse of `inert`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _evident_encoding(data: bytes) -> str | None:
    marked = (name for mark, name in _MARKS if data.startswith(mark))
    unmarked = (name for start, name in _UNMARKED_UTF16 if start.match(data))
    return next(marked, None) or next(unmarked, None)


def _tidied(text: str) -> str:
    """Without the marks that Windows tools put around text, and with one kind of line end."""
    bare = text.lstrip("\ufeff").rstrip(f"\0{_END_OF_FILE}")
    return bare.replace("\r\n", "\n").replace("\r", "\n")
