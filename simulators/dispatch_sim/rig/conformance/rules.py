"""The rules of the contract that a trip can put to the test."""

import asyncio
from functools import partial

from dispatch.model.events import StopCompleted, StopFailed, TripAccepted
from dispatch.model.quantities import JsonObject
from dispatch.wire.client import read_timestamp
from dispatch_sim.rig.conformance.examiner import BreachError, Examiner

_CLOCK_ERROR_S = 0.5


async def answers(examiner: Examiner) -> None:
    await examiner.send(examiner.stop("pickup", held_s=3600))
    await examiner.expect(lambda: _has_accepted(examiner), "no such `accepted` came")


async def serves_in_order(examiner: Examiner) -> None:
    pickup, dropoff = examiner.stop("pickup"), examiner.stop("dropoff")
    await examiner.send(pickup, dropoff)
    done = partial(examiner.said, StopCompleted, pickup, dropoff)
    await examiner.expect(done, "no stop was completed")
    if done()[0].stop != pickup["stop"]:
        raise BreachError("it completed the drop-off before its pickup")
    await examiner.send(dropoff)
    await _completion(examiner, dropoff)


async def waits_for_the_food(examiner: Examiner) -> None:
    hold_s = await _serving_s(examiner) + examiner.limits.quiet_s
    pickup = examiner.stop("pickup", held_s=hold_s)
    await examiner.send(pickup)
    await _completion(examiner, pickup, hold_s)
    early_s = (read_timestamp(pickup["not_before"]) - examiner.clock.now()) / examiner.clock.speed
    if early_s > _CLOCK_ERROR_S:
        raise BreachError(f"it completed a pickup {early_s:.1f} s too early")
    await _unload(examiner)


async def repeats_its_report(examiner: Examiner) -> None:
    pickup = examiner.stop("pickup")
    await examiner.send(pickup)
    await _completion(examiner, pickup)
    pause_s = await examiner.expect(
        lambda: len(examiner.said(StopCompleted, pickup)) > 1, "it was not repeated"
    )
    await _unload(examiner)
    await asyncio.sleep(examiner.limits.quiet_s)
    examiner.heard.clear()
    await asyncio.sleep(pause_s + examiner.limits.quiet_s)
    if examiner.said(StopCompleted, pickup):
        raise BreachError("it was still repeated after the stop had left")


async def drops_a_withdrawn_stop(examiner: Examiner) -> None:
    serving_s, quiet_s = await _serving_s(examiner), examiner.limits.quiet_s
    pickup = examiner.stop("pickup", held_s=serving_s + 2 * quiet_s)
    await examiner.send(pickup)
    await asyncio.sleep(quiet_s / 4)
    await examiner.send()
    await asyncio.sleep(serving_s + quiet_s)
    examiner.heard.clear()  # To have completed it by now is to have broken another rule.
    await asyncio.sleep(serving_s + 2 * quiet_s)
    if examiner.said(StopCompleted, pickup):
        raise BreachError("it completed a pickup that a later revision had taken away")


async def ignores_an_older_revision(examiner: Examiner) -> None:
    serving_s, pickup = await _serving_s(examiner), examiner.stop("pickup")
    await examiner.send(pickup, revision=examiner.revision - 1)
    await asyncio.sleep(serving_s + examiner.limits.quiet_s)
    if examiner.said(StopCompleted, pickup):
        raise BreachError("it served a stop of an outdated revision")


async def ignores_unknown_fields(examiner: Examiner) -> None:
    pickup = examiner.stop("pickup", added_later={"a": 1})
    await examiner.send(pickup, added_later=[1])
    await _completion(examiner, pickup)
    await _unload(examiner)


async def fails_an_unknown_kind(examiner: Examiner) -> None:
    stop = examiner.stop("added_later")
    await examiner.send(stop)
    await examiner.expect(
        lambda: examiner.said(StopFailed, stop) or bool(examiner.said(StopCompleted, stop)),
        "no `failed` came",
    )
    if not examiner.said(StopFailed, stop):
        raise BreachError("it completed that stop")


async def follows_a_new_epoch(examiner: Examiner) -> None:
    examiner.epoch, examiner.revision = examiner.epoch + 1, 0
    await _serving_s(examiner)


async def _serving_s(examiner: Examiner) -> float:
    """Have it pick a bag up and drop it off. How long the pickup took is how long to watch it."""
    pickup = examiner.stop("pickup")
    await examiner.send(pickup)
    serving_s = await _completion(examiner, pickup)
    await _unload(examiner)
    return serving_s


async def _unload(examiner: Examiner) -> None:
    dropoff = examiner.stop("dropoff")
    await examiner.send(dropoff)
    await _completion(examiner, dropoff)
    await examiner.send()


async def _completion(examiner: Examiner, stop: JsonObject, hold_s: float = 0) -> float:
    return await examiner.expect(
        lambda: examiner.said(StopCompleted, stop),
        f"the {stop['kind']} was not completed",
        examiner.limits.patience_s + hold_s,
    )


def _has_accepted(examiner: Examiner) -> bool:
    return any(each.revision == examiner.revision for each in examiner.said(TripAccepted))


RULES = {
    "answers a trip with `accepted` and its revision": answers,
    "completes the stops in order": serves_in_order,
    "serves no stop before its `not_before`": waits_for_the_food,
    "repeats `completed` until the stop leaves the trip, and no longer": repeats_its_report,
    "leaves a stop alone once it is withdrawn": drops_a_withdrawn_stop,
    "ignores a revision older than one that it has seen": ignores_an_older_revision,
    "ignores fields that it does not know": ignores_unknown_fields,
    "answers a stop of an unknown kind with `failed`": fails_an_unknown_kind,
    "follows a higher epoch, though its revision is lower": follows_a_new_epoch,
}
