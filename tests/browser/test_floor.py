"""A planner's laptop and a phone beside the extruder, on one server."""

from contextlib import contextmanager
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from playwright.sync_api import expect

from mbptm.store.database import Database
from mbptm.store.floor import Floor
from mbptm.ui.frame.pages import PAGES
from tests.batches import ROOT
from tests.browser import set_clock
from tests.browser.driver import free_port, saved_as_csv, serving
from tests.planning.floor.works import EXTRUDER, Works

PHONE = {"width": 390, "height": 800}
FILES = {
    "products": "Product,Film,Width (mm)\nBag,white,360\nLiner,black,460",
    "orders": "Order,Customer,Product,Due,Qty (kg)\n"
    "A1,Bakery,Bag,2027-01-04,600\nA2,Farm,Liner,2027-01-05,900",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h),Changeover (min)\nE1,500,1,60,20",
    "calendar": "Extruder,Date,Start,Minutes\n"
    + "".join(f"E1,2027-01-0{day},06:00,960\n" for day in (4, 5, 6)),
}


@contextmanager
def serving_at(clock, time, **options):
    clock.write_text(f"2027-01-04 {time}")
    options = {"command": set_clock.COMMAND, "CLOCK": clock, "PYTHONPATH": ROOT, **options}
    with serving(**options) as address:
        yield address


def phone_of(planner):
    planner.page.set_viewport_size(PHONE)
    return planner


def report(phone, film, scrap=""):
    phone.click("Report output")
    phone.field("Good film").fill(film)
    phone.field("Scrap").fill(scrap)
    phone.button("Save").dblclick()
    phone.settle()


def test_a_day_from_publishing_to_the_weeks_figures(new_planner, tmp_path):
    clock = tmp_path / "clock"
    with serving_at(clock, "05:30", port=free_port()) as address:
        phone = phone_of(new_planner()).visit(f"{address}/floor")
        screen = phone.page.locator(".st-key-floor")
        expect(screen).to_contain_text("No plan is published yet")
        planner = new_planner().visit(f"{address}/schedule")
        planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
        planner.click("Open it")
        planner.search("Find the schedule")
        planner.click("Publish")
        expect(planner.dialog).to_contain_text("Mon 4 Jan, 06:00–16:20, 600 kg")
        planner.click("Publish it")
        expect(planner.answer).to_contain_text("Published Mon 4 Jan, 05:3")

        clock.write_text("2027-01-04 10:20")
        phone.click("E1")
        now = phone.refresh().page.locator(".st-key-now")
        expect(now).to_contain_text("Until 16:20")
        assert phone.button("Report output").bounding_box()["y"] < PHONE["height"] - 60
        report(phone, "2300")
        expect(phone.dialog).to_contain_text("Not saved yet")
        phone.field("Good film").fill("320")
        phone.click("Save")
        phone.switch("Reported here")
        phone.click("Take back")
        phone.click("Yes, take it back")
        report(phone, "230", "12")
        expect(now).to_contain_text("Reported: 230 kg")
        phone.click("It has stopped")
        phone.click("No resin")
        expect(screen).to_contain_text("E1 has stood since Mon 4 Jan, 10:2")

        expect(planner.answer).to_contain_text("No resin")
        planner.click("Enter it")
        planner.fill("Until about", "13:00")
        expect(planner.dialog.get_by_label("Output")).to_have_attribute("placeholder", "230")
        planner.click("Record it")
        planner.search()
        expect(planner.answer).to_contain_text("Differs from the floor's plan")
        expect(screen).not_to_contain_text("The plan has changed")
        planner.click("Publish")
        planner.click("Publish it")
        expect(screen).to_contain_text("The plan has changed", timeout=30_000)
        expect(now).to_contain_text("13:00–19:30")
        phone.click("Seen it")

        clock.write_text("2027-01-04 13:00")
        phone.refresh().click("It runs again")
        phone.click("Save")
        clock.write_text("2027-01-04 19:25")
        report(phone.refresh(), "370", "8")
        phone.click("Switch")
        phone.click("Look up an order")
        phone.fill("Order, customer or product", "farm")
        expect(screen).to_contain_text("Ready on Tue 5 Jan.")

        clock.write_text("2027-01-05 05:30")
        planner.click("Close the day")
        expect(planner.dialog).to_contain_text("From the floor")
        planner.click("Close it")
        planner.go("How it went")
        for figure in (
            "Shipped in full and on time1 of 1only assumed: 1",
            "Good film730 kgonly assumed: 130 kg",  # The liners have no report.
            "Against the published plan79%730 kg of 920 kg",
            "Scrap20 kg",
            "Stops2 h",
        ):
            expect(planner.answer).to_contain_text(figure)
        assert b"Good film,Reported,E1,,,,,kg,600" in planner.download("Download CSV")


def test_the_floors_password_opens_nothing_else_and_lasts_until_it_changes(new_planner, tmp_path):
    Works(tmp_path / "plans.sqlite")
    phone = phone_of(new_planner())
    title = phone.page.locator("h1")
    settings = {"port": free_port(), "MBPTM_DATA": tmp_path, "MBPTM_PASSWORD": "office"}
    with serving(**settings, MBPTM_FLOOR_PASSWORD="gloves") as address:
        expect(phone.visit(f"{address}/floor").page.locator("h1")).to_have_text("Sign in")
        phone.fill("Password", "gloves")
        expect(title).to_have_text("Floor")
        for name in PAGES.keys() - {"floor"}:
            phone.visit(f"{address}/{name}")
            expect(title).to_have_text("Sign in")
        phone.fill("Password", "gloves")
        expect(title).to_have_text("Floor")

        planner = new_planner().visit(address)
        planner.fill("Password", "office")
        with planner.page.expect_download() as started:
            planner.click("Download CSV")

        def fetch(device):
            cookies = [f"{each['name']}={each['value']}" for each in device.page.context.cookies()]
            request = Request(started.value.url, headers={"Cookie": "; ".join(cookies)})
            with build_opener(ProxyHandler({})).open(request) as response:
                return response.status

        assert fetch(planner) == 200
        with pytest.raises(HTTPError, match="403"):
            fetch(phone)
    for password, expected in [("gloves", "Floor"), ("mittens", "Sign in")]:
        with serving(**settings, MBPTM_FLOOR_PASSWORD=password) as address:
            phone.visit(f"{address}/floor")
            expect(title).to_have_text(expected)


def test_no_report_that_was_confirmed_is_lost_when_the_server_is_killed(new_planner, tmp_path):
    Works(tmp_path / "plans.sqlite")
    phone = phone_of(new_planner())
    with serving_at(tmp_path / "clock", "09:00", MBPTM_DATA=tmp_path) as address:
        phone.visit(f"{address}/floor").page.locator(".st-key-station-0 button").click()
        for film in ("11", "22"):
            report(phone, film)
            expect(phone.page.locator(".st-key-receipt")).to_contain_text(f"{film} kg")
        phone.click("Report output")
        phone.field("Good film").fill("44")
        phone.button("Save").click()
    is_last_confirmed = "44 kg" in "".join(phone.page.locator(".st-key-receipt").all_inner_texts())
    floor = Floor(Database(tmp_path / "plans.sqlite", patience=1))
    kept = [each.amount for each in floor.reports_at(floor.published().plan, EXTRUDER)]
    assert kept == [11, 22, 44] or (kept == [11, 22] and not is_last_confirmed)
