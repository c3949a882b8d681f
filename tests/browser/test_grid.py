from playwright.sync_api import expect

# Each row has a product, a rate, a demand, an outlet limit and a stock limit.
NEW_ROWS = [
    ["Bag 4x", "24.5", "44", "154", "3"],
    ["Bag 5", "8", "120", "7", "1"],
    ["Bag 6", "1,5", "9", "33", "2"],
    ["Bag 7", "12", "60", "41", "1"],
    ["Bag 8", "30", "5", "208", "4"],
]
WATCH_THE_TOP = """grid => {
    window.tops = new Set();
    const look = () => { tops.add(grid.getBoundingClientRect().top); requestAnimationFrame(look) };
    look();
}"""


def test_five_rows_typed_on_a_slow_computer_all_reach_the_export(new_planner, address):
    planner = new_planner().visit(address)
    page = planner.page
    planner.cell(5, "Product").click()
    planner.grid.evaluate(WATCH_THE_TOP)
    planner.type_slowly(NEW_ROWS)
    expect(planner.figures).to_contain_text("9 products")
    assert len(page.evaluate("[...tops]")) == 1
    exported = planner.download("Download this list").decode().splitlines()
    assert exported[5:] == [
        f"{name},{rate.replace(',', '.')},{demand},{outlets},{stock},1,yes"
        for name, rate, demand, outlets, stock in NEW_ROWS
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
    expect(planner.figures).to_contain_text("6 products")
    exported = planner.download("Download this list")
    assert b"white,14.4,1234.56,0.07,1.5,2,yes" in exported
    assert exported.endswith(b'"Two\nlines",2,0,,,1,yes\r\n"Roll 12""",3,0,,,1,yes\r\n')


def exported_rows(planner):
    return planner.download("Download this list").decode("utf-8-sig").splitlines()


def test_rows_in_the_downloads_order_land_in_their_columns_and_bring_the_search(planner):
    header, *sample = exported_rows(planner)
    titles = planner.grid.locator(".head .cell").all_inner_texts()
    assert [title.lower().replace(" ", "_")[:4] for title in titles] == [
        name[:4] for name in header.split(",")
    ]
    rows = [f"Bag {number},60,100,50,30,1,yes" for number in range(30)]
    planner.cell(5, "Product").click()
    planner.paste("\n".join(rows).replace(",", "\t"))
    expect(planner.grid.get_by_role("searchbox")).to_be_visible()
    assert exported_rows(planner) == [header, *sample, *rows]


def test_a_pasted_header_row_matches_the_columns(planner):
    planner.cell(5, "Rate").click()
    planner.paste("Demand (t)\tSeller\tProduct\tRate\n0,25\tSouth\tRoll\t40.178 kg/h\n")
    expect(planner.grid).to_contain_text("this table has no such column: Seller.")
    expect(planner.cell(5, "Demand")).to_have_value("0,25 t")
    planner.edit(5, "Rate", "40.1780")
    assert exported_rows(planner)[5:] == ["Roll,40.178,250,,,1,yes"]
    expect(planner.refresh().cell(5, "Rate")).to_have_value("40.178")
    expect(planner.figures).to_contain_text("5 products")


def test_lines_pasted_with_their_names_go_to_their_products(planner):
    planner.cell(1, "Demand").click()
    planner.paste("Product\tDemand\nbin liner 50 L black\t7\nRoll\t8\nT-shirt bag 38x48 white\t9\n")
    expect(planner.grid).to_contain_text("Each line went to the row with its name")
    assert [row.split(",")[:3] for row in exported_rows(planner)[1:]] == [
        ["T-shirt bag 38x48 white", "14.4", "9"],
        ["T-shirt bag 30x40 green", "10.5", "40"],
        ["bin liner 50 L black", "21.6", "7"],
        ["Produce bag 25x35 clear", "7.2", "75"],
        ["Roll", "", "8"],
    ]


def test_lines_pasted_with_their_codes_go_to_their_products(planner):
    planner.sample("Catalogue")
    planner.cell(1, "Demand").click()
    planner.paste("Code\tDemand\n0107\t7\n0101\t9\n")
    for row, demand in enumerate(["9", "160", "7"], start=1):
        expect(planner.cell(row, "Demand")).to_have_value(demand)
    expect(planner.cell(1, "Code")).to_have_value("0101")


def test_long_names_show_their_ends(planner):
    name = "Reinforced T-shirt bag with a printed handle, 38x48 white"
    planner.edit(1, "Product", name)
    cell = planner.cell(1, "Product").bounding_box()
    end = planner.grid.locator("[data-row='1'] .shortened span").nth(1)
    expect(end).to_have_attribute("data-text", " 38x48 white")
    shown = end.bounding_box()
    assert cell["x"] < shown["x"] < shown["x"] + shown["width"] <= cell["x"] + cell["width"]


def test_rows_are_added_deleted_and_unticked_and_names_stay_text(planner):
    name = "M8*20*3 ![x](/pixel.png) <b>bold</b>"
    planner.grid.locator("[data-row='2'] button").click()
    expect(planner.figures).to_contain_text("3 products")
    expect(planner.page.get_by_text("Made-up")).to_have_count(0)

    planner.edit(5, "Product", name)
    expect(planner.answer).to_contain_text("Row 5, rate: the cell is empty")
    expect(planner.grid.locator("[data-row='5'] .index")).to_have_text("5")
    for column, text in {"Rate": "60", "Outlet limit": "4", "Stock limit": "6"}.items():
        planner.edit(5, column, text)
    expect(planner.answer).to_contain_text(f"{name} runs out of room: minute 11 would need 11 kg")
    expect(planner.page.locator("img[src*=pixel]")).to_have_count(0)

    planner.cell(1, "In batch").focus()
    planner.page.keyboard.press("Shift+ArrowDown")
    planner.page.keyboard.press("Delete")
    expect(planner.figures).to_contain_text("2 products")
    expect(planner.cell(3, "In batch")).not_to_be_checked()

    planner.cell(5, "Demand").fill("888")
    assert b",60,888,4,6," in planner.download("Download this list")


def column(planner, title):
    """Returns what the sample's four rows hold in one column."""
    return [planner.cell(row, title).input_value() for row in (1, 2, 3, 4)]


def test_edits_pastes_and_removed_rows_are_undone_and_redone_one_by_one(planner):
    untouched = planner.download("Download this list")
    planner.cell(1, "Demand").click()
    planner.press("7", "5", "Enter")
    planner.cell(4, "Product").click()
    planner.paste("Roll\t3\nSack\t4\n")
    planner.grid.locator("[data-row='2'] button").click()
    expect(planner.figures).to_contain_text("4 products")
    edited = planner.download("Download this list")

    planner.grid.locator(".scroller").focus()
    planner.press("Control+z")
    expect(planner.cell(2, "Product")).to_have_value("T-shirt bag 30x40 green")
    expect(planner.figures).to_contain_text("5 products")
    planner.press("Control+z")
    expect(planner.cell(4, "Product")).to_have_value("Produce bag 25x35 clear")
    expect(planner.cell(1, "Demand")).to_have_value("75")
    planner.press("Control+z")
    expect(planner.cell(1, "Demand")).to_be_focused()
    planner.press("Control+z")
    assert planner.download("Download this list") == untouched

    planner.cell(1, "Demand").click()
    planner.press("Control+y", "Control+Shift+z", "Control+y")
    assert planner.download("Download this list") == edited


def test_a_new_edit_ends_what_could_be_redone(planner):
    planner.grid.locator("[data-row='1'] button").click()
    planner.press("Control+z")
    planner.cell(2, "Demand").click()
    planner.press("9", "Enter", "Control+y")
    assert column(planner, "Demand") == ["120", "9", "60", "75"]


def test_empty_cells_at_the_end_of_a_pasted_column_clear_theirs(planner):
    planner.cell(1, "Demand").click()
    planner.paste("5\r\n\r\n\r\n")
    assert column(planner, "Demand") == ["5", "", "", "75"]
    expect(planner.figures).to_contain_text("of 80 kg")


def test_a_paste_from_google_sheets_keeps_its_last_empty_cell(planner):
    planner.cell(1, "Demand").click()
    planner.page.evaluate(
        """() => navigator.clipboard.write([new ClipboardItem({
            "text/plain": "5\\n\\n",
            "text/html": "<google-sheets-html-origin><table><tr><td>5</table>",
        })])"""
    )
    planner.press("ControlOrMeta+v")
    assert column(planner, "Demand") == ["5", "", "", "75"]


def test_a_range_is_copied_cut_and_filled(planner):
    planner.cell(2, "Demand").click()
    planner.press("Delete", "ArrowUp", "Shift+ArrowDown", "ControlOrMeta+x")
    planner.cell(1, "Stock limit").click()
    planner.press("ControlOrMeta+v")
    assert column(planner, "Demand") == ["", "", "60", "75"]
    assert column(planner, "Stock limit") == ["120", "", "90", "30"]

    planner.cell(2, "Outlet limit").click()
    planner.cell(4, "Outlet limit").click(modifiers=["Shift"])
    planner.paste("8\r\n")
    assert column(planner, "Outlet limit") == ["60", "8", "8", "8"]


def test_text_typed_just_before_a_refresh_is_kept(planner):
    planner.edit(1, "Demand", "130")
    planner.cell(2, "Demand").select_text()
    # With the page's timers stopped, no pause in the typing can send the text first.
    planner.page.evaluate("window.setTimeout = () => 0")
    planner.page.keyboard.type("4321")
    planner.refresh()
    expect(planner.figures).to_contain_text("of 4,586 kg")
    expect(planner.cell(2, "Demand")).to_have_value("4321")

    planner.field("Time limit").fill("90")
    expect(planner.refresh().answer).to_contain_text("limit of 1 h 30 min is reached")
