from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

FILES = {
    "products": "Product,Film,Width (mm),Minimum stock (kg)\nBag,white,360,0\nLiner,black,460,900",
    "orders": "Order,Product,Due,Qty (kg)\nA1,Bag,2099-01-13,95\nA2,Bag,2099-01-15,190",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h)\nE1,500,1,60",
    "calendar": "Extruder,Date,Minutes\nE1,2099-01-12,100\nE1,2099-01-13,100\nE1,2099-01-14,100",
}


def test_film_with_lead_days_is_made_early_and_becomes_an_arrival(new_planner, address, tmp_path):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
    planner.click("Open it")
    planner.tab("Plant data")
    expect(planner.page.get_by_role("tab", name="Arrivals")).to_have_count(0)
    planner.click("Lead days, waste")
    planner.choose("For the products of", "white", planner.dialog)
    planner.dialog.get_by_role("textbox", name="Lead days").fill("1")
    planner.dialog.get_by_role("textbox", name="Waste").fill("5%")
    planner.click("Fill it")

    expect(planner.answer).to_contain_text("1 order is due after the last day, but its film")
    planner.click("Show")
    expect(planner.page.get_by_role("cell", name="A2")).to_be_visible()
    planner.press("Escape")
    planner.click("Lengthen the calendar")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")
    planner.expect_notice("minimum stock on the last day: Liner (100 kg of 900 kg)")
    planner.tab("Stock and outlets")
    expect(planner.page.get_by_text("Dotted: the minimum stock of 900 kg")).to_be_visible()

    planner.click("Close the day")
    planner.click("Close it")
    planner.tab("Plant data")
    planner.tab("Arrivals")
    expect(planner.cell(1, "Amount")).to_have_value("95")
    planner.edit(1, "Amount", "80")
    expect(planner.answer).to_contain_text("Ordered, not made15 kg")
