from playwright.sync_api import expect

from tests.batches import CASES, ROOT
from tests.browser.driver import LAPTOP, Planner, saved_as_csv, serving
from tests.browser.test_runs import TWO_DAYS
from tests.browser.test_saved import save
from tests.cli.test_schedule import FILES
from tests.plants import PLANTS


def test_an_uploaded_plant_is_scheduled_exported_saved_and_opened_again(
    new_planner, address, tmp_path
):
    planner = new_planner().visit(f"{address}/schedule")
    planner.searched()
    expect(
        planner.page.locator(".mark-rect.role-mark [aria-label*='Changeover']")
    ).not_to_have_count(0)

    # With both in the calendar, neither order of day and month fits better.
    ambiguous = {"calendar": FILES["calendar"].replace("5/1/", "1/5/")}
    planner.upload(*saved_as_csv(tmp_path, FILES | ambiguous), button="Open files")
    expect(planner.dialog).to_contain_text('"4/1/2027" could have the day or the month first')
    for table in ("orders", "calendar"):
        planner.choose(
            "Dates", "Day first", planner.page.locator(f"[class*=date_order-of-{table}]")
        )
    planner.click("Open it")
    expect(planner.answer).not_to_contain_text("Orders on time")
    planner.click("Options")
    planner.choose("Aim", "whatever the changeovers")
    planner.press("Escape")
    planner.click("Find the schedule")
    planner.searched()

    planner.tab("Plant data")
    planner.choose("Rates per", "minute")
    planner.click("Options")
    planner.switch("Carry over")
    planner.press("Escape")
    planner.edit(1, "Stock limit", "1")
    planner.expect_verdict("Changed since the last search")
    planner.click("Plan again")
    planner.expect_verdict("Proven best")
    planner.click("Export")
    assert planner.download("Runs as CSV").decode("utf-8-sig").splitlines() == [
        "date,extruder,batch,changeover,minutes",
        "2027-01-04,E,A,2,8",
        "2027-05-01,E,A,2,3",
    ]
    planner.press("Escape")

    save(planner, "Small week")
    planner.click("Start from")
    planner.page.get_by_role("menuitem", name="The batch").click()
    planner.settle()
    planner.click("Options")
    planner.choose("Aim", "whatever the changeovers")
    planner.press("Escape")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("7 h 13 min")
    planner.expect_notice('The aim "Get orders out on time" makes only')
    planner.go("Saved")
    planner.click("Open")
    expect(planner.answer).to_contain_text("and 11 min of running")


def start_a_long_search(planner):
    planner.upload(*(PLANTS / "large").iterdir(), button="Open files")
    planner.click("Open it")
    planner.expect_notice("have no limit in total")
    planner.click("Options")
    planner.page.get_by_text("Thorough", exact=True).click()
    planner.press("Escape")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("so far:")


def test_a_long_search_leaves_others_free_outlives_its_tab_and_can_be_stopped(
    new_planner, address, tmp_path
):
    """It is one test, since two such searches side by side starve each other."""
    first = new_planner().visit(f"{address}/schedule")
    other = new_planner().visit(address)
    start_a_long_search(first)
    other.fill("Time limit", "90")
    expect(other.answer).to_contain_text("limit of 1 h 30 min is reached")

    first.page.goto("about:blank")
    first.page.context.clear_cookies(name="mbptm_left_tab")
    expect(first.visit(f"{address}/schedule").button("Stop and keep")).to_be_visible()

    # Each tab of a browser keeps its own search, also through a refresh.
    with first.page.context.new_page() as page:
        second = Planner(page).visit(f"{address}/schedule")
        second.upload(*saved_as_csv(tmp_path, TWO_DAYS), button="Open files")
        second.click("Open it")
        second.click("Find the schedule")
        expect(second.answer).to_contain_text("Orders on time2 of 2")

        first.page.bring_to_front()
        first.refresh().click("Stop and keep")
        expect(first.answer).to_contain_text("call no customer yet")
        first.tab("Late orders")
        expect(first.page.get_by_role("heading", name="Not yet on time")).to_be_visible()
        expect(second.refresh().answer).to_contain_text("Orders on time2 of 2")


def test_an_upload_arrives_although_the_samples_search_ends_just_then(new_planner, tmp_path):
    with serving(command=("-m", "tests.browser.unlucky_server"), folder=ROOT) as address:
        planner = new_planner().visit(f"{address}/schedule")
        expect(planner.button("Stop and keep")).to_be_visible()
        planner.upload(*saved_as_csv(tmp_path, TWO_DAYS), button="Open files")
        planner.click("Open it")
        planner.expect_notice("Rows read: products (2)")


def test_a_real_plants_first_screen_has_the_answer_and_a_timeline_to_click(new_planner, address):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*(CASES / "bag-plant").iterdir(), button="Open files")
    planner.click("Open it")
    planner.click("Options")
    planner.switch("Quick")
    planner.press("Escape")
    planner.search("Find the schedule")
    chart = planner.page.locator(".st-key-timeline .vega-embed")
    fourth_row = chart.locator(".role-axis-label text", has_text="E4").bounding_box()
    assert chart.bounding_box()["y"] < 500
    assert fourth_row["y"] + 30 < LAPTOP["height"]
    assert "…" not in chart.text_content()

    planner.page.get_by_placeholder("Mark an order's runs").fill("5030")
    planner.page.get_by_role("option", name="5030").first.click()
    marked = chart.locator(".mark-rect.role-mark path[stroke-width='2']").last
    marked.click(force=True)
    expect(planner.dialog).to_contain_text("5030 Customer 50")
