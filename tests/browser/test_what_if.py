import pytest
from playwright.sync_api import expect

DOUBLE_CLICK_MS = 500


def test_advice_is_applied_and_undone_and_edits_outlive_the_visit(planner):
    planner.edit(1, "Demand", "130")
    planner.fill("Stock total", "110")
    planner.go("What if")
    expect(planner.page.get_by_text("Find 47.2 kg more stock space in total")).to_be_visible()
    planner.click("Apply these steps")
    expect(planner.answer).to_contain_text("limit of 8 h is reached")
    expect(planner.answer).to_contain_text("Before")
    planner.click("Undo")
    expect(planner.answer).to_contain_text("7 h 13 min")

    planner.fill("I want to run", "7.5")
    expect(planner.page.get_by_text('Target: "7.5" must be a whole number.')).to_be_visible()
    planner.tab("Vary one value")
    expect(
        planner.page.get_by_text("More helps up to 157.2 kg, where the batch runs 8 h")
    ).to_be_visible()

    planner.go("Plan")
    expect(planner.cell(1, "Demand")).to_have_value("130")
    expect(planner.field("Stock total")).to_have_value("110")


def test_the_best_change_is_previewed_and_a_shorter_run_is_exported(planner):
    planner.click("Preview")
    expect(planner.dialog).to_contain_text("7 h 13 min")
    planner.click("Apply this change")
    expect(planner.answer).to_contain_text("limit of 8 h is reached")
    planner.fill("Shorter run", "60")
    expect(planner.figures.get_by_test_id("stMetricValue").first).to_have_text("68.1 kg")
    assert b"Bin liner 50 L black,21.6,21.6,0,0,38.4" in planner.download("Download CSV")


def test_the_method_page_checks_the_plan_and_the_paper(planner):
    page = planner.page
    planner.sample("Formula trap: unmet demand")
    planner.go("Method")
    expect(planner.answer).to_contain_text("After 1 h 30 min:")
    expect(planner.answer).to_contain_text("Outlets and stock together would be 2,400 g over")
    planner.click("Check this plan")
    expect(planner.answer).to_contain_text("Both find the same time.")

    planner.click("Solve all ten")
    expect(page.get_by_role("row", name="10,000 70 70 70 yes")).to_be_visible()
    expect(planner.answer).to_contain_text("Both find the same time.")
    planner.choose("Published benchmark", "50 products")
    planner.click("Open in the planner")
    expect(planner.answer).to_contain_text("Batch time (98 min)")


@pytest.mark.parametrize("is_redrawn_between", [False, True])
def test_a_double_click_on_apply_applies_one_change(planner, is_redrawn_between):
    time = planner.answer.get_by_test_id("stMetricValue")
    planner.fill("Time limit", "900")
    planner.click("Apply")
    expect(time).to_have_text("9 h 15 min")
    place = planner.button("Apply").bounding_box()
    middle = place["x"] + place["width"] / 2, place["y"] + place["height"] / 2
    planner.click("Apply")
    expect(time).to_have_text("10 h 57 min")
    # The next suggestion's button must come under the pointer, or there is nothing to test.
    assert planner.button("Apply").bounding_box()["y"] == pytest.approx(place["y"], abs=10)
    planner.click("Undo")

    planner.page.mouse.click(*middle)
    if is_redrawn_between:
        planner.settle()
    planner.page.mouse.down(click_count=2)
    planner.page.mouse.up(click_count=2)
    planner.settle()
    expect(time).to_have_text("10 h 57 min")
    planner.click("Undo")
    expect(time).to_have_text("9 h 15 min")


def test_a_quick_tap_after_typing_another_target_applies_no_unseen_steps(planner):
    planner.go("What if")
    planner.field("I want to run").fill("450")
    planner.button("Apply these steps").click(delay=10)
    expect(planner.page.get_by_text("To run for 7 h 30 min:")).to_be_visible()
    planner.settle()
    expect(planner.answer).to_contain_text("7 h 13 min")
    planner.page.wait_for_timeout(DOUBLE_CLICK_MS)
    planner.click("Apply these steps")
    expect(planner.answer).to_contain_text("from 7 h 13 min to 7 h 30 min")


def test_compare_names_what_cannot_run_and_what_differs_and_outlives_a_reload(planner):
    planner.sample("Catalogue of 40 products")
    planner.edit(1, "Width", "100")
    planner.edit(2, "Width", "100")
    planner.go("What if")
    expect(planner.answer).to_contain_text("Cannot run")
    expect(planner.button("Apply")).to_have_count(0)

    planner.go("Compare")
    planner.choose("Plan A", "Sample: Catalogue")
    for _visit in range(2):
        expect(planner.page.locator(".st-key-plan-B")).to_contain_text("Cannot run")
        expect(planner.page.locator(".st-key-plan-A")).not_to_contain_text("Cannot run")
        expect(planner.page.locator(".figures tbody tr")).to_have_text(
            ["WidthT-shirt bag 25x35 white250 mm100 mm", "WidthT-shirt bag 30x40 white300 mm100 mm"]
        )
        planner.refresh()
