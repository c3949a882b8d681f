from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

FILES = {
    "products": "Product,Film,Width (mm)\nBag,white,360\nLiner,white,460\nSheet,white,900",
    "orders": "Order,Product,Due,Qty (kg)\nA1,Bag,2099-01-12,170",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h),Changeover (min)\nE1,500,1,60,10",
    "calendar": "Extruder,Date,Minutes\nE1,2099-01-12,180",
}


def test_an_order_of_two_lines_is_promised_after_the_calendar_and_added_once(
    new_planner, address, tmp_path
):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
    planner.click("Open it")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time1 of 1")

    def add_line(product, amount):
        planner.click("Another product")
        planner.dialog.get_by_role("combobox").last.click()
        planner.page.get_by_role("option", name=product).click()
        planner.settle()
        planner.field("Amount").last.fill(amount)
        planner.settle()

    planner.click("Can we promise")
    planner.field("Amount").fill("170")
    add_line("Sheet", "x")
    planner.click("Check")
    expect(planner.dialog).to_contain_text('Row 2, amount: "x" is not a number.')
    planner.field("Amount").last.fill("5")
    planner.click("Check")
    expect(planner.dialog).to_contain_text("No. It cannot be ready by Mon 12 Jan.")
    expect(planner.dialog).to_contain_text("No extruder can make Sheet")
    expect(planner.button("Add")).to_have_count(0)

    # The line after the one that goes keeps what was typed in it.
    add_line("Liner", "160")
    expect(planner.dialog).not_to_contain_text("No extruder")
    planner.dialog.locator(".st-key-new-order-lines-remove-1 button:visible").click()
    expect(planner.field("Amount")).to_have_count(2)
    planner.enter_date("Wanted by", "21000112")
    planner.click("Check")
    expect(planner.dialog).to_contain_text("The last date that can be promised is 2099-05-19")

    planner.enter_date("Wanted by", "20990115")
    planner.dialog.get_by_label("Order", exact=True).fill("B7")
    planner.click("Check")
    expect(planner.dialog).to_contain_text("All of it is ready on Wed 14 Jan.")
    expect(planner.dialog).to_contain_text("The calendar is lengthened to Thu 15 Jan")
    expect(planner.dialog.get_by_role("row")).to_contain_text(["Product", "Bag", "Liner"])
    planner.button("Add this order").dblclick()
    planner.settle()
    expect(planner.answer).to_contain_text("Orders on time3 of 3")
