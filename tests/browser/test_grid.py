from playwright.sync_api import expect

NEW_ROWS = [
    ["Bag 4x", "24.5", "3", "44", "154"],
    ["Bag 5", "8", "1", "120", "7"],
    ["Bag 6", "1,5", "2", "9", "33"],
    ["Bag 7", "12", "1", "60", "41"],
    ["Bag 8", "30", "4", "5", "208"],
]
WATCH_THE_TOP = """grid => {
    window.tops = new Set();
    const look = () => { tops.add(grid.getBoundingClientRect().top); requestAnimationFrame(look) };
    look();
}"""


def test_five_rows_typed_on_a_slow_computer_all_reach_the_export(new_planner, address):
    planner = new_planner().visit(address)
    page, keys = planner.page, planner.page.keyboard
    page.set_viewport_size({"width": 1366, "height": 900})
    planner.cell(5, "Product").click()
    planner.grid.evaluate(WATCH_THE_TOP)
    with planner.slowed(4):
        for row in NEW_ROWS:
            for text in row:
                keys.type(text, delay=140)
                keys.press("Tab")
                page.wait_for_timeout(350)
            keys.press("Enter")
    expect(planner.answer).to_contain_text("9 products")
    assert len(page.evaluate("[...tops]")) == 1
    exported = planner.download("Download this list").decode().splitlines()
    assert exported[5:] == [
        f"{name},{rate.replace(',', '.')},{demand},{limit},,{lanes},yes"
        for name, rate, lanes, demand, limit in NEW_ROWS
    ]


def test_pasted_numbers_are_right_or_named_and_marked(planner):
    planner.cell(1, "Demand").click()
    planner.paste("1.500\task\t-4")
    expect(planner.answer).to_contain_text('Row 1, demand: "1.500" could be 1.5 or 1500.')
    expect(planner.answer).to_contain_text('Row 1, outlet limit: "ask" is not a number.')
    expect(planner.answer).to_contain_text('Row 1, stock limit: "-4" is negative')
    expect(planner.answer).not_to_contain_text(" min")
    expect(planner.button("Download CSV")).to_have_count(0)
    expect(planner.cell(1, "Outlet limit")).to_have_attribute("aria-invalid", "true")
    expect(planner.grid.locator("[aria-invalid]")).to_have_count(3)

    planner.paste("1.234,56\t.07\t1,5")
    planner.cell(5, "Product").click()
    planner.paste('"Two\nlines"\t2\r\nRoll 12"\t3\r\n')
    expect(planner.answer).to_contain_text("6 products")
    exported = planner.download("Download this list")
    assert b"white,14.4,1234.56,0.07,1.5,2,yes" in exported
    assert exported.endswith(b'"Two\nlines",2,0,,,1,yes\r\n"Roll 12""",3,0,,,1,yes\r\n')


def test_rows_are_added_deleted_and_unticked_and_names_stay_text(planner):
    name, keys = "M8*20*3 ![x](/pixel.png) <b>bold</b>", planner.page.keyboard
    planner.grid.locator("[data-row='2'] button").click()
    expect(planner.answer).to_contain_text("3 products")
    expect(planner.page.get_by_text("Made-up")).to_have_count(0)

    planner.edit(5, "Product", name)
    expect(planner.answer).to_contain_text("Row 5, rate: the cell is empty")
    expect(planner.grid.locator("[data-row='5'] .index")).to_have_text("5")
    for column, text in {"Rate": "60", "Outlet limit": "4", "Stock limit": "6"}.items():
        planner.edit(5, column, text)
    expect(planner.answer).to_contain_text(f"{name} runs out of room: minute 11 would need 11 kg")
    expect(planner.page.locator("img[src*=pixel]")).to_have_count(0)

    planner.cell(1, "In batch").focus()
    keys.press("Shift+ArrowDown")
    keys.press("Delete")
    expect(planner.answer).to_contain_text("2 products")
    expect(planner.cell(3, "In batch")).not_to_be_checked()

    planner.cell(5, "Demand").fill("888")
    assert b",60,888,4,6," in planner.download("Download this list")
