"""Broker, daemon and fleet in one command, told as a story."""

import time
from datetime import datetime

from attrs import evolve

from dispatch.clock import Clock
from dispatch.config.load import Config
from dispatch.config.web import WebSettings
from dispatch.daemon.service import running
from dispatch.logs import printable
from dispatch.tasks import first_of
from dispatch.wire.client import read_timestamp
from dispatch.wire.outbound import StatusPayload
from dispatch_sim.days.day import Day
from dispatch_sim.live.fleet import LiveResult, run_live

_OPENS_BEFORE_S = 120


async def run_demo(day: Day, config: Config) -> LiveResult:
    results: list[LiveResult] = []
    day = _opening_late(day)
    config = _at_opening_time(_on_a_free_port(config), day)

    async def work() -> None:
        results.append(await run_live(day, config, _Narrator(config).tell))

    async with running(config) as daemon:
        print(
            f"A day of {len(day.orders)} orders and {len(day.shifts)} vehicles, "
            f"at {config.clock.speed:g} times real speed.\n"
            f"Watch the board:    {daemon.board_url}\n"
            f"Watch the messages: mosquitto_sub -h {config.broker.host} -p {config.broker.port}"
            " -v -t 'dispatch/#'\n",
            flush=True,
        )
        await first_of(work(), daemon.failure())
    return results[0]


def _on_a_free_port(config: Config) -> Config:
    """The usual port is left to a real zone."""
    web = config.settings.web
    if web.listen != WebSettings().listen:
        return config
    web = evolve(web, listen="127.0.0.1:0", public_url=None)
    return evolve(config, settings=evolve(config.settings, web=web))


def _opening_late(day: Day) -> Day:
    """Skip the quiet before the first order, so that there is something to see at once."""
    opens_at = min(order.at for order in day.orders) - _OPENS_BEFORE_S
    shifts = (evolve(shift, starts_at=max(shift.starts_at, opens_at)) for shift in day.shifts)
    return evolve(day, shifts=tuple(shifts))


def _at_opening_time(config: Config, day: Day) -> Config:
    """Set the fast clock to the hour at which the day starts, so that lunch is at lunchtime."""
    speed = config.clock.speed
    midnight = datetime.now(config.timezone).replace(hour=0, minute=0, second=0).timestamp()
    opens_at = midnight + day.starts_at - day.midnight
    if speed <= 1:
        return config
    return evolve(config, clock=Clock(speed, (time.time() * speed - opens_at) / (speed - 1)))


class _Narrator:
    """Prints a line when an order's status changes, and none for a new ETA."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._told: dict[str, str] = {}

    def tell(self, status: StatusPayload, _day: Day, _finished: int) -> None:
        if self._told.get(status.id) != status.status:
            self._told[status.id] = status.status
            now = self._time_of_day(self._config.clock.now())
            line = f"{now}  {status.id:<6} {status.status:<10} {self._detail(status)}"
            print(printable(line), flush=True)

    def _detail(self, status: StatusPayload) -> str:
        details = [status.vehicle or (status.reason.text if status.reason else "")]
        if status.eta:
            details.append(f"due {self._time_of_day(read_timestamp(status.eta))}")
        if status.ended_at and status.placed_at:
            waited_s = read_timestamp(status.ended_at) - read_timestamp(status.placed_at)
            details.append(f"after {waited_s / 60:.0f} min")
        return ", ".join(details)

    def _time_of_day(self, moment: float) -> str:
        """As the board shows it."""
        return f"{datetime.fromtimestamp(moment, self._config.timezone):%H:%M}"
