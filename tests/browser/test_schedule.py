import pytest
from playwright.sync_api import expect

from tests.browser.test_saved import save
from tests.cli.test_schedule import FILES
from tests.plants import PLANTS


@pytest.mark.long
def test_from_upload_to_export(new_planner, address, tmp_path):
    planner = new_planner().visit(f"{address}/schedule")
    expect(planner.answer).to_contain_text("How good", timeout=120_000)
    expect(
        planner.page.locator(".mark-rect.role-mark [aria-label*='Changeover']")
    ).not_to_have_count(0)

    # With both in the calendar, neither order of day and month fits better.
    either = {"calendar": FILES["calendar"].replace("5/1/", "1/5/")}
    for name, text in (FILES | either).items():
        (tmp_path / f"{name}.csv").write_text(text)
    planner.upload(*tmp_path.glob("*.csv"), button="Open files")
    expect(planner.dialog).to_contain_text('"4/1/2027" could have the day or the month first')
    planner.choose("Dates", "Day first")
    planner.click("Open it")
    expect(planner.answer).not_to_contain_text("Lateness")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("How good")

    planner.tab("Plant data")
    planner.choose("Rates per", "minute")
    planner.edit(1, "Stock limit", "1")
    expect(planner.answer).to_contain_text("Changed since the last search")
    planner.click("Plan again")
    expect(planner.answer).to_contain_text("Proven best")
    planner.click("Export")
    assert planner.download("Runs as CSV").decode("utf-8-sig").splitlines() == [
        "date,extruder,batch,changeover,minutes",
        "2027-01-04,E,A,2,8",
        "2027-05-01,E,A,2,3",
    ]
    planner.page.keyboard.press("Escape")

    save(planner, "Small week")
    planner.click("Start from")
    planner.page.get_by_role("menuitem", name="The batch").click()
    planner.settle()
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("7 h 13 min")
    planner.go("Saved")
    planner.click("Open")
    expect(planner.answer).to_contain_text("Running time11 min")


@pytest.mark.long
def test_a_long_search_leaves_others_free_outlives_a_refresh_and_can_be_stopped(
    new_planner, address
):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*(PLANTS / "large").iterdir(), button="Open files")
    expect(planner.page.get_by_text("No totals are set")).to_be_visible()
    other = new_planner().visit(address)
    planner.click("Options")
    planner.fill("Search for at most", "120")
    planner.page.keyboard.press("Escape")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Best lateness so far")

    other.fill("Time limit", "90")
    expect(other.answer).to_contain_text("limit of 1 h 30 min is reached")

    planner.visit(f"{address}/schedule").click("Stop and keep")
    expect(planner.answer).to_contain_text("Not proven best")
