from playwright.sync_api import expect

from tests.batches import CASES


def test_the_answer_and_its_csv_follow_an_upload_its_edits_and_new_limits(planner):
    expect(planner.answer).to_contain_text("7 h 13 min")
    expect(planner.answer).to_contain_text("would need 220.5 kg of room")
    expect(
        planner.page.locator(".mark-rect.role-mark [aria-label*='Allows: 7 h 13 min']")
    ).not_to_have_count(0)

    planner.upload(CASES / "batches" / "paper-2.csv")
    planner.choose("Rates per", "minute")
    planner.edit(1, "Rate", "50")
    planner.edit(2, "Rate", "37,5")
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
    planner.edit(1, "Rate", "5")
    planner.upload(CASES / "batches" / "paper-2.csv")
    expect(planner.cell(1, "Rate")).to_have_value("60")
    expect(planner.answer).to_contain_text("55 min")
    planner.click("Undo")
    expect(planner.cell(1, "Rate")).to_have_value("5")


def test_a_large_download_follows_a_small_edit(planner, tmp_path):
    rows = "".join(f"Bag {row} {'x' * 1000},1,1,1,1\n" for row in range(1, 1500))
    path = tmp_path / "long.csv"
    path.write_text(f"product,rate,demand,outlets,stock\n{rows}")
    planner.upload(path)
    before = planner.download("Download this list")
    planner.grid.get_by_role("searchbox").fill("bag 400")
    planner.edit(400, "Demand", "2")
    after = planner.download("Download this list")
    assert len(after) == len(before) > 2**20
    changed_bytes = [new for old, new in zip(before, after, strict=True) if old != new]
    assert bytes(changed_bytes) == b"2"


def test_a_download_works_though_streamlit_has_renamed_its_state(planner):
    planner.page.evaluate(
        """() => Object.defineProperty(
            document.querySelector("[data-testid=stApp]"), "dataset", { value: {} }
        )"""
    )
    planner.cell(1, "Demand").fill("130")
    assert b"T-shirt bag" in planner.download("Download CSV")


def test_the_figures_follow_a_shorter_run_and_the_answer_says_if_it_cannot_be_used(planner):
    planner.fill("Shorter run", "1h")
    expect(planner.figures).to_contain_text("Output68.1 kg")
    planner.click("Preview")
    expect(planner.dialog).to_contain_text("These are the longest runs")
    planner.press("Escape")
    planner.fill("Shorter run", "9o")
    expect(planner.figures).to_contain_text("Output491.5 kg")
    expect(planner.answer).to_contain_text("It cannot be used")


def test_a_quick_tap_on_another_page_keeps_what_was_just_typed(planner):
    planner.field("Time limit").fill("100")
    planner.go("What if")
    expect(planner.page.locator("h1")).to_have_text("What if")
    expect(planner.answer).to_contain_text("of 1 h 40 min available")
