"""A zone under a seeded stream of plausible, doubled, late and senseless events."""

import random
from itertools import pairwise

from dispatch import api
from dispatch.core.planning import NamedStrategy, propose
from dispatch.core.zone import Zone
from dispatch.model.events import Tick
from dispatch.model.rules import Rules
from dispatch.testing import START, kitchen, point, strategy
from dispatch.travel.straight import Straight, StraightOptions

KITCHENS = {each.id: each for each in (kitchen("west"), kitchen("east", (900, 0)))}
RULES = Rules(kitchens=KITCHENS, travel=Straight(StraightOptions()))
SHELF = NamedStrategy("shelf", strategy("shelf"))


class Shuffler:
    """Deals the plannable orders out anew each round, several trips deep."""

    def __init__(self, rng):
        self.rng = rng

    def plan(self, snapshot):
        vehicles = list(snapshot.vehicles.values())
        planned = [snapshot.orders[id] for v in vehicles for id in api.orders_in(v.planned)]
        trips = {vehicle.id: () for vehicle in vehicles}
        for order in [*snapshot.waiting, *planned] if vehicles else ():
            vehicle = self.rng.choice(vehicles)
            steps, (pickup, dropoff) = trips[vehicle.id], api.deliver([order])
            steps = self.rng.choice([(*steps, pickup, dropoff), (pickup, *steps, dropoff)])
            if not snapshot.obstacle(vehicle, steps):
                trips[vehicle.id] = steps
        return api.Plan(trips=trips, memory={"dealt": len(planned)})


class Relayer:
    """Sends waiting orders down a chain of vehicles, in a random sequence."""

    def __init__(self, rng):
        self.rng = rng

    def plan(self, snapshot):
        chain = self.rng.sample(list(snapshot.vehicles.values()), len(snapshot.vehicles))
        ids = [order.id for order in snapshot.waiting if order.kitchen == "west"][:2]
        if not (chain and ids):
            return SHELF.strategy.plan(snapshot)
        trips = {vehicle.id: [] for vehicle in chain}
        trips[chain[0].id].append(api.Pickup(ids))
        for giver, taker in pairwise(trips):
            if len(ids) > 1 and self.rng.random() < 0.5:
                trips[giver].append(api.Dropoff(ids.pop()))
            trips[giver].append(api.Give(ids, taker, point(300, 300)))
            trips[taker].append(api.Take(ids, giver, point(300, 300)))
        trips[chain[-1].id] += map(api.Dropoff, ids)
        fits = not any(snapshot.obstacle(vehicle, trips[vehicle.id]) for vehicle in chain)
        return api.Plan(trips=trips if fits else {})


class Chaos:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.zone = Zone(RULES)
        self.now = START
        self.sent = []
        self.trips = []
        self.strategy = self.rng.choice(
            [SHELF, *(NamedStrategy("random", cls(self.rng)) for cls in (Shuffler, Relayer))]
        )

    def outcomes(self, steps):
        proposal = None
        for _ in range(steps):
            self.now += self.rng.choice([0, 1, 20, 90])
            roll = self.rng.random()
            if roll < 0.25 and proposal:
                outcome, proposal = self.zone.adopt(proposal, self.now), None
            elif roll < 0.25:
                outcome = self.zone.apply(Tick(at=self.now), self.now)
                proposal = propose(self.strategy, SHELF, self.zone.snapshots(self.now))
                assert not proposal.troubles
            else:
                is_repeat = roll < 0.4 and self.sent
                self.sent.append(self.rng.choice(self.sent) if is_repeat else self._event())
                outcome = self.zone.apply(self.sent[-1], self.now)
            self.trips += [n for n in outcome.notices if isinstance(n, api.Trip) and n.stops]
            yield outcome

    def _event(self):
        rng, at = self.rng, self.now - self.rng.choice([0, 0, 0, 100])
        if self.trips and rng.random() < 0.45:
            return self._report(rng.choice(self.trips[-6:]), at)
        order, vehicle = f"o{rng.randrange(12)}", f"v{rng.randrange(3)}"
        place = point(rng.randrange(-900, 1800), rng.randrange(900))
        placed = api.OrderPlaced(
            at=at, id=order, location=place, placed_at=at, size=rng.randint(1, 2)
        )
        online = api.VehicleOnline(at=at, vehicle=vehicle, location=place, capacity=3)
        change = rng.choice(
            [{"ready_at": at + 400}, {"size": 3}, {"kitchen": "east"}, {"location": place}]
        )
        request = f"r{len(self.sent)}"
        return rng.choice(
            [
                *[placed] * 6,
                *[online] * 3,
                api.OrderUpdated(at=at, id=order, **change),
                api.OrderReady(at=at, id=order),
                api.OrderCancelled(at=at, id=order),
                api.VehiclePosition(at=at, vehicle=vehicle, location=place),
                rng.choice([api.VehicleOffline, api.VehicleOffDuty])(at=at, vehicle=vehicle),
                api.Assign(at=at, order=order, vehicle=vehicle, request=request),
                api.Release(at=at, order=order),
                rng.choice([api.Pause, api.Resume, api.Resume])(at=at, vehicle=vehicle),
            ]
        )

    def _report(self, trip, at):
        rng = self.rng
        who = {"at": at, "vehicle": trip.vehicle}
        stop = rng.choice([trip.stops[0]] * 3 + list(trip.stops))
        moved = rng.choice([None, None, stop.orders, stop.orders[1:], (f"o{rng.randrange(12)}",)])
        revision = rng.choice([None, trip.revision])
        return rng.choice(
            [
                *[api.StopCompleted(stop=stop.id, revision=revision, orders=moved, **who)] * 6,
                api.StopArrived(stop=stop.id, **who),
                api.StopFailed(stop=stop.id, **who),
                api.TripAccepted(revision=trip.revision, **who),
                api.TripDeclined(revision=trip.revision, **who),
            ]
        )
