"""`dispatch run` and `dispatch check`."""

import asyncio
import os
import sys
import threading

from dispatch.cli.options import ConfigOption, SetOption, StrategyOption
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.errors import InputError
from dispatch.logs import configure_logs, printable


def run(
    config: ConfigOption = None, strategy: StrategyOption = None, sets: SetOption = None
) -> None:
    """Run the daemon. SIGHUP reloads its config."""
    from dispatch.daemon.service import serve

    loaded = load_config(Sources(file=config, strategy=strategy, assignments=sets or ()))
    configure_logs(loaded.settings.log.level, loaded.settings.log.format)
    asyncio.run(serve(loaded))
    if any(thread.daemon for thread in threading.enumerate()):
        # All is stored and closed. A strategy still deep in a compiler could crash a normal exit.
        sys.stderr.flush()
        os._exit(0)


def check(
    config: ConfigOption = None, strategy: StrategyOption = None, sets: SetOption = None
) -> None:
    """Check a config, and list everything that is wrong with it."""
    loaded = load_config(Sources(file=config, strategy=strategy, assignments=sets or ()))
    if problems := loaded.settings.web.exposure():
        raise InputError(*problems)
    embedded = f"{loaded.settings.broker.listen} (embedded)"
    facts = {
        "zone": loaded.settings.zone,
        "kitchens": ", ".join(loaded.rules.kitchens),
        "strategy": loaded.strategy.name,
        "fallback": loaded.fallback.name,
        "broker": embedded if loaded.settings.mqtt.url is None else str(loaded.broker),
        "board": loaded.settings.web.public_url or f"http://{loaded.settings.web.listen}/",
        "store": loaded.store_name,
    }
    print("The config is valid.")
    for name, value in facts.items():
        print(f"  {name:<9} {printable(value)}")
    if caveats := loaded.caveats():
        print("No guarantee holds, because:")
    for caveat in caveats:
        print(f"  - {printable(caveat)}")
