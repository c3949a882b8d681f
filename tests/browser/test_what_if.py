from playwright.sync_api import expect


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
