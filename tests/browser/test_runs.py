"""Changing a schedule by hand: the run dialog, locks, and going back."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

TWO_DAYS = {
    "products": "Product,Film,Width (mm),Stock limit (kg),Outlet limit (kg)\n"
    "Bag,white,360,500,0\nLiner,black,460,500,0",
    "orders": "Order,Product,Due,Qty (kg)\nA1,Bag,2099-01-12,100\nA2,Liner,2099-01-13,150",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h),Changeover (min)\nE1,800,2,60,10",
    "calendar": "Extruder,Date,Minutes\nE1,2099-01-12,115\nE1,2099-01-13,200",
}


@pytest.fixture
def planner(new_planner, address, tmp_path):
    """Returns a planner on the Runs tab of Monday, whose only run makes the bags in 100 minutes."""
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(tmp_path, TWO_DAYS), button="Open files")
    planner.click("Open it")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")
    planner.tab("Runs")
    expect(planner.field("Minutes of run 1")).to_have_value("100")
    return planner


def open_first_run(planner):
    planner.page.locator("[class*=st-key-change-] button").first.click()
    planner.settle()


def test_a_run_is_added_changed_refused_and_removed_in_its_dialog(planner):
    planner.click("Change the hours")
    planner.field("Minutes of shift 1").fill("200")
    planner.click("Apply")
    planner.click("Add a run")
    planner.choose("Lane 1", "Liner")
    planner.fill("Place in the day", "1")
    planner.dialog.get_by_label("Minutes").fill("0h30")
    planner.click("Apply")
    expect(planner.field("Minutes of run 1")).to_have_value("30")
    expect(planner.field("Minutes of run 2")).to_have_value("100")

    open_first_run(planner)
    planner.choose("Lane 2", "Bag")
    planner.click("Apply")
    expect(planner.dialog).to_contain_text("These lanes do not fit E1.")
    planner.fill("Place in the day", "1,5")
    expect(planner.dialog).to_contain_text('"1,5" must be a whole number.')
    expect(planner.button("Apply")).to_be_disabled()

    planner.click("Remove this run")
    expect(planner.field("Minutes of run 2")).to_have_count(0)
    expect(planner.field("Minutes of run 1")).to_have_value("100")


def test_a_locked_day_outlasts_a_search_until_it_is_unlocked(planner):
    planner.fill("Minutes of run 1", "40")
    planner.switch("Lock the whole day")
    planner.click("Plan again")
    planner.expect_verdict("Proven best")
    expect(planner.field("Minutes of run 1")).to_have_value("40")
    expect(planner.answer).to_contain_text("Orders on time1 of 2")

    planner.switch("Lock the whole day")  # This locks the run that the search has added, too.
    planner.switch("Lock the whole day")
    planner.click("Plan again")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")


def test_a_locked_day_that_no_longer_fits_can_be_unlocked(planner):
    planner.switch("Lock the whole day")
    planner.click("Change the hours")
    planner.field("Minutes of shift 1").fill("1h")
    planner.click("Apply")
    expect(planner.answer).to_contain_text("take 110 min, and the extruder has 60")
    planner.click("Unlock that day")
    expect(planner.field("Minutes of run 1")).to_have_value("50")


def test_go_back_restores_the_schedule_that_a_search_replaced(planner):
    planner.fill("Minutes of run 1", "40")
    expect(planner.answer).to_contain_text("Orders on time1 of 2")
    planner.click("Plan again")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")
    planner.click("Go back")
    expect(planner.answer).to_contain_text("Orders on time1 of 2")
    expect(planner.field("Minutes of run 1")).to_have_value("40")


def test_orders_typed_on_a_slow_computer_all_reach_the_plant(planner):
    new_orders = [["Bag", "2099-01-13", "12,5", "", "B1"], ["Liner", "2099-01-13", "7", "", "B2"]]
    planner.tab("Plant data")
    planner.tab("Orders", last=True)
    planner.cell(3, "Product").click()
    planner.type_slowly(new_orders)
    expect(planner.answer).to_contain_text("of 4")
    planner.click("Export")
    exported = planner.download("Orders as CSV").decode().splitlines()
    assert [line.split(",")[:4] for line in exported if line.startswith("B")] == [
        ["B1", "Bag", "12.5", "2099-01-13"],
        ["B2", "Liner", "7", "2099-01-13"],
    ]
