"""On a laptop, the Plan page shows the whole answer beside the inputs."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import LAPTOP, in_language

SEGMENTS_PER_BAR = 4
TWELVE_PRODUCTS = (
    "Code;Product;Rate (kg/h);Demand (kg);Outlet limit (kg);Stock limit (kg);Seller\n"
    + "".join(
        f"{1000 + size};Reinforced T-shirt bag {size}x60 white;{size},5;{size * 3};;40;South\n"
        for size in range(30, 42)
    )
)
ROOM_BESIDE_THE_PLACEHOLDER = """input => {
    const pen = document.createElement("canvas").getContext("2d");
    const { font, paddingLeft } = getComputedStyle(input);
    pen.font = font;
    const room = input.clientWidth - 2 * parseFloat(paddingLeft);
    return room - pen.measureText(input.placeholder).width;
}"""


def expect_all_in_sight(planner, language, products):
    translated = in_language(language)
    limits = ("outlet total", "stock total", "time limit")
    limit_fields = [planner.field(translated(limit).capitalize()) for limit in limits]
    first_rows = [planner.grid.locator(f"[data-row='{row}']") for row in (1, 2, 3, 4)]
    chart = planner.answer.get_by_test_id("stVegaLiteChart")
    expect(chart.locator(".mark-rect.role-mark path")).to_have_count(SEGMENTS_PER_BAR * products)
    parts = [
        planner.answer.get_by_test_id("stMetric"),
        planner.answer.get_by_test_id("stText").first,
        chart.locator("svg.marks"),
        planner.button(translated("Download CSV")),
        *limit_fields,
        *first_rows,
    ]
    assert planner.page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    for part in parts:
        expect(part).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("language", ["en", "pt", "es"])
def test_time_reason_chart_export_limits_and_rows_show_together(
    new_planner, address, tmp_path, language
):
    planner = new_planner(language=language).visit(address)
    translated = in_language(language)
    assert planner.page.viewport_size == LAPTOP == {"width": 1366, "height": 768}
    expect_all_in_sight(planner, language, products=4)
    path = tmp_path / "twelve.csv"
    path.write_text(TWELVE_PRODUCTS)
    planner.upload(path, button=translated("Open a list"))
    expect_all_in_sight(planner, language, products=12)


def test_a_narrow_screen_has_the_answer_above_the_inputs(planner):
    planner.page.set_viewport_size({"width": 390, "height": 800})
    planner.settle()
    answer = planner.answer.bounding_box()
    grid = planner.grid.bounding_box()
    assert answer["y"] + answer["height"] < grid["y"]
    assert all(box["x"] + box["width"] <= 390 for box in (answer, grid))


@pytest.mark.parametrize("language", ["en", "pt", "es"])
def test_the_catalogues_last_column_and_its_buttons_are_in_sight(new_planner, address, language):
    planner = new_planner(language=language).visit(address)
    translated = in_language(language)
    planner.click(translated("Samples"))
    planner.page.get_by_role("menuitem", name=translated("Catalogue of 40 products")).click()
    planner.settle()
    scroller = planner.grid.locator(".scroller")
    assert scroller.evaluate("box => box.scrollWidth - box.clientWidth") == 0
    expect(planner.grid.locator("[data-row='1'] .remove")).to_be_in_viewport(ratio=0.99)
    add = planner.grid.get_by_placeholder(translated("Add a row"))
    assert add.evaluate(ROOM_BESIDE_THE_PLACEHOLDER) >= 0
