"""`dispatch explain`."""

import json
from datetime import datetime, tzinfo
from typing import Annotated, Any

import typer

from dispatch.cli.options import ConfigOption, JournalOption, JsonOption, SetOption
from dispatch.cli.stored import journal_of
from dispatch.cli.tables import print_table
from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.core.story import Moment, Story, stories
from dispatch.errors import InputError
from dispatch.logs import printable
from dispatch.times import format_time
from dispatch.wire.encode import plain, status_payload

_PHASES = {"assigned": "assigned, until pickup", "picked_up": "on the way"}


def explain(
    order: Annotated[str, typer.Argument(metavar="ORDER", help="The order's id.")],
    config: ConfigOption = None,
    sets: SetOption = None,
    journal: JournalOption = None,
    as_json: JsonOption = False,
) -> None:
    """Tell what happened to an order, when, by which strategy, and why it waited."""
    loaded = load_config(Sources(file=config, assignments=sets or ()))
    with journal_of(loaded, journal) as stored:
        now = stored.last_received_at() if journal else loaded.clock.now()
        told = stories(stored.revisions_of(order), now)
    if not told:
        raise InputError(f"the journal has no order {order!r}")
    if as_json:
        print(json.dumps([_as_data(story) for story in told]))
        return
    for index, story in enumerate(told):
        print(end="\n" * (index > 0))
        _print_story(story, loaded.timezone)


def _as_data(story: Story) -> dict[str, Any]:
    steps = [
        {"at": format_time(each.at), "cause": each.cause, "strategy": each.strategy}
        | plain(status_payload(each.order))
        for each in story.moments
    ]
    return {"steps": plain(steps), "spent_s": {k: round(s, 3) for k, s in story.spent_s.items()}}


def _print_story(story: Story, timezone: tzinfo) -> None:
    order = story.moments[-1].order
    placed = datetime.fromtimestamp(order.placed_at, timezone)
    after = f" after {(order.ended_at - order.placed_at) / 60:.1f} min" if order.ended_at else ""
    heading = f"Order {order.id} from {order.kitchen}, placed {placed:%Y-%m-%d %H:%M %Z}"
    print(printable(f"{heading}: {order.status}{after}"), end="\n\n")
    rows = [_row(moment, timezone) for moment in story.moments]
    print_table([("time", "status", "vehicle", "eta", "what happened"), *rows])
    if story.spent_s:
        spent = [
            (f"{s / 60:.1f}", _PHASES.get(k, f"waiting: {k}")) for k, s in story.spent_s.items()
        ]
        print()
        print_table([("minutes", "spent"), *spent])


def _row(moment: Moment, timezone: tzinfo) -> tuple[str, ...]:
    order = moment.order
    time = f"{datetime.fromtimestamp(moment.at, timezone):%H:%M:%S}"
    eta = f"{datetime.fromtimestamp(order.eta, timezone):%H:%M}" if order.eta else ""
    what = f"{moment.cause}: {order.reason.text}" if order.reason else moment.cause
    return time, order.status, order.vehicle or "", eta, what
