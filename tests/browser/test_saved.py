from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from playwright.sync_api import expect

from mbptm.ui.frame.pages import PAGES
from tests.browser.driver import serving, usual_port


def save(planner, name):
    planner.click("Save")
    planner.dialog.get_by_label("Name").fill(name)
    planner.click("Save plan")


def from_more_menu(planner, action):
    planner.click("More")
    planner.page.get_by_role("menuitem", name=action).click()
    planner.settle()


def test_each_browsers_draft_outlives_a_refresh_and_a_restart(new_planner, data_folder):
    port = usual_port()
    first = new_planner()
    second = new_planner()
    with serving(port=port, MBPTM_DATA=data_folder) as address:
        first.visit(address).edit(2, "Rate", "ask sales")
        second.visit(address).fill("Time limit", "90")
        expect(first.visit(address).answer).to_contain_text('Row 2, rate: "ask sales"')
        old_grid = second.page.locator("[class*=st-key-table-]").element_handle()

    # What is typed while the server is away could not be kept, so the grid takes nothing.
    expect(second.page.get_by_text("the table is locked until it is back")).to_be_visible()
    locked_cells = second.page.locator("[inert] input")
    expect(locked_cells).not_to_have_count(0)

    with serving(port=port, MBPTM_DATA=data_folder):
        # A tab that stayed open is redrawn, so that its next edit counts.
        old_grid.wait_for_element_state("hidden", timeout=90_000)
        second.settle()
        expect(locked_cells).to_have_count(0)
        second.fill("Stock total", "77")
        expect(second.visit(address).answer).to_contain_text("limit of 1 h 30 min is reached")
        expect(second.field("Stock total")).to_have_value("77")
        expect(first.visit(address).cell(2, "Rate")).to_have_value("ask sales")

        first.sample("Paper: 2 products")
        first.visit(address).go("Saved")
        first.page.get_by_text("Earlier drafts").click()
        first.page.get_by_role("button", name="Open draft").last.click()
        expect(first.answer).to_contain_text("ask sales")


def test_plans_are_saved_compared_and_managed(new_planner):
    with serving() as address:
        first = new_planner().visit(address)
        second = new_planner()
        save(first, "Night *shift*")
        second.visit(f"{address}/saved").click("Open")
        second.fill("Time limit", "300")
        save(second, "Night *shift*")

        first.fill("Stock total", "100")
        save(first, "Night *shift*")
        expect(first.dialog).to_contain_text('Someone saved a newer version of "Night *shift*"')
        first.press("Escape")

        page = first.page
        first.go("Compare")
        expect(page.locator(".st-key-plan-A")).to_contain_text("limit of 5 h is reached")
        expect(page.locator(".st-key-plan-B")).to_contain_text("there is 200 kg")
        expect(page.locator(".figures tbody tr").first).to_have_text("Stock total120 kg100 kg")

        first.go("Saved")
        from_more_menu(first, "Versions")
        first.click("Restore")
        expect(page.get_by_text("Version 3")).to_be_visible()
        first.go("Plan")
        expect(first.field("Stock total")).to_have_value("120")
        first.go("Saved")
        from_more_menu(first, "Duplicate")
        from_more_menu(first, "Rename")
        first.fill("New name", "Manhã")
        from_more_menu(first, "Delete")
        expect(page.get_by_text("Showing 1 of 1")).to_be_visible()
        first.click("Undo delete")
        first.fill("Search", "manha")
        expect(page.get_by_text("Showing 1 of 2")).to_be_visible()
        first.click("Open")
        expect(first.answer).to_contain_text("7 h 13 min")


def test_planning_goes_on_when_the_file_is_damaged(new_planner, tmp_path):
    (tmp_path / "plans.sqlite").write_text("damaged " * 100)
    with serving(MBPTM_DATA=tmp_path) as address:
        planner = new_planner().visit(address)
        planner.fill("Time limit", "90")
        expect(planner.answer).to_contain_text("limit of 1 h 30 min is reached")
        expect(planner.page.get_by_text("is damaged, and was left as it is")).to_be_visible()
    assert (tmp_path / "plans.sqlite").read_text() == "damaged " * 100


def test_the_password_guards_every_page_and_the_draft_comes_back(new_planner):
    with serving("--host=127.0.0.1", MBPTM_PASSWORD="film ç") as address:
        planner = new_planner()
        for name in reversed(PAGES):
            expect(planner.visit(f"{address}/{name}").page.locator("h1")).to_have_text("Sign in")
            expect(planner.answer).to_have_count(0)
        planner.fill("Password", "film")
        expect(planner.page.get_by_text("Wrong password.")).to_be_visible()
        planner.fill("Password", "film ç")
        planner.fill("Time limit", "90")
        with planner.page.expect_download() as started:
            planner.click("Download CSV")
        with pytest.raises(HTTPError, match="403"):
            build_opener(ProxyHandler({})).open(started.value.url)
        ours = [cookie for cookie in planner.page.context.cookies() if "mbptm" in cookie["name"]]
        assert [cookie["httpOnly"] for cookie in ours] == [True]
        planner.visit(address).fill("Password", "film ç")
        expect(planner.answer).to_contain_text("limit of 1 h 30 min is reached")
