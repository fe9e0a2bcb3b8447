"""Config files as editors on Windows save them."""

import pytest

from dispatch.config.toml_file import read_toml
from dispatch.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "zone.toml").write_bytes(text.encode(encoding))
        return read_toml(tmp_path / "zone.toml")

    return read


@pytest.mark.parametrize(
    ("text", "encoding", "zone"),
    [
        ('# Кухня\r\nzone = "main"\r\n\x1a', "cp1251", "main"),
        ('# encoding: cp1251\r\nzone = "Кухня"', "cp1251", "Кухня"),
        ('# encoding: cp1251\r\nzone = "Кухня"', "utf-8", "Кухня"),
        ('zone = "töölö"', "utf-16-le", "töölö"),
    ],
)
def test_a_file_is_read_whenever_its_values_are_certain(read, text, encoding, zone):
    assert read(text, encoding) == {"zone": zone}


@pytest.mark.parametrize(
    ("text", "encoding", "words"),
    [
        ('zone = "töölö"', "cp1252", "# encoding: cp1252"),
        ('# encoding: ansi-ish\nzone = "töölö"', "cp1252", "unknown encoding"),
        ('\nfile = "C:\\maps\\town.pbf"\n', "utf-8", "single quotes"),
        ("speed_kmh = 18,5\n", "utf-8", "with a point"),
        (
            "zone = \N{LEFT DOUBLE QUOTATION MARK}main\N{RIGHT DOUBLE QUOTATION MARK}",
            "utf-8",
            "curly",
        ),
        ('zone\N{NO-BREAK SPACE}= "main"', "utf-8", "no-break"),
    ],
)
def test_an_error_names_what_the_editor_did(read, text, encoding, words):
    with pytest.raises(InputError, match=words):
        read(text, encoding)
