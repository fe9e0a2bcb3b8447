"""Which runs a comparison is made of."""

import os
import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import attrs

from dispatch.config.load import Config, load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.history.day import History
from dispatch.plugins.registry import PluginKind, Registry
from dispatch_sim.days.day import Day
from dispatch_sim.days.load import DaySize, load_day
from dispatch_sim.days.reading import Reading
from dispatch_sim.days.replay import history_in, is_journal

ACTUAL = "(actual)"
"""In place of a strategy's name: what really happened on a journal's day."""

_USUAL_RIVALS = ("shelf", "fifo")
_RANGE = re.compile(r"(\d{1,6})\.\.(\d{1,6})", re.ASCII)
_SIZES = tuple(attrs.fields_dict(DaySize))


@attrs.frozen(kw_only=True)
class Case:
    source: str
    strategy: str
    setting: str
    """The swept key and its value here, as `key=value`, or empty."""
    seed: int
    sources: Sources
    size: DaySize
    reading: Reading
    history: History | None
    """A journal is read once, so that all its cases have the same day while a daemon adds to it."""

    @property
    def label(self) -> str:
        return f"{self.strategy} {self.setting}".strip()

    def load(self) -> tuple[Day, Config]:
        return load_day(
            self.history or self.source, self.sources, self.seed, self.size, self.reading
        )


@attrs.frozen(kw_only=True)
class Comparison:
    inputs: Sequence[str]
    strategies: Sequence[str]
    seeds: Sequence[int]
    sweep: str | None
    config: Path | None
    assignments: Sequence[str]
    size: DaySize
    reading: Reading

    def cases(self) -> list[Case]:
        registry = Registry()
        options = {name: _option_names(registry, name) for name in self._strategy_names(registry)}
        cases = []
        for source in dict.fromkeys(self.inputs):
            actual = self._as_it_was(source)
            cases += [actual] if actual.history else []
            for name, setting, seed in product(options, self._settings(), self.seeds):
                cases.append(attrs.evolve(self._varied(actual, name, setting, options), seed=seed))
        return list({(case.source, case.label, case.seed): case for case in cases}.values())

    def _as_it_was(self, source: str) -> Case:
        flags = [flag for flag in self.assignments if not flag.strip().startswith("strategy.")]
        sources = Sources(file=self.config, environ=dict(os.environ), assignments=flags)
        path = Path(source)
        return Case(
            source=source,
            strategy=ACTUAL,
            setting="",
            seed=self.seeds[0],
            sources=sources,
            size=DaySize(),
            reading=attrs.evolve(self.reading, roster=None),
            history=history_in(path, sources, self.reading) if is_journal(path) else None,
        )

    def _varied(self, case: Case, name: str, setting: str, options: dict[str, set[str]]) -> Case:
        key, _, value = setting.partition("=")
        flags = [*self.assignments, *([setting] if setting and key not in _SIZES else [])]
        flags = [flag for flag in flags if _concerns(flag, name, options)]
        return attrs.evolve(
            case,
            strategy=name,
            setting=setting if key in _SIZES or setting in flags else "",
            sources=attrs.evolve(case.sources, strategy=name, assignments=flags),
            size=attrs.evolve(self.size, **{key: int(value)}) if key in _SIZES else self.size,
            reading=self.reading,
        )

    def _strategy_names(self, registry: Registry) -> list[str]:
        names = [name.strip() for names in self.strategies for name in names.split(",")]
        if not names:
            configured = load_config(Sources(file=self.config), registry).strategy.name
            names = [configured] if self.sweep else [configured, *_USUAL_RIVALS]
        return list(dict.fromkeys(names))

    def _settings(self) -> list[str]:
        if self.sweep is None:
            return [""]
        key, _, text = (part.strip() for part in self.sweep.partition("="))
        values = [value.strip() for value in text.split(",")]
        if span := _RANGE.fullmatch(text):
            values = [str(value) for value in range(int(span[1]), int(span[2]) + 1)]
        if not (key and values and all(values)):
            raise InputError(
                f"--sweep {self.sweep}: write it as vehicles=3..6 or fleet.capacity=2,4"
            )
        if key in _SIZES and not all(v.isascii() and v.isdigit() and int(v) > 0 for v in values):
            raise InputError(f"--sweep {self.sweep}: {key} must be whole numbers from 1")
        if key == "strategy.name":
            raise InputError("--sweep strategy.name: name the strategies with --strategy instead")
        return [f"{key}={value}" for value in values]


def _option_names(registry: Registry, strategy: str) -> set[str]:
    factory = registry.factories[PluginKind.STRATEGY].get(strategy)
    return {field.alias for field in attrs.fields(factory.options)} if factory else set()


def _concerns(flag: str, strategy: str, options: dict[str, set[str]]) -> bool:
    """A strategy's option goes to those that have it. If none does, all get it, and say so."""
    path = flag.partition("=")[0].strip().split(".")
    if path[0] != "strategy" or len(path) < 2:
        return True
    return path[1] in options[strategy] or not any(path[1] in names for names in options.values())
