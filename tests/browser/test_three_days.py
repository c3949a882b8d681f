from playwright.sync_api import expect

from tests.browser.driver import free_port, saved_as_csv, serving

FILES = {
    "products": "Product,Film,Width (mm),Piece weight (g),Stock limit (kg),Outlet limit (kg)\n"
    "Bag,white,360,5,500,0\nLiner,black,460,20,500,0",
    "orders": "Order,Customer,Product,Due,Qty,Unit\n"
    "A1,Bakery,Bag,2099-01-12,40,thousand\nA2,Hotel,Liner,2099-01-13,200,kg\n"
    "A3,Bakery,Bag,2099-01-14,100,kg",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h),Changeover (min)\nE1,500,1,60,10",
    "calendar": "Extruder,Date,Start,Minutes\n"
    + "".join(f"E1,2099-01-{day},22:00,210\n" for day in (12, 13, 14)),
}


def test_a_schedule_lasts_through_closings_a_promise_fewer_hours_and_a_restart(
    new_planner, tmp_path
):
    planner = new_planner()
    server = {"port": free_port(), "MBPTM_DATA": tmp_path / "data"}
    with serving(**server) as address:
        planner.visit(f"{address}/schedule")
        planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
        planner.click("Open it")
        expect(planner.page.get_by_text("Uploaded plant")).to_be_visible()
        expect(planner.button("Find the schedule")).to_be_enabled()
        planner.click("Find the schedule")
        expect(planner.answer).to_contain_text("Orders on time3 of 3")
        planner.click("Export")
        sheets = planner.download("Run sheets").decode()
        assert "10 min (22:00–22:10), then run for" in sheets
        assert "A1 Bakery" in sheets
        planner.press("Escape")

        # On the first day, fewer bags were made than planned.
        planner.click("Close the day")
        planner.dialog.get_by_label("Output").first.fill("160")
        planner.button("Close it").dblclick()
        planner.settle()
        expect(planner.answer).to_contain_text("Orders on time2 of 31 is late in any schedule")

        # The double click has closed Monday alone.
        planner.click("Close the day")
        expect(planner.dialog).to_contain_text("Tuesday 13 January")
        planner.press("Escape")

        # A new order comes in.
        planner.click("Can we promise")
        planner.choose("Product", "Liner", planner.dialog)
        planner.field("Amount").fill("2 thousand")
        planner.dialog.get_by_label("Order", exact=True).fill("B7")
        planner.click("Check")
        expect(planner.dialog).to_contain_text("would slip")
        planner.dialog.get_by_role("button", name="Add").last.click()
        planner.settle()
        planner.tab("Plant data")
        planner.tab("Orders", last=True)
        planner.click("More columns")
        planner.edit(4, "Priority", "rush")

        # The shift is cut to two hours.
        planner.tab("Runs")
        planner.click("Change the hours")
        planner.field("Minutes of shift 1").fill("0")
        planner.press("Escape")
        planner.click("Change the hours")
        expect(planner.field("Minutes of shift 1")).to_have_value("210")
        planner.field("Minutes of shift 1").fill("2h")
        planner.click("Apply")
        expect(planner.answer).to_contain_text("cut or dropped to fit")
        planner.fill("Minutes of run 1", "50")
        expect(planner.page.get_by_test_id("stToast")).to_contain_text("Orders on time")
        planner.switch("Lock")
        planner.click("Plan again")
        planner.expect_verdict("Proven best")
        expect(planner.answer).to_contain_text("What changed")
        expect(planner.field("Minutes of run 1")).to_have_value("50")
        figures = planner.answer.get_by_test_id("stMetric").all_text_contents()

    # After a restart, the schedule is as it was.
    with serving(**server) as address:
        planner.visit(f"{address}/schedule")
        expect(planner.answer.get_by_test_id("stMetric")).to_have_text(figures)
        planner.expect_verdict("Proven best")
        planner.click("Close the day")
        planner.click("Close it")
        planner.tab("Orders")
        planner.fill("Search the orders", "b7")
        expect(planner.page.get_by_role("row").filter(has_text="Liner")).to_have_count(1)
        planner.click("Undo")
        expect(planner.answer.get_by_test_id("stMetric")).to_have_text(figures)

        planner.go("Compare")
        planner.page.get_by_text("Two schedules").click()
        planner.choose("Schedule A", "version 1")
        expect(planner.page.get_by_text("Runs:")).to_be_visible()
