"""Checking raw tables against attrs classes, noting every problem instead of the first."""

import math
import typing
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import attrs
import msgspec

from dispatch.config.sources import Unquoted
from dispatch.plugins.parts import Assigner, Batcher, Router
from dispatch.plugins.registry import PluginKind, Registry
from dispatch.spelling import suggestion
from dispatch.type_errors import explain

T = TypeVar("T")

PART_KINDS: dict[object, PluginKind] = {
    Batcher: PluginKind.BATCHER,
    Router: PluginKind.ROUTER,
    Assigner: PluginKind.ASSIGNER,
}
_BAD: Any = object()


@attrs.frozen
class Built:
    """What a plugin's factory made, and from which options."""

    name: str
    options: object
    product: Any


@attrs.define
class Reader:
    registry: Registry
    folder: Path
    problems: list[str] = attrs.field(factory=list)

    def table(self, cls: type[T], raw: object, path: str, also: tuple[str, ...] = ()) -> T | None:
        """Read a table that may hold the keys `also` too.

        A bad value gives way to its default, so that later checks can still be made.
        """
        if not isinstance(raw, dict):
            self.note(path, "must be a table")
            return None
        fields = {each.alias: each for each in attrs.fields(typing.cast(Any, cls)) if each.init}
        for key in (key for key in raw if key not in (*fields, *also)):
            self.note(_join(path, key), f"unknown key{suggestion(key, [*fields, *also])}")
        hints = typing.get_type_hints(cls, include_extras=True)
        values = {
            key: self._field(each, hints.get(each.name, Any), raw, _join(path, key))
            for key, each in fields.items()
            if key in raw or each.default is attrs.NOTHING
        }
        bad = [key for key, value in values.items() if value is _BAD]
        try:
            return cls(**{key: value for key, value in values.items() if key not in bad})
        except (TypeError, ValueError) as error:
            if not bad:
                self.note(path, str(error))
            return None

    def plugin(
        self, kind: PluginKind, raw: object, path: str, default: str, selector: str = "name"
    ) -> Built | None:
        """Build the plugin that a table names. A bare name stands for a table of it alone."""
        table = {selector: raw} if isinstance(raw, str) else raw
        if not isinstance(table, dict):
            self.note(path, f'must be a table, such as {{ {selector} = "{default}" }}')
            return None
        name = str(table.get(selector, default))
        where = _join(path, selector) if table is raw and selector in table else path
        return self.build(kind, name, table, path, also=selector, name_path=where)

    def build(
        self, kind: PluginKind, name: str, raw: object, path: str, *, also: str, name_path: str
    ) -> Built | None:
        factories = self.registry.factories[kind]
        if name not in factories:
            self.note(
                name_path, f"no {kind.label} {name!r} is installed{suggestion(name, factories)}"
            )
            return None
        known_problems = len(self.problems)
        try:
            options = self.table(factories[name].options, raw, path, (also,))
            if len(self.problems) > known_problems:
                return None
            return Built(name, options, factories[name].build(options))
        except Exception as error:
            self.note(path, f"{kind.label} {name!r} could not be set up: {error}")
            return None

    def value(self, hint: Any, raw: object, path: str) -> Any:
        if attrs.has(hint):
            return self.table(hint, raw, path) or _BAD
        arguments = typing.get_args(hint)
        if typing.get_origin(hint) is tuple and attrs.has(arguments[0]):
            return self._tables(arguments[0], raw, path)
        try:
            return self._scalar(hint, raw)
        except msgspec.ValidationError as error:
            inner, cause = explain(error, hint)
            self.note(_join(path, inner), cause)
            return _BAD

    def note(self, path: str, problem: str) -> None:
        self.problems.append(f"{path}: {problem}" if path else problem)

    def _field(self, field: "attrs.Attribute[Any]", hint: Any, table: Any, path: str) -> Any:
        if hint in PART_KINDS:
            raw = table.get(field.alias, {})
            built = self.plugin(PART_KINDS[hint], raw, path, field.metadata.get("part", ""))
            return built.product if built else _BAD
        if field.alias not in table:
            self.note(path, "is required")
            return _BAD
        value = self.value(hint, table[field.alias], path)
        if value is not _BAD and field.validator is not None:
            try:
                # A validator that looks at other fields gets its turn when the class is made.
                with suppress(AttributeError):
                    field.validator(None, field, value)
            except (TypeError, ValueError) as error:
                self.note(path, str(error.args[0] if error.args else error))
                return _BAD
        return value

    def _tables(self, cls: type[T], raw: object, path: str) -> Any:
        if not isinstance(raw, list):
            self.note(path, f"must be a list of tables, each headed [[{path}]]")
            return _BAD
        tables = [self.table(cls, item, f"{path}.{index}") for index, item in enumerate(raw)]
        return tuple(filter(None, tables)) or (_BAD if raw else ())

    def _scalar(self, hint: Any, raw: object) -> Any:
        try:
            value = self._convert(hint, _unmarked(raw), strict=not _is_unquoted(raw))
        except msgspec.ValidationError as error:
            if type(raw) is not int or not str(error).startswith("Expected `str"):
                raise
            value = self._convert(hint, str(raw), strict=True)  # An id may be a number.
        if isinstance(value, float) and not math.isfinite(value):
            raise msgspec.ValidationError("must be a finite number")
        return value

    def _convert(self, hint: Any, raw: object, *, strict: bool) -> Any:
        return msgspec.convert(raw, hint, strict=strict, dec_hook=self._path)

    def _path(self, hint: type, raw: object) -> Path:
        if hint is not Path or not isinstance(raw, str):
            raise TypeError(f"must be a {hint.__name__.lower()}")
        return self.folder / raw


def _join(path: str, key: str) -> str:
    return ".".join(filter(None, (path, key)))


def _is_unquoted(raw: object) -> bool:
    if isinstance(raw, dict):
        return any(map(_is_unquoted, raw.values()))
    return isinstance(raw, Unquoted)


def _unmarked(raw: object) -> object:
    if isinstance(raw, dict):
        return {key: _unmarked(value) for key, value in raw.items()}
    return str(raw) if isinstance(raw, Unquoted) else raw
