"""Keys that may be read from a file, so that a config need hold no secret."""

from pathlib import Path

from dispatch.config.sources import Table
from dispatch.text import decode_text

_SECRET_KEYS = {"mqtt": ("url", "password"), "store": ("url",), "web": ("secret",)}


def read_secret_files(raw: Table, folder: Path) -> list[str]:
    """Set each `KEY` from its `KEY_file`, and return what went wrong."""
    places = [(name, raw.get(name), key) for name, keys in _SECRET_KEYS.items() for key in keys]
    if isinstance(broker := raw.get("broker"), dict) and isinstance(broker.get("users"), list):
        places += [
            (f"broker.users.{n}", each, "password") for n, each in enumerate(broker["users"])
        ]
    problems = []
    for path, table, key in places:
        if isinstance(table, dict) and f"{key}_file" in table:
            try:
                table[key] = _secret_in(folder / str(table.pop(f"{key}_file")))
            except ValueError as error:
                problems.append(f"{path}.{key}_file: {error}")
    return problems


def _secret_in(path: Path) -> str:
    try:
        return decode_text(path.read_bytes()).strip()
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror}") from None
    except ValueError:
        raise ValueError(f"{path} is not text") from None
