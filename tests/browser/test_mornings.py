"""A planner in Brazil, with the ERP's own exports, on the first morning and the second."""

from playwright.sync_api import expect

from tests.browser.driver import Planner, in_language, new_tab, saved_as_csv

ORDERS = """Carteira de pedidos em aberto;;;;;;
Pedido;Cliente;Cód. Produto;Descrição;Dt. Entrega;Saldo;UM
501;Padaria Central;000001001;SACOLA 30X40 BR;13/01/2099;300,00;KG
501;Padaria Central;000009000;FRETE;13/01/2099;1,00;SV
502;Hotel do Porto;000001003;SACO LIXO 50L PT;15/01/2099;600,00;KG
503;Mercado Sul;000001002;SACOLA 40X50 BR;14/01/2099;4,5-;KG
"""
STOCK = """Código;Descrição;Depósito;Saldo (kg)
1001;SACOLA 30X40 BR;01;{bags}
1001;SACOLA 30X40 BR;02;20,00
1003;SACO LIXO 50L PT;01;{liners}
5001;RESINA PEAD;03;8.250,00
"""
FIRST_MORNING = {
    "cadastro": "Código;Descrição;Filme;Largura (mm);Gramatura\n"
    "1001;Sacola 30x40;branco;300;24\n1002;Sacola 40x50;branco;400;24\n"
    "1003;Saco lixo 50L;preto;630;46",
    "rel_0113": ORDERS,
    "maquinas": "Extrusora;Largura máxima (mm);Pistas;Vazão (kg/h);Setup (min)\nE1;700;1;60;20",
    "posicao_0113": STOCK.format(bags="40,00", liners="-3,00"),
}
# Order 501 is made and on the shelf, but not invoiced. Of order 502, 200 kg are made.
SECOND_MORNING = {"rel_0114": ORDERS, "posicao_0114": STOCK.format(bags="280,00", liners="200,00")}


def test_from_four_exports_to_run_sheets_and_nothing_is_made_twice(browser, address, tmp_path):
    translated = in_language("pt")
    with new_tab(browser, locale="pt-BR") as page:
        planner = Planner(page).visit(f"{address}/schedule")

        def run_sheets():
            planner.click(translated("Export"))
            sheets = planner.download(translated("Run sheets")).decode()
            planner.press("Escape")
            return sheets

        planner.upload(*saved_as_csv(tmp_path, FIRST_MORNING), button=translated("Open files"))
        for card in ("cadastro · 3", "rel_0113", "900 kg", "maquinas · 1", "posicao_0113"):
            expect(planner.dialog).to_contain_text(card)
        planner.click(translated("Open it"))  # The first question: are the files read rightly?
        planner.click(translated("Fill the calendar"))  # The second: when do the extruders run?
        planner.enter_date(translated("First day"), "13012099")
        planner.click(translated("Fill it"))
        expect(planner.answer).to_contain_text("FRETE")
        planner.click(translated("Leave out"))  # The third: what about the freight?
        planner.click(translated("Find the schedule"))
        expect(planner.answer).to_contain_text("2 de 2")
        sheets = run_sheets()
        assert "[1001] Sacola 30x40" in sheets
        assert "501 Padaria Central" in sheets

        planner.click(translated("Close the day"))
        planner.click(translated("Close it"))
        planner.refresh()
        planner.upload(*saved_as_csv(tmp_path, SECOND_MORNING), button=translated("Open files"))
        expect(planner.dialog).to_have_count(0)
        expect(planner.answer).to_contain_text("1 ainda na carteira")
        planner.click(translated("Plan again"))
        expect(planner.answer).to_contain_text(translated("What changed"))
        sheets = run_sheets()
        assert "Sacola 30x40" not in sheets
        assert '<td class="production">400</td>' in sheets


def test_a_planner_of_no_known_country_is_asked_for_the_decimal_mark_once(browser, address):
    translated = in_language("es")
    with new_tab(browser, locale="es-419") as page:
        planner = Planner(page).visit(address)
        planner.edit(1, "Demanda", "1.500")
        expect(planner.answer).to_contain_text(translated("There is no plan until this is mended."))
        planner.click("1.234,5")
        expect(planner.cell(1, "Demanda")).to_have_value("1500")
        planner.refresh()
        planner.edit(2, "Demanda", "2.500")
        expect(planner.figures).to_contain_text("de 4.135 kg")
