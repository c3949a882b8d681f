from playwright.sync_api import expect

LIST = """Código;Descrição;Resina;Cor;Espessura (µm);Largura (cm);Pedidos (kg)
0017;Sacola 36;PEAD;branca;20;36;900
0018;Sacola 46;PEAD;branca;20;46;900
0019;Lixo 41;PEBD;preta;30;41;10
"""
EXTRUDER = {"Narrowest": "840", "Trim": "20", "Throughput": "75", "Speed": "40"}


def test_a_suggested_batch_is_used_exported_checked_and_undone(planner, tmp_path):
    path = tmp_path / "sacolas.csv"
    path.write_text(LIST, encoding="utf-8")
    planner.upload(path)
    planner.choose("The thickness is of", "One wall")
    planner.click("Open it")
    expect(planner.answer).to_contain_text("No product is in the batch yet")

    planner.click("Suggest a batch")
    planner.fill("Widest", "840")
    expect(planner.dialog).to_contain_text("Enter the throughput or the speed")
    expect(planner.dialog).not_to_contain_text("0 layouts")
    for name, text in EXTRUDER.items():
        planner.fill(name, text)
    planner.fill("Films", "PEAD branca 20 µm, PEBD preta 30 µm")
    expect(planner.dialog).to_contain_text("Write | between two films")
    planner.fill("Films", "")
    expect(planner.page.locator(".st-key-proposal-0")).to_contain_text("Runs 8 h and serves 585.7")
    planner.click("Use this batch")
    expect(planner.answer).to_contain_text("Sacola 36, Sacola 46")
    assert planner.download("Download CSV").decode("utf-8-sig").splitlines()[1:] == [
        "Sacola 36;0017;257,136;257,136;0;0;642,864",
        "Sacola 46;0018;328,568;328,568;0;0;571,432",
    ]

    planner.cell(3, "In batch").check()
    expect(planner.answer).to_contain_text("are of different films")
    expect(planner.answer).to_contain_text("Lanes and trim are 1,250 mm wide")
    planner.click("Undo")
    planner.click("Undo")
    expect(planner.answer).to_contain_text("No product is in the batch yet")


def test_a_quick_tap_that_closes_the_dialog_keeps_what_was_just_typed(planner):
    planner.sample("Catalogue")
    planner.click("Suggest a batch")
    planner.field("Widest").fill("900")
    planner.dialog.get_by_role("button", name="Close").click()
    expect(planner.dialog).to_have_count(0)
    expect(planner.answer).to_contain_text("Cannot run")
