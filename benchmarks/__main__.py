"""`python -m benchmarks [SUITE…]` prints each suite's results as a Markdown table."""

import argparse
import os
from pathlib import Path

from benchmarks import (
    boards,
    latency,
    load,
    pace,
    routing,
    storage,
    strategies,
    streets,
    suites,
    trees,
)
from dispatch.logs import configure_logs
from dispatch_strategies.lookahead.search import compile_kernel

SUITES = {
    "own-fleet": suites.own_fleet,
    "reyes": suites.reyes,
    "busy-city": suites.busy_city,
    "scale": suites.scale,
    "slow-fleet": pace.slow_fleet,
    "strategies": strategies.own_fleet,
    "showcases": strategies.showcases,
    "routing": routing.routing,
    "silva": latency.silva,
    "min-latency": latency.min_latency_speed,
    "relay": latency.relay_speed,
    "sd": trees.sd_speed,
    "tree-fdp": trees.tree_fdp_speed,
    "range-tours": trees.range_tours_speed,
    "large-map": streets.large_map,
    "osrm": streets.against_osrm,
    "boards": boards.boards,
    "fleet": load.fleet,
    "intake": load.intake,
    "latency": load.latency,
    "kills": load.kills,
    "restart": storage.restart,
    "failover": storage.failover,
    "growth": storage.growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; or all")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="days to run at once")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite is {unknown.pop()!r}; the choices are {', '.join(SUITES)}")
    data = Path(os.environ.get("DISPATCH_DATA", ""))
    if not (data / "grubhub").is_dir():
        parser.error("set DISPATCH_DATA; docs/simulation.md says what it holds")
    configure_logs("error")
    compile_kernel()
    for name in arguments.suites or SUITES:
        heading, *rows = SUITES[name](data, arguments.jobs)
        for row in (heading, ["---"] * len(heading), *rows):
            print(f"| {' | '.join(row)} |")
        print(flush=True)


if __name__ == "__main__":
    main()
