"""What a zone has learnt of how long its vehicles really take."""

from collections.abc import Mapping

from attrs import evolve, field, frozen

from dispatch.model.paced import PacedTravel
from dispatch.model.rules import Rules

# Learnt figures move in steps, so that plans are not remade for a change that no one would notice.
_SLOWNESS_STEP = 0.04
_SERVICE_STEP_S = 10.0


@frozen
class Estimate:
    """A weighted mean that forgets: it never counts for more than `memory`."""

    mean: float
    weight: float

    def with_sample(self, value: float, weight: float, memory: float) -> "Estimate":
        total = self.weight + weight
        return Estimate(self.mean + (value - self.mean) * weight / total, min(total, memory))


@frozen(kw_only=True)
class Pace:
    slowness: Mapping[str, Estimate] = field(factory=dict, hash=False)
    """Real over configured driving time, by profile. Vehicles with none are under ""."""
    pickup_s: Estimate | None = None
    dropoff_s: Estimate | None = None


def at_pace(rules: Rules, pace: Pace) -> Rules:
    """The configured rules, with the times that were learnt in place of theirs."""
    if not rules.fleet.learn_pace:
        return rules
    slowness = {
        profile or None: factor
        for profile, estimate in pace.slowness.items()
        if (factor := _stepped(estimate, 1.0, _SLOWNESS_STEP)) != 1.0
    }
    fleet = evolve(
        rules.fleet,
        pickup_s=_stepped(pace.pickup_s, rules.fleet.pickup_s, _SERVICE_STEP_S),
        dropoff_s=_stepped(pace.dropoff_s, rules.fleet.dropoff_s, _SERVICE_STEP_S),
    )
    if not slowness and fleet == rules.fleet:
        return rules
    travel = PacedTravel(rules.travel, slowness) if slowness else rules.travel
    return evolve(rules, travel=travel, fleet=fleet)


def _stepped(estimate: Estimate | None, configured: float, step: float) -> float:
    if estimate is None:
        return configured
    return max(configured + round((estimate.mean - configured) / step) * step, 0.0)
