import os
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from mbptm.ui.frame.pages import PAGES, SECTIONS
from tests.batches import ROOT
from tests.browser.driver import serving


@pytest.mark.parametrize("name", PAGES)
def test_each_address_opens_on_a_cold_server(new_planner, name):
    title, _icon = PAGES[name]
    with serving(command=("-m", "streamlit", "run", "app.py"), folder=ROOT) as address:
        page = new_planner().visit(f"{address}/{name}").page
        expect(page).to_have_title("Batch planner")
        [section] = [title for title, pages in SECTIONS.items() if name in pages]
        page.get_by_test_id("stTopNavSection").filter(has_text=section).click()
        current_link = page.locator("[data-testid=stTopNavDropdownLink][aria-current=page]")
        expect(current_link).to_contain_text(title)
        expect(page.get_by_test_id("stException")).to_have_count(0)
        expect(page.get_by_text("Page not found")).to_have_count(0)
        expect(page.get_by_test_id("stSidebar")).to_have_count(0)


def test_the_wheel_brings_its_pages_theme_and_samples(new_planner, tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    # Only the wheel's copy of the sample has this name, so the clone cannot stand in for it.
    sample = tmp_path / "site/mbptm/dashboard/sample_data/shift.csv"
    sample.write_text(sample.read_text().replace("Bin liner", "Wheel liner"))

    with serving(PYTHONPATH=tmp_path / "site") as address:
        planner = new_planner().visit(address)
        expect(planner.answer).to_contain_text("7 h 13 min")
        expect(planner.cell(3, "Product")).to_have_value("Wheel liner 50 L black")
        expect(planner.button("Open a list")).to_have_css("background-color", "rgb(0, 103, 163)")
        planner.sample("Paper: 10 products")
        expect(planner.answer).to_contain_text("30 min")


def test_a_computer_that_cannot_search_says_why_on_the_page(new_planner, tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('No llvmlite.')")
    with serving(PYTHONPATH=os.pathsep.join([str(tmp_path), str(ROOT)])) as address:
        planner = new_planner().visit(f"{address}/schedule")
        expect(planner.answer).to_contain_text("cannot be compiled (No llvmlite)")
        expect(planner.button("Find the schedule")).to_be_enabled()
