"""Where the secrets behind couriers' and customers' links are kept."""

import os
from pathlib import Path
from typing import Protocol

from dispatch.errors import RunError


class Links(Protocol):
    name: str

    def read(self) -> bytes | None: ...

    def write(self, data: bytes) -> None:
        """Whole or not at all, and on disk when it returns."""


class LinksFile:
    """A file that is at no moment readable by others."""

    def __init__(self, path: Path) -> None:
        self.name = f"the links file {path}"
        self._path = path

    @classmethod
    def beside(cls, journal: Path) -> "LinksFile":
        return cls(Path(f"{journal}.links"))

    def read(self) -> bytes | None:
        try:
            if self._path.stat().st_mode & 0o077:  # A copy may have opened it to others.
                self._path.chmod(0o600)
            return self._path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise RunError(f"cannot read {self.name}: {error.strerror}") from None

    def write(self, data: bytes) -> None:
        draft = Path(f"{self._path}.new")
        try:
            draft.unlink(missing_ok=True)
            draft.touch(0o600, exist_ok=False)
            draft.write_bytes(data)
            put_in_place(draft, self._path)
        except OSError as error:
            raise RunError(f"cannot write {self.name}: {error.strerror}") from None


def put_in_place(draft: Path, path: Path) -> None:
    """Rename a file so that a power cut leaves either the old one or the whole new one."""
    _sync(draft)
    draft.replace(path)
    _sync(path.parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
