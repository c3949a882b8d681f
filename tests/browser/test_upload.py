from playwright.sync_api import expect

from tests.batches import CASES

FILES = CASES / "files"


def expect_the_clean_plan(planner):
    expect(planner.page.get_by_text("Read 5 products.")).to_be_visible()
    planner.fill("Outlet total", "1500")
    planner.fill("Stock total", "3200")
    planner.fill("Time limit", "7200")
    expect(planner.answer).to_contain_text("Batch time (5,235 min)")


def test_the_brazilian_file_is_read_and_answered_in_its_style(planner):
    planner.upload(FILES / "excel-brazil.csv")
    expect(planner.page.get_by_text("Read 5 products.")).to_contain_text("windows-1252")
    expect_the_clean_plan(planner)
    assert "Saco de lixo 100 L reforçado;2988,312;950;" in planner.download("Download CSV").decode()


def test_unknown_columns_are_matched_by_hand(planner):
    planner.upload(FILES / "unknown-headers.csv")
    expect(planner.button("Open it")).to_be_disabled()
    headers = {
        "Product": "Art",
        "Rate": "K1",
        "Demand": "K2",
        "Outlet limit": "K3",
        "Stock limit": "K4",
    }
    for name, header in headers.items():
        planner.choose(name, header, planner.dialog)
    planner.click("Open it")
    expect_the_clean_plan(planner)


def test_a_failed_upload_leaves_the_table_and_can_be_mended(planner):
    planner.edit(1, "Rate", "15")
    planner.upload(FILES / "word-for-a-number.csv")
    expect(planner.dialog).to_contain_text('Row 3, demand: "ask sales" is not a number.')
    planner.click("Cancel")
    expect(planner.dialog).to_have_count(0)
    assert b"38x48 white,15,120" in planner.download("Download this list")

    planner.upload(FILES / "word-for-a-number.csv")
    planner.click("Open it and mend")
    expect(planner.answer).to_contain_text('Row 2, demand: "ask sales"')
    expect(planner.cell(2, "Demand")).to_have_value("ask sales")
    planner.edit(2, "Demand", "950")
    expect_the_clean_plan(planner)


def test_the_number_style_of_pasted_cells_can_be_switched(planner):
    planner.click("Open a list")
    planner.field("Or paste cells").fill("product;rate;demand\nA;2;1.500")
    planner.click("Read pasted cells")
    expect(planner.figures).to_contain_text("of 1,500 kg")
    planner.click("Change how it was read")
    planner.choose("Decimal mark", "Point")
    planner.click("Open it")
    expect(planner.figures).to_contain_text("of 1.5 kg")


def test_the_workbook_restores_the_batch(planner, tmp_path):
    planner.click("More")
    saved = tmp_path / "plan.xlsx"
    saved.write_bytes(planner.download("Workbook"))
    planner.press("Escape")
    planner.sample("Paper: 3 products")
    expect(planner.answer).to_contain_text("48 min")
    planner.upload(saved)
    expect(planner.answer).to_contain_text("7 h 13 min")


def test_hidden_rows_are_left_out_with_one_click(planner):
    planner.upload(CASES / "erp" / "filtered-rows.xlsx")
    expect(planner.figures).to_contain_text("4 products")
    planner.click("Leave hidden rows out")
    expect(planner.figures).to_contain_text("3 products")
