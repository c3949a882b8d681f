import pytest

from tests.files.exported import (
    BIN,
    LARGE,
    ORDERS_HEADER,
    SMALL,
    orders_in,
    plant_of,
    reading_with,
    refusal,
    told,
)
from tests.files.lists import xlsx

PRODUCTS_HEADER = "code,product,film,width,grammage"


@pytest.mark.parametrize(
    "cell",
    [
        "1001",
        "1001.0",
        "000001001",
        "[1001] Sacola 30x40",
        "[1001] an older name",
        "1001 - Sacola 30x40",
        "Sacola 30x40 (1001)",
        "SACOLA 30X40",
    ],
)
def test_an_order_names_its_product_by_code_or_name(cell):
    found = reading_with(orders=[ORDERS_HEADER, f"1,{cell},2027-01-12,100"])
    assert orders_in(found) == [(SMALL, 12, 100)]


def test_the_code_decides_where_the_name_is_another_products():
    found = reading_with(orders=["code,product,date,demand (kg)", f"1003,{LARGE},2027-01-12,5"])
    assert orders_in(found) == [(BIN, 12, 5)]
    assert "code" in told(found)


def test_a_code_that_no_product_has_is_not_matched_by_the_name():
    rows = [f"1001,{SMALL},2027-01-12,5", f"2001,{LARGE},2027-01-12,5"]
    found = reading_with(orders=["code,product,date,demand (kg)", *rows])
    assert "2001" in refusal(found)


def test_zeros_count_where_the_products_table_tells_codes_apart_by_them():
    found = reading_with(
        products=[PRODUCTS_HEADER, "017,A,white,300,24", "17,B,white,400,24"],
        orders=[ORDERS_HEADER, "1,17,2027-01-12,1", "2,017,2027-01-12,2"],
    )
    assert orders_in(found) == [("B", 12, 1), ("A", 12, 2)]


def test_a_code_that_two_products_share_is_not_guessed_at():
    found = reading_with(
        products=[PRODUCTS_HEADER, "17,A,white,300,24", "17,B,white,400,24"],
        orders=[ORDERS_HEADER, "1,A,2027-01-12,1", "2,17,2027-01-12,1"],
    )
    assert [(each.table, each.row, each.value) for each in found.problems] == [("orders", 3, "17")]


def test_batches_name_their_products_by_code():
    found = reading_with(batches=["batch,extruder,product,rate (kg/h)", "B,E1,01002,30"])
    assert plant_of(found).tables["batches"]["product"].tolist() == [LARGE]


def test_a_workbook_may_hold_codes_as_numbers():
    orders = xlsx(orders=[["Pedido", "Código", "Entrega", "Qtde (kg)"], [7, 1002, "2027-01-12", 5]])
    assert orders_in(reading_with(orders=orders)) == [(LARGE, 12, 5)]


def test_order_numbers_lose_a_spreadsheets_decimal():
    found = reading_with(orders=[ORDERS_HEADER, "501.0,1001,2027-01-12,1"])
    assert plant_of(found).tables["orders"]["order"].tolist() == ["501"]


def test_an_unknown_item_is_one_problem_however_many_lines_it_has():
    lines = [f"{number},FRETE,2027-01-12,1" for number in range(5)]
    found = reading_with(orders=[ORDERS_HEADER, "9,1001,2027-01-12,1", *lines])
    assert [(each.kind, each.value) for each in found.problems] == [("unknown_product", "FRETE")]


def test_two_codes_with_one_description_are_two_products():
    found = reading_with(
        products=[PRODUCTS_HEADER, "17,Bag,white,300,24", "18,Bag,black,300,24"],
        orders=["code,product,date,demand (kg)", "18,Bag,2027-01-12,1"],
    )
    assert orders_in(found) == [("Bag (18)", 12, 1)]
