"""`dispatch strategies`."""

import json
from typing import Any

import attrs

from dispatch.cli.options import JsonOption
from dispatch.plugins.factories import Factory
from dispatch.plugins.registry import PluginKind, Registry

_HEADINGS = {
    PluginKind.STRATEGY: "strategies",
    PluginKind.BATCHER: "batchers",
    PluginKind.ROUTER: "routers",
    PluginKind.ASSIGNER: "assigners",
    PluginKind.KITCHEN_CHOOSER: "kitchen_choosers",
    PluginKind.TRAVEL_MODEL: "travel_models",
    PluginKind.LINK: "links",
}


def strategies(as_json: JsonOption = False) -> None:
    """List the installed strategies and other plugins, with their options' defaults."""
    listing = {
        _HEADINGS[kind]: {name: _describe(factory) for name, factory in factories.items()}
        for kind, factories in Registry().factories.items()
    }
    if as_json:
        print(json.dumps(listing, default=str))
        return
    for heading, plugins in listing.items():
        if plugins:
            print(heading.replace("_", " ").capitalize())
        for name, plugin in plugins.items():
            print(f"  {name:<12} {plugin['summary']}")
            for option, default in plugin["options"].items():
                value = (
                    "(no default)" if default is None else f"= {json.dumps(default, default=str)}"
                )
                print(f"  {'':<12}   {option} {value}")


def _describe(factory: Factory[Any, Any]) -> dict[str, Any]:
    fields = attrs.fields(factory.options) if attrs.has(factory.options) else ()
    return {"summary": factory.summary, "options": {each.alias: _default(each) for each in fields}}


def _default(field: Any) -> object:
    if "part" in field.metadata:
        return field.metadata["part"]
    if factory := getattr(field.default, "factory", None):
        return None if field.default.takes_self else _plain(factory())
    return None if field.default is attrs.NOTHING else _plain(field.default)


def _plain(value: Any) -> object:
    return attrs.asdict(value) if attrs.has(type(value)) else value
