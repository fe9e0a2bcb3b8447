"""Gathering a config's raw tables: the file, then the environment, then the flags."""

import os
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any, TypeAlias

from attrs import field, frozen

from dispatch.config.settings import DEFAULT_KITCHEN, DEFAULT_STRATEGY, DEFAULT_TRAVEL_MODEL
from dispatch.config.toml_file import read_toml

Table: TypeAlias = dict[str, Any]

_ENV_PREFIX = "DISPATCH_"
_TOP_LEVEL_KEYS = ("zone", "timezone", "kitchens")
# The tables whose other keys belong to the plugin that one key names.
_SELECTORS = {"strategy": ("name", DEFAULT_STRATEGY), "travel": ("model", DEFAULT_TRAVEL_MODEL)}


class Unquoted(str):
    """A value from a flag or a variable: text, a number or a switch, as its key requires."""

    __slots__ = ()

    def guess(self) -> object:
        """The value for a key of unknown type."""
        try:
            return tomllib.loads(f"value = {self}")["value"]
        except tomllib.TOMLDecodeError:
            return str(self)


@frozen(kw_only=True)
class Sources:
    """Where a config comes from. Each field overrides those before it."""

    defaults: Table = field(factory=dict)
    file: Path | None = None
    imposed: Table = field(factory=dict)
    """The rules that a simulated day brings with it."""
    environ: Mapping[str, str] = field(factory=lambda: os.environ, repr=False)
    strategy: str | None = None
    assignments: Sequence[str] = ()
    final: Table = field(factory=dict)
    """Whole tables that replace whatever the others set."""

    @property
    def folder(self) -> Path:
        """Where relative paths start."""
        return self.file.absolute().parent if self.file else Path.cwd()

    def read(self, problems: list[str]) -> Table:
        table = deepcopy({"kitchens": [DEFAULT_KITCHEN]} | self.defaults)
        _merge(table, read_toml(self.file) if self.file else {})
        _merge(table, deepcopy(self.imposed))
        _override(table, _from_environment(self.environ), problems)
        chosen = [] if self.strategy is None else [f"strategy.name={self.strategy}"]
        _override(table, _from_flags([*chosen, *self.assignments], problems), problems)
        return table | deepcopy(self.final)


def _merge(table: Table, layer: Table) -> None:
    for key, value in layer.items():
        if isinstance(value, dict) and isinstance(table.get(key), dict):
            for inner, item in value.items():
                _drop_options_of_another(table, [key, inner], item)
            _merge(table[key], value)
        else:
            table[key] = value


def _from_environment(environ: Mapping[str, str]) -> Iterator[tuple[list[str], str]]:
    for name in sorted(environ):
        key = name.removeprefix(_ENV_PREFIX).lower()
        if name.startswith(_ENV_PREFIX) and ("__" in key or key in _TOP_LEVEL_KEYS):
            yield key.split("__"), environ[name]


def _from_flags(flags: Sequence[str], problems: list[str]) -> Iterator[tuple[list[str], str]]:
    for flag in flags:
        key, equals, text = flag.partition("=")
        if equals and key.strip():
            yield key.strip().split("."), text.strip()
        else:
            problems.append(f"--set {flag}: write it as key=value, such as fleet.capacity=3")


def _override(table: Table, pairs: Iterator[tuple[list[str], str]], problems: list[str]) -> None:
    values = [(path, _value_of(text)) for path, text in pairs]
    for path, value in values:
        _drop_options_of_another(table, path, value)
    for path, value in values:
        try:
            _put(table, path, value)
        except (TypeError, ValueError, IndexError):
            problems.append(f"{'.'.join(path)}: there is no such table to set a key in")


def _drop_options_of_another(table: Table, path: Sequence[str], value: object) -> None:
    key, default = _SELECTORS.get(path[0], (None, None))
    section = table.get(path[0])
    if list(path[1:]) == [key] and isinstance(section, dict) and section.get(key, default) != value:
        section.clear()


def _put(table: Any, path: Sequence[str], value: object) -> None:
    """A number in the path counts into a list, as in kitchens.0.prep_s."""
    key = int(path[0]) if isinstance(table, list) else path[0]
    if len(path) == 1:
        table[key] = value
        return
    if isinstance(table, dict):
        table.setdefault(key, {})
    _put(table[key], path[1:], value)


def _value_of(text: str) -> object:
    return Unquoted(text).guess() if text.startswith(("[", "{", '"', "'")) else Unquoted(text)
