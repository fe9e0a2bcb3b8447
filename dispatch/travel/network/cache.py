"""Keeping built maps on disk as plain arrays. It is only ever a short cut."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import structlog

from dispatch.travel.network.arcs import Array

log = structlog.get_logger()

Arrays: TypeAlias = dict[str, Array]

_MAPS_KEPT = 8
_PREFIX = "dispatch-map-"


def cached(
    sources: Sequence[Path], folder: Path | None, build: Callable[[], Arrays], terms: str = ""
) -> Arrays:
    """What `build` makes of the source files, on the given terms."""
    name = f"{_PREFIX}{_digest(sources, terms)}.npz"
    try:
        path = (folder or _users_folder()) / name
    except RuntimeError:  # This user has no home.
        return build()
    # A damaged archive fails its checksums or its parsing, with errors of many kinds.
    with suppress(Exception), path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        arrays = dict(stored)
        if arrays.pop("contents").tolist() == [name, *arrays]:
            return arrays
    arrays = build()
    try:
        _store(path, arrays | {"contents": np.array([name, *arrays])})
    except OSError as error:
        log.warning("the built map cannot be kept", folder=str(path.parent), cause=error.strerror)
    return arrays


def _users_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "restaurant-dispatch"


def _digest(sources: Sequence[Path], terms: str) -> str:
    """The code that builds maps counts as a source, so that an upgrade builds them anew."""
    digest = hashlib.sha256(terms.encode())
    for path in [*sources, *sorted(Path(__file__).parents[1].rglob("*.py"))]:
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:32]


def _store(path: Path, arrays: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        whole = Path(scratch, path.name)
        np.savez(whole, **arrays)
        whole.replace(path)
    with suppress(FileNotFoundError):  # Another process is tidying too.
        by_age = sorted(path.parent.glob(f"{_PREFIX}*.npz"), key=lambda each: each.stat().st_mtime)
        for old in by_age[:-_MAPS_KEPT]:
            old.unlink()
