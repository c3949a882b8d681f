from playwright.sync_api import expect

from tests.browser.driver import saved_as_csv

FILES = {
    "produtos": "Produto;Filme;Largura (cm);Gramatura\nSacola;branco;36;40\nLixo;preto;46;40",
    "pedidos": "Pedido;Produto;Entrega;Qtde (kg)\n1;Lixo;13/01/2099;100\n2;Sacola;13/01/2099;150",
    "extrusoras": "Extrusora;Largura máxima (mm);Pistas;Vazão (kg/h);Setup (min)\nE1;500;1;60;10",
}


def test_three_csv_files_and_two_fillers_give_run_sheets_and_a_promise_keeps_to_its_amount(
    new_planner, address, tmp_path
):
    planner = new_planner().visit(f"{address}/schedule")
    planner.upload(*saved_as_csv(tmp_path, FILES), button="Open files")
    planner.click("Open it")
    planner.click("Fill the calendar")
    planner.enter_date("First day", "20990113")
    planner.click("Fill it")

    planner.tab("Plant data")
    planner.tab("Film changes")
    planner.click("Fill from light and dark")
    planner.click("Fill it")
    planner.click("Find the schedule")
    expect(planner.answer).to_contain_text("Orders on time2 of 2")
    expect(planner.answer).to_contain_text("Changeovers30 min")

    planner.click("Export")
    sheets = planner.download("Run sheets").decode()
    assert "1. branco: change over for 10 min, then run for 2 h 30 min." in sheets
    assert "2. preto: change over for 20 min, then run for 1 h 40 min." in sheets
    assert "<b>460 mm</b>" in sheets
    planner.press("Escape")

    # The answer for 50 kg must not stay beside a field that says 400.
    green_answer = planner.dialog.get_by_test_id("stAlertContentSuccess")
    planner.click("Can we promise")
    planner.field("Amount").fill("50")
    planner.click("Check")
    expect(green_answer).to_contain_text("Yes. It can be ready by")
    expect(planner.button("Add this order")).to_be_visible()
    planner.field("Amount").fill("400")
    expect(green_answer).to_have_count(0)
    expect(planner.button("Add")).to_have_count(0)

    planner.press("Enter")
    planner.press("Escape")
    planner.click("Export")
    _header, *orders = planner.download("Orders as CSV").decode().splitlines()
    assert [line.split(";")[:3] for line in orders] == [
        ["1", "Lixo", "100"],
        ["2", "Sacola", "150"],
    ]
