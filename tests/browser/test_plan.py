from playwright.sync_api import expect

from tests.batches import CASES

PRODUCT, RATE, DEMAND, OUTLET_LIMIT, STOCK_LIMIT = 2, 3, 5, 6, 7


def test_upload_edit_change_a_limit_and_download(planner):
    expect(planner.answer).to_contain_text("7 h 13 min")
    expect(planner.page.get_by_text("would need 220.51 kg of room")).to_be_in_viewport()
    expect(planner.grid).to_be_in_viewport(ratio=0.5)
    expect(
        planner.page.locator(".mark-rect.role-mark [aria-label*='Allows: 7 h 13 min']")
    ).not_to_have_count(0)

    planner.upload(CASES / "batches" / "paper-2.csv")
    planner.choose("Rates per", "minute")
    planner.edit(1, RATE, "50")
    planner.edit(2, RATE, "37,5")
    planner.fill("Outlet total", "1000")
    planner.fill("Stock total", "2000")

    expect(planner.answer).to_contain_text(
        "Outlets and stock together run out: minute 52 would need 3,050 kg of room, "
        "and there is 3,000 kg."
    )
    assert planner.download("Download CSV") == (
        b"\xef\xbb\xbfproduct,production,to_demand,to_outlet,to_stock,unmet_demand\r\n"
        b"P1,2550,1000,400,1150,0\r\n"
        b"P2,1912.5,500,600,812.5,0\r\n"
    )


def test_edits_do_not_leak_into_the_next_list(planner):
    planner.sample("Paper: 2 products")
    planner.edit(1, RATE, "5")
    planner.upload(CASES / "batches" / "paper-2.csv")
    expect(planner.cell(1, RATE)).to_have_text("60")
    expect(planner.answer).to_contain_text("55 min")
    planner.click("Undo")
    expect(planner.cell(1, RATE)).to_have_text("5")


def test_pasted_numbers_are_right_or_named(planner):
    def paste(text):
        planner.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        planner.page.keyboard.press("ControlOrMeta+v")
        planner.settle()

    planner.select(1, DEMAND)
    paste("1.500\task\t-4")
    expect(planner.answer).to_contain_text('Row 1, demand: "1.500" could be 1.5 or 1500.')
    expect(planner.answer).to_contain_text('Row 1, outlet limit: "ask" is not a number.')
    expect(planner.answer).to_contain_text('Row 1, stock limit: "-4" is negative')
    expect(planner.answer).not_to_contain_text(" min")
    expect(planner.button("Download CSV")).to_have_count(0)

    paste("1.234,56\t.07\t1,5")
    assert b"white,14.4,1234.56,0.07,1.5,2,yes" in planner.download("Download this list")


def test_rows_are_added_and_deleted_and_names_stay_text(planner):
    name = "M8*20*3 ![x](/pixel.png) <b>bold</b>"
    box = planner.grid.bounding_box()
    planner.page.mouse.click(box["x"] + 15, box["y"] + 83)
    planner.settle()
    planner.page.keyboard.press("Delete")
    expect(planner.answer).to_contain_text("3 products")

    planner.grid.hover()
    planner.click("Add row")
    planner.edit(4, PRODUCT, name)
    expect(planner.answer).to_contain_text("Row 5, rate: the cell is empty")
    for column, text in {RATE: "60", OUTLET_LIMIT: "4", STOCK_LIMIT: "6"}.items():
        planner.edit(4, column, text)
    expect(planner.answer).to_contain_text(f"{name} runs out of room: minute 11 would need 11 kg")
    expect(planner.page.locator("img[src*=pixel]")).to_have_count(0)
