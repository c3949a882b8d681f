from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

ORDERED = range(180)
FILES = {
    "products": "Product,Film,Width (mm)\n" + "".join(f"P{n},white,300\n" for n in range(600)),
    "orders": "Product,Due,Qty (kg)\n" + "".join(f"P{n},2099-05-19,10\n" for n in ORDERED),
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h)\nE1,500,1,60",
}


def test_the_calendar_reaches_the_last_order_and_edits_do_not_wait_for_the_runs(
    new_planner, address, tmp_path
):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
    planner.click("Open it")
    planner.click("Fill the calendar")
    planner.enter_date("First day", "20990112")
    saturday = planner.page.get_by_role("dialog").get_by_text("Sat", exact=True).first
    saturday.click()
    planner.click("Fill it")
    expect(planner.page.get_by_text("With this week, plan until")).to_be_visible()
    saturday.click()
    planner.click("Fill it")
    planner.click("Options")
    planner.page.get_by_text("Quick", exact=True).click()
    planner.press("Escape")
    planner.tab("Plant data")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time180 of 180")

    planner.tab("Orders", last=True)
    planner.edit(1, "Demand", "500")
    expect(planner.answer).to_contain_text("2,290 kg are ordered, and the extruders have 736 h")
    planner.click("Fit the runs now")
    expect(planner.answer).to_contain_text("Orders on time179 of 180")

    planner.edit(2, "Demand", "500")
    expect(planner.answer).to_contain_text("2,780 kg are ordered")
    planner.tab("Timeline")
    expect(planner.answer).to_contain_text("Orders on time178 of 180")
