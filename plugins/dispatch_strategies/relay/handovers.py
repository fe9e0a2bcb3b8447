"""From a carrier's load to the steps of all who share it."""

from collections.abc import Iterator, Sequence

from attrs import evolve, frozen

from dispatch.api import Dropoff, Give, Order, Snapshot, Step, Take, VehicleView, deliver


@frozen
class Load:
    carrier: VehicleView
    orders: Sequence[Order]
    longest_run: int

    def runs_to_give(self) -> list[Sequence[Order]]:
        """All but the last."""
        starts = range(0, len(self.orders) - self.longest_run, self.longest_run)
        return [self.orders[start : start + self.longest_run] for start in starts]


@frozen
class _Offer:
    """Both vehicles' steps, if this one took a run."""

    taker: VehicleView
    meets_at: float
    drive_s: float
    taking: Sequence[Step]
    carrying: Sequence[Step]


def relay(load: Load, takers: list[VehicleView], snapshot: Snapshot) -> dict[str, Sequence[Step]]:
    """Each run but the last stays aboard, or goes to one of `takers`, which leaves that list."""
    trips: dict[str, Sequence[Step]] = {load.carrier.id: deliver(load.orders)}
    for run in load.runs_to_give():
        offers = _offers(run, load.carrier, trips[load.carrier.id], takers, snapshot)
        if best := min(offers, key=lambda offer: (offer.meets_at, offer.drive_s), default=None):
            takers.remove(best.taker)
            trips |= {load.carrier.id: best.carrying, best.taker.id: best.taking}
    return trips


def _offers(
    run: Sequence[Order],
    carrier: VehicleView,
    steps: Sequence[Step],
    takers: Sequence[VehicleView],
    snapshot: Snapshot,
) -> Iterator[_Offer]:
    """One for each vehicle that is able, and comes soon enough to cut the total wait."""
    ids, place = [order.id for order in run], run[0].location
    dropoffs = [Dropoff(order) for order in ids]
    position = steps.index(dropoffs[0])
    before, after = steps[:position], steps[position + len(run) :]
    unaided = snapshot.timetable(carrier, steps)
    carrier_ready_at = unaided[position].arrives_at + snapshot.handover_s * len(run) / 2
    total_unaided = sum(_dropoff_times(carrier, steps, snapshot))
    for taker in takers:
        take = Take(ids, carrier.id, place)
        meets_at = max(carrier_ready_at, snapshot.timetable(taker, [take])[0].done_at)
        taking: list[Step] = [evolve(take, not_before=meets_at), *dropoffs]
        carrying = [*before, Give(ids, taker.id, place, meets_at), *after]
        taken = _dropoff_times(taker, taking, snapshot)
        aboard_s = taken[-1] - unaided[0].done_at
        if (
            sum(taken) + sum(_dropoff_times(carrier, carrying, snapshot)) < total_unaided
            and (snapshot.max_aboard_s is None or aboard_s <= snapshot.max_aboard_s)
            and not (snapshot.obstacle(taker, taking) or snapshot.obstacle(carrier, carrying))
        ):
            drive_s = snapshot.travel.seconds(taker.location, place, taker.profile)
            yield _Offer(taker, meets_at, drive_s, taking, carrying)


def _dropoff_times(vehicle: VehicleView, steps: Sequence[Step], snapshot: Snapshot) -> list[float]:
    timed = zip(steps, snapshot.timetable(vehicle, steps), strict=True)
    return [timing.done_at for step, timing in timed if isinstance(step, Dropoff)]
