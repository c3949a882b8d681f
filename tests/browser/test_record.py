"""A breakdown, a morning's questions and a correction, and two browsers on one plan."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import free_port, saved_as_csv, serving

ORDERS = "Order,Product,Due,Qty (kg)\nA1,Liner,2099-01-12,300\nA2,Bag,2099-01-13,1500"
FILES = {
    "products": "Product,Film,Width (mm),Opening stock (kg)\nBag,white,360,0\nLiner,black,460,300",
    "orders": ORDERS,
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h),Changeover (min)\nE1,500,1,60,20",
    "calendar": "Extruder,Date,Start,Minutes\n"
    + "".join(f"E1,2099-01-{day},06:00,1440\n" for day in (12, 13, 14)),
}


@pytest.fixture
def own_address(browser):
    """A server without other tests' plans."""
    with serving(port=free_port()) as address:
        yield address


def scheduled(planner, address, folder):
    planner.visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(folder, FILES), button="Open files")
    planner.click("Open it")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")
    return planner


def test_a_breakdown_over_midnight_and_the_morning_after(new_planner, own_address, tmp_path):
    planner = scheduled(new_planner(), own_address, tmp_path)
    planner.click("Something happened")
    planner.choose("Which extruder is down?", "E1", planner.dialog)
    planner.dialog.get_by_label("From", exact=True).fill("23:00")
    planner.press("Enter")
    planner.fill("Until about", "03:00")
    made = planner.dialog.get_by_label("Output")
    expect(made).to_have_attribute("placeholder", "1,000")
    made.fill("9850")
    planner.click("Record it")
    expect(planner.dialog).to_contain_text("far more than the 1,000 that were planned")
    made.fill("985")
    planner.press("Enter")
    planner.button("Record it").dblclick()
    planner.settle()
    expect(planner.answer).to_contain_text(
        "E1 is down from Mon 12 Jan, 23:00 until Tue 13 Jan, 03:00"
    )
    planner.click("Plan again")
    planner.expect_verdict("Proven best")
    planner.tab("Runs")
    runs = planner.page.locator(".st-key-extruder-0")
    expect(runs).to_contain_text(
        "20 min (03:00+1–03:20+1), then run for 2 h 40 min (03:20+1–06:00+1)"
    )

    # Tuesday's files come before Monday is closed. The liners have left, and are not invoiced.
    morning = {"orders": ORDERS, "stock": "Product,Stock (kg)\nBag,1140\nLiner,0"}
    planner.upload(*saved_as_csv(tmp_path, morning), button="Open files")
    expect(planner.dialog.get_by_role("radio", name="After the work")).to_be_checked()
    planner.click("Open it")
    expect(planner.answer).to_contain_text("but the stock lacks 300 kg")
    planner.click("It has left")
    expect(planner.answer).not_to_contain_text("In doubt")
    planner.click("Close the day")
    expect(planner.dialog).to_contain_text("Monday 12 January")
    expect(planner.dialog).to_contain_text("Since 23:00, after 985 kg")
    planner.click("Close it")

    planner.tab("Stock and outlets")
    history = planner.page.locator(".st-key-history")
    planner.choose("Why is the stock this figure?", "Bag")
    expect(history).to_contain_text("In stock now: 1,140 kg")
    expect(history).to_contain_text("E1 made 985 kg of film · planned: 1,000 kg")
    planner.choose("Correct an entry", "Stock report")
    planner.field("It was really").fill("1145")
    planner.click("Correct it")
    expect(history).to_contain_text("In stock now: 1,145 kg")


def test_two_browsers_close_the_same_day(new_planner, own_address, tmp_path):
    first = scheduled(new_planner(), own_address, tmp_path)
    first.click("Save")
    first.click("Save plan")
    second = new_planner().visit(f"{own_address}/saved")
    second.click("Open")
    second.click("Close the day")
    second.dialog.get_by_label("Output").fill("7")

    first.click("Close the day")
    first.dialog.get_by_role("combobox", name="Products that were counted").click()
    first.page.get_by_role("option", name="Liner").click()
    first.press("Tab")
    first.dialog.get_by_label("Stock", exact=True).fill("55")
    first.click("Close it")

    second.button("Close it").click()
    expect(second.dialog).to_contain_text("2099-01-12 is closed already. That was done on")
    second.click("Open the latest version")
    second.tab("Plant data")
    expect(second.cell(1, "Opening stock")).to_have_value("1420")
    expect(second.cell(2, "Opening stock")).to_have_value("55")

    # Undo opens the day for everyone, and the count is not applied a second time.
    first.click("Undo")
    first.click("Close the day")
    expect(first.dialog.get_by_label("Stock", exact=True)).to_have_count(0)
    second.tab("Runs")
    expect(second.answer).to_contain_text("This plan has a newer version")
