"""The courier's page, in a browser."""

import time

import pytest
from playwright.async_api import expect

from dispatch.api import Dropoff, Factory, Give, Move, NoOptions, Pickup, Plan, Take, hookimpl
from dispatch.testing import point
from tests.support.probe import eventually
from tests.support.zones import Scripted
from tests.web.browser import PHONE, button, tap
from tests.web.shop import order_path

pytestmark = pytest.mark.long

RELAY = {
    "ana": [Pickup(["A", "B"]), Give("B", "ben", point(1000, 0)), Dropoff("A")],
    "ben": [Take("B", "ana", point(1000, 0)), Dropoff("B"), Move(point(0, 0))],
}


class Relaying:
    @hookimpl
    def dispatch_strategies(self):
        strategy = Scripted(
            lambda s: Plan(trips=RELAY if len(s.waiting) == len(s.vehicles) == 2 else {})
        )
        yield Factory("relaying", NoOptions, lambda _: strategy)


async def with_two_orders(shop, browser):
    await shop.place("A", 1000, 0)
    await shop.place("B", 1200, 0)
    await (await shop.courier("ana")).stops()
    return await browser.open(await shop.link("ana"), PHONE)


async def sees(phone, title):
    await expect(phone.locator("main h2")).to_have_text(title)


async def test_a_whole_trip_with_no_signal_is_sent_later_with_the_times_of_its_taps(shop, browser):
    phone = await with_two_orders(shop, browser)
    await sees(phone, "Pick up at central")
    await phone.context.set_offline(True)
    await tap(phone, "Picked up", "Arrived", "Delivered", "Arrived", "Problem", "Nobody answers")
    await expect(phone.get_by_text("5 taps will be sent")).to_be_visible()
    assert shop.stored().orders["A"].status == "assigned"
    signal_at = time.time()
    await phone.context.set_offline(False)

    await sees(phone, "Take back to central")
    a, b = (shop.stored().orders[id] for id in "AB")
    assert (a.status, b.status, b.reason.text) == ("delivered", "failed", "Nobody answers")
    assert a.picked_up_at < a.ended_at < b.ended_at < signal_at
    await tap(phone, "Arrived", "Returned")
    await sees(phone, "Nothing to do")


async def test_a_phone_whose_clock_jumps_loses_no_tap_and_learns_the_right_time(shop, browser):
    phone = await with_two_orders(shop, browser)
    await sees(phone, "Pick up at central")
    await phone.context.set_offline(True)
    await phone.clock.set_system_time(time.time() + 7200)
    await tap(phone, "Picked up")
    await phone.context.set_offline(False)
    await eventually(lambda: shop.stored().orders["A"].picked_up_at)
    await expect(phone.get_by_text("No connection")).to_be_hidden()

    await phone.context.set_offline(True)
    await tap(phone, "Arrived", "Delivered")
    signal_at = time.time()
    await phone.context.set_offline(False)
    assert await eventually(lambda: shop.stored().orders["A"].ended_at) < signal_at


async def test_a_double_tap_finishes_one_stop_and_a_missing_bag_waits_again(shop, browser):
    phone = await with_two_orders(shop, browser)
    await tap(phone, "Problem", "A bag is missing")
    await phone.get_by_role("checkbox", name="B").uncheck()
    await shop.control("pause")
    await tap(phone, "Picked up these")
    await expect(button(phone, "Arrived")).to_be_enabled()
    await button(phone, "Arrived").evaluate("(it) => { it.click(); it.click(); }")
    await expect(button(phone, "Delivered")).to_be_enabled()
    await eventually(lambda: shop.stored().vehicles["ana"].location == point(1000, 0))
    assert [shop.stored().orders[id].status for id in "AB"] == ["picked_up", "accepted"]


async def test_two_couriers_hand_a_bag_over(closed_shop, browser):
    shop = await closed_shop.open(strategy='strategy.name = "relaying"', plugin=Relaying())
    await shop.courier("ben")
    ana = await with_two_orders(shop, browser)
    ben = await browser.open(await shop.link("ben"), PHONE)
    await tap(ana, "Picked up")
    await sees(ana, "Hand over to ben")
    await sees(ben, "Take over from ana")
    await tap(ana, "Arrived", "Handed over")
    await tap(ben, "Arrived", "Taken over", "Arrived", "Delivered")
    await sees(ben, "Go to central")
    await tap(ben, "Arrived")
    await sees(ben, "Nothing to do")
    await eventually(lambda: shop.stored().orders["B"].status == "delivered")
    assert shop.stored().orders["B"].vehicle == "ben"


async def test_a_courier_taken_for_offline_is_back_at_work_on_opening_the_page(shop, browser):
    await (await shop.courier("ana")).report("offline")
    assert shop.stored().vehicles["ana"].status == "offline"
    await browser.open(await shop.link("ana"), PHONE)
    await eventually(lambda: shop.stored().vehicles["ana"].status == "online")


async def test_a_phone_shares_its_position_on_shift_and_navigates_to_the_stop(closed_shop, browser):
    shop = await closed_shop.open(kitchens='kitchens = [{ id = "k", lat = 60.17, lon = 24.94 }]')
    here = {"latitude": 60.171, "longitude": 24.941}
    link = await shop.link("ana")
    phone = await browser.open(link, PHONE, geolocation=here, permissions=["geolocation"])
    await tap(phone, "Start shift")
    await phone.get_by_label("Share my position").check()
    await eventually(
        lambda: (it := shop.stored().vehicles.get("ana")) and it.location.lat == 60.171
    )

    await shop.place("A", location={"lat": 60.18, "lon": 24.95})
    await expect(phone.get_by_text("Navigate")).to_have_attribute(
        "href", "geo:60.17,24.94?q=60.17,24.94"
    )
    await shop.ok("POST", order_path("A", "/cancel"))
    await sees(phone, "Nothing to do")


async def test_a_courier_on_the_way_is_told_of_a_cancellation_and_a_new_address(shop, browser):
    phone = await with_two_orders(shop, browser)
    await tap(phone, "Picked up")
    await eventually(lambda: shop.stored().orders["A"].picked_up_at)
    await shop.ok("POST", order_path("A", "/cancel"))
    await shop.ok("PATCH", order_path("B"), {"location": {"x": 900, "y": 50}})
    news = ["A is cancelled. Do not hand it over.", "B has a new address."]
    await expect(phone.locator("main [role=alert]")).to_have_text(news)
    await tap(phone, "Arrived")
    await expect(phone.locator("main [role=alert]")).to_have_text(news[:1])


async def test_a_slow_answer_to_a_tap_does_not_hide_a_trip_that_came_meanwhile(shop, browser):
    phone = await browser.open(await shop.link("ana"), PHONE)

    async def answer_after_the_trip(route):
        answer = await route.fetch()
        await shop.place("A", 1000, 0)
        await sees(phone, "Pick up at central")
        await route.fulfill(response=answer)

    await phone.route("**/courier/events", answer_after_the_trip, times=1)
    await tap(phone, "Start shift")
    await eventually(
        lambda: "ana" in (trips := shop.stored().trips) and trips["ana"].accepted_revision
    )
    await sees(phone, "Pick up at central")
