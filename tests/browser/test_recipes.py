import json

from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

PLANT = {
    "products": "Product,Film,Width (mm)\nBag,white,360",
    "extruders": "Extruder,Max width (mm),Lanes,Throughput (kg/h)\nE1,500,1,60",
    "calendar": "Extruder,Date,Minutes\nE1,2099-01-12,900\nE1,2099-01-13,900",
}


def export(*lines):
    rows = [f"{order},Bag,2099-01-13,{rest}" for order, rest in enumerate(lines, 1)]
    return {"orders": "\n".join(["Order,Product,Due,Kwizo,Vuxy,Status", *rows])}


def test_one_review_then_none_then_one_question_for_a_new_status(new_planner, address, tmp_path):
    planner = new_planner().visit(f"{address}/schedule")
    first = export("120,20,Zork", "200,50,Zork", "5000,0,Blip")
    planner.upload(*saved_as_csv(tmp_path, PLANT | first), button="Open files")
    planner.choose("Demand", "Kwizo", planner.dialog)
    expect(planner.button("Open it")).to_be_disabled()
    planner.click("It is delivered already")
    planner.click("Count them")
    planner.click("Leave them out")
    expect(planner.dialog).to_contain_text("Read: 2 lines, 250 kg. Left out: 1 line, 5,000 kg.")
    planner.click("Open it")

    second = export("120,20,Zork", "200,60,Zork", "4000,0,Blip")
    planner.upload(*saved_as_csv(tmp_path, second), button="Open files")
    expect(planner.dialog).to_have_count(0)
    planner.tab("Plant data")
    planner.tab("Orders", last=True)
    expect(planner.cell(2, "Demand")).to_have_value("140")

    third = export("120,20,Zork", "200,60,Zork", "4000,0,Blip", "70,0,Quux")
    planner.upload(*saved_as_csv(tmp_path, third), button="Open files")
    expect(planner.dialog.get_by_text("Do these lines count?")).to_have_count(1)
    expect(planner.dialog).to_contain_text('"Quux" · 1 line, 70 kg · new')
    planner.click("Count them")
    planner.click("Open it")
    expect(planner.cell(3, "Demand")).to_have_value("70")

    planner.click("Recipes")
    planner.choose("Recipe", "Orders", planner.dialog)
    planner.dialog.locator("label", has=planner.page.get_by_label('"Quux"')).click()
    planner.settle()
    recipes = json.loads(planner.download("Download all recipes"))["recipes"]
    [status] = recipes[-1]["filters"]
    assert status == {"column": "Status", "counted": ["Zork"], "left_out": ["Blip", "Quux"]}
    planner.click("Forget this one")
    planner.press("Escape")
    planner.upload(*saved_as_csv(tmp_path, third), button="Open files")
    expect(planner.dialog).to_contain_text("no header was recognised")
