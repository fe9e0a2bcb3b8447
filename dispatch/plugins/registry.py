"""Finding plugins. Each daemon, simulation or test makes a registry of its own."""

import importlib
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from importlib.metadata import entry_points
from typing import Any

import pluggy
import structlog

from dispatch.model.events import Event
from dispatch.model.notices import Notice
from dispatch.plugins import hooks
from dispatch.plugins.factories import Command, Factory

log = structlog.get_logger()


class PluginKind(Enum):
    """Each value is the hook that registers that kind."""

    STRATEGY = "dispatch_strategies"
    BATCHER = "dispatch_batchers"
    ROUTER = "dispatch_routers"
    ASSIGNER = "dispatch_assigners"
    KITCHEN_CHOOSER = "dispatch_kitchen_choosers"
    TRAVEL_MODEL = "dispatch_travel_models"
    LINK = "dispatch_links"

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


class Registry:
    """Every installed plugin, and any `extra` ones. A broken one is noted and left out."""

    def __init__(self, extra: Iterable[object] = ()) -> None:
        self.problems: list[str] = []
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        importlib.invalidate_caches()  # A reload should find what was installed since start-up.
        for entry in sorted(entry_points(group=hooks.PROJECT), key=_built_in_first):
            self._register(entry.value, entry.load)
        for plugin in extra:
            self._manager.register(plugin)
        self.factories: dict[PluginKind, dict[str, Factory[Any, Any]]] = {
            kind: self._collect(kind.value) for kind in PluginKind
        }
        self.commands: dict[str, Command] = self._collect("dispatch_commands")
        self._observers = self._manager.hook.dispatch_observe.get_hookimpls()

    def observe(self, event: Event, notices: Sequence[Notice]) -> None:
        """Call each observer apart, so that one that fails costs the others nothing."""
        arguments = {"event": event, "notices": notices}
        for observer in self._observers:
            try:
                observer.function(*(arguments[name] for name in observer.argnames))
            except Exception:
                log.exception("observer failed", plugin=observer.plugin_name)

    def _register(self, name: str, load: Callable[[], object]) -> None:
        try:
            self._manager.register(load(), name)
        except Exception as error:
            self.problems.append(f"plugin {name} could not be loaded: {error!r}")

    def _collect(self, hook: str) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for implementation in getattr(self._manager.hook, hook).get_hookimpls():
            plugin = implementation.plugin_name
            try:
                for item in implementation.function():
                    if found.setdefault(item.name, item) is not item:
                        self.problems.append(f"plugin {plugin} cannot take the name {item.name!r}")
            except Exception as error:
                self.problems.append(f"plugin {plugin} failed in {hook}: {error!r}")
        return dict(sorted(found.items()))


def _built_in_first(entry: Any) -> tuple[bool, str]:
    """The first to claim a name keeps it, so a plugin cannot replace the fallback unnoticed."""
    return (entry.dist is None or entry.dist.name != "restaurant-dispatch", entry.value)
