from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

FILES = {
    "products": "Product,Film,Width (mm),Grammage,Piece weight (g)\nBag,white,500,40,10",
    "orders": "Order,Product,Due,Qty (kg)\nA1,Bag,2099-01-14,400\nA2,Bag,2099-01-14,500",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h)\nE1,500,1,120",
    "calendar": "Extruder,Date,Minutes\n"
    + "".join(f"E1,2099-01-{day},480\n" for day in range(12, 17)),
}


def test_a_printer_is_entered_found_full_and_given_a_twin(new_planner, address, tmp_path):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
    planner.click("Open it")
    planner.tab("Plant data")
    expect(planner.page.get_by_role("tab", name="Steps")).to_have_count(0)
    planner.click("Printing and sealing")
    speeds = planner.dialog.get_by_role("textbox", name="Speed", exact=True)
    speeds.nth(0).fill("50")  # 60 kg/h
    speeds.nth(1).fill("200")  # 120 kg/h
    planner.click("Fill it")
    planner.click("Options")
    planner.switch("Quick")
    planner.press("Escape")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time1 of 2")
    expect(planner.answer).to_contain_text("Printing is full until")

    planner.tab("Load")
    expect(planner.page.locator("svg text", has_text="100%").first).to_be_visible()
    planner.click("What would help?")
    planner.switch("One more machine")
    planner.click("Try it")
    expect(planner.dialog).to_contain_text("Orders on time: 2 of 2 with it, and 1 now.")
    expect(planner.answer).to_contain_text("Orders on time1 of 2")
    planner.click("Take it")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")

    planner.click("Export")
    sheets = planner.download("Run sheets to print").decode()
    assert "Job list for Tuesday" in sheets
    assert "Job list for Wednesday" not in sheets
    planner.press("Escape")

    planner.click("Close the day")
    planner.click("Close it")
    planner.click("Close the day")
    planner.dialog.get_by_role("textbox", name="Film worked").first.fill("450")
    planner.click("Close it")
    expect(planner.answer).to_contain_text("Orders on time1 of 2")
