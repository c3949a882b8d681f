import pytest

from tests.files.exported import (
    BIN,
    SMALL,
    plant_draft,
    reading_with,
    refusal,
    stock_in,
    told,
    with_files,
)


def test_warehouses_and_lots_add_up_and_an_unlisted_product_has_none():
    report = ["Código;Depósito;Lote;Saldo (kg)", "1001;01;A;10,5", "1001;02;B;20", "1002;01;C;7"]
    assert stock_in(reading_with(estoque=report)) == [30.5, 7, 0]


def test_other_items_are_left_out_by_name():
    found = reading_with(stock=["Item,On hand (kg)", f"{SMALL},5", "Resina PEAD,9000"])
    assert stock_in(found) == [5, 0, 0]
    assert "Resina PEAD" in told(found)


@pytest.mark.parametrize("negative", ["-4,5", "4,5-", "(4,5)", "\N{MINUS SIGN}4,5"])
def test_negative_stock_counts_as_none(negative):
    found = reading_with(estoque=["Produto;Saldo (kg)", f"{SMALL};{negative}", f"{BIN};1,5"])
    assert stock_in(found) == [0, 0, 1.5]
    assert SMALL in told(found)


def test_a_negative_warehouse_is_set_against_the_others():
    report = ["Código;Depósito;Saldo (kg)", "1001;01;30", "1001;02;-10"]
    assert stock_in(reading_with(estoque=report)) == [20, 0, 0]


def test_a_report_in_tonnes_is_converted():
    assert stock_in(reading_with(stock=["code,stock (t)", "1002,0.25"])) == [0, 250, 0]


def test_a_report_with_none_of_the_products_does_not_empty_the_stock():
    found = reading_with(stock=["Item,On hand (kg)", "Resina PEAD,9000"])
    assert "lists none of the plant's products" in refusal(found)


@pytest.mark.parametrize(
    "header", ["Código;Descrição;Saldo (kg)", "Código;Descripción;Existencia (kg)"]
)
def test_a_later_report_is_known_by_its_headers_and_changes_only_the_stock(header):
    before = plant_draft()
    after = with_files(before, export_0042=[header, f"1003;{BIN};12"])
    assert stock_in(after) == [0, 0, 12]
    assert after.model.tables["orders"].equals(before.model.tables["orders"])


@pytest.mark.parametrize(
    "place", ["Refugo", "Em poder de terceiros", "Virtual Locations/Scrap", "Todos os depósitos"]
)
def test_scrap_others_stock_and_sums_are_no_stock(place):
    report = ["Código;Depósito;Saldo (kg)", "1001;Expedição;100", "1001;Loja;5", f"1001;{place};40"]
    found = reading_with(estoque=report)
    assert stock_in(found) == [105, 0, 0]
    assert place in told(found)
    assert "not used" not in told(found)
    assert 'places counts: "Expedição", "Loja"' in told(found)


def test_rows_under_the_heading_of_a_scrap_store_are_no_stock():
    sections = ["Armazém: 98 - Refugo;", "1001;40", "Armazém: 01 - Geral;", "1001;100"]
    assert stock_in(reading_with(estoque=["Código;Saldo (kg)", *sections])) == [100, 0, 0]


def test_a_report_of_movements_gives_what_is_there_at_its_end():
    header = "Código,Nombre,Almacén,Inventario inicial,Entradas,Salidas,Existencia"
    found = reading_with(existencias=[header, f"1001,{SMALL},1,500,100,450,150"])
    assert stock_in(found) == [150, 0, 0]


def test_a_later_report_says_how_the_stock_has_changed():
    note = with_files(plant_draft(), stock=["code,stock (kg)", "1003,12"]).note
    assert "Stock: 115 kg until now, and 12 kg by the report." in note.replace("\u202f", " ")
    assert f'have none: "{SMALL}"' in note
