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
# A spreadsheet that parts cells by semicolons or tabs would begin a new one within a text.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"[^\S\t\r\n]*[=+\-@\uff1d\uff0b\uff0d\uff20]"
# A short whole number shows as written. 007, 3/4 and a telephone number do not.
_CONVERTED = r"(?![1-9]\d{0,10}\Z)\d[\d .,:/%eE-]*\Z|[\t\r]"
_NEEDS_GUARD = re.compile(rf"{_CELL_START}(?='*{_FORMULA})|^(?='*(?:{_CONVERTED}))")
_GUARD = re.compile(rf"{_CELL_START}'(?='*{_FORMULA})|^'(?='*(?:{_CONVERTED}))")
_OTHER_SCRIPT = re.compile(r"[\udc80-\udcff][^\0-\x7f]{3}|[\udc81\udc83\udc8d\udc8f\udc90\udc9d]")
_SLIPS = {
    r"^\s*```": "remove the code fence (```) around it",
    "[\u201c\u201d\u201e\u2018\u2019]": "it has curly quotes where straight ones may belong",
    "[\u00a0\u202f\u3000]": "it has a no-break or wide space where a plain one may belong",
    "[\uff01-\uff5e\u2212]": "it has a full-width or typeset sign where a plain one may belong",
}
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
    def may_be_western(self) -> bool:
        """Accents come a few at a time, while other scripts fill whole words."""
        return not _OTHER_SCRIPT.search(self.escaped)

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


def slip_in(text: str) -> str:
    """The end of a syntax error's message, if copying or a word processor has left its mark."""
    return next((f"; {cause}" for mark, cause in _SLIPS.items() if re.search(mark, text)), "")


def folded(name: str) -> str:
    """A name's letters and digits, whatever their case, width and accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def inert(text: str) -> str:
    """The text, with an apostrophe before what a spreadsheet would run or convert."""
    return _NEEDS_GUARD.sub("'", text)


def from_inert(text: str) -> str:
    """The inverse of `inert`."""
    return _GUARD.sub("", text) if "'" in text else text


def _evident_encoding(data: bytes) -> str | None:
    marked = (name for mark, name in _MARKS if data.startswith(mark))
    unmarked = (name for start, name in _UNMARKED_UTF16 if start.match(data))
    return next(marked, None) or next(unmarked, None)


def _tidied(text: str) -> str:
    """Without the marks that Windows tools put around text, and with one kind of line end."""
    bare = text.lstrip("\ufeff").rstrip(f"\0{_END_OF_FILE}")
    return bare.replace("\r\n", "\n").replace("\r", "\n")
