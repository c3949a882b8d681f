import pytest

from mbptm import read_products
from tests.batches import FIELDS
from tests.files.lists import (
    HEADER,
    formatted,
    names,
    notices,
    places,
    plant_with,
    read,
    refused,
    rows,
    table_of,
    text,
)

A = "Sacola 30x40"
B = "Sacola 40x50"


@pytest.mark.parametrize(
    "lines",
    [
        ["BAGS,,,,", "A,1,2,3,4", "B,1,2,3,5", "LINERS,,,,", "C,1,7,3,4"],
        ["Bags,,4,6,9", "A,1,2,3,4", "B,1,2,3,5", "Liners,,7,3,4", "C,1,7,3,4"],
        ["Bags,2,4,,", "A,1,2,,", "B,1,2,,", "Liners,1,7,,", "C,1,7,,", "Resultado geral,3,11,,"],
        ["All (3),3,11,9,13", "Bags (2),2,4,6,9", "A,1,2,3,4", "B,1,2,3,5", "C,1,7,3,4"],
        ["A,1,2,3,4", "B,1,2,3,5", "* Bags,,4,6,9", "C,1,7,3,4", "* Liners,,7,3,4", "**,,11,9,13"],
    ],
)
def test_headings_and_their_sums_are_no_products(lines):
    assert names(read(HEADER, *lines)) == ["A", "B", "C"]


def test_what_only_looks_like_a_heading_stays():
    assert len(names(read(HEADER, "Pack (2),1,9,3,4", "*A,1,2,3,5", "B,1,2,3,5"))) == 3
    assert places(refused(text(HEADER, "A,,,,", "B,1,2,3,4"))) == [("empty", 2, "rate", "")]


def test_merged_cells_hold_for_all_that_they_cover():
    cells = [FIELDS, ["Bags"], ["A", 1, 2, "no limit"], ["B", 1, 2, 7], ["C", None, 2]]
    found = read_products(formatted(*cells, merges=["A2:E2", "D3:E3", "D4:E5", "B4:B5"]))
    assert rows(found) == [["A", 1, 2, None, None], ["B", 1, 2, 7, 7], ["C", 1, 2, 7, 7]]


def test_one_demand_over_two_rows_is_not_counted_twice():
    data = formatted(FIELDS, ["A", 1, 50, 3, 4], ["B", 1, None, 3, 4], merges=["C2:C3"])
    assert places(refused(data)) == [("merged", 3, "demand", "50")]


def test_hidden_rows_are_named_and_can_be_left_out():
    data = formatted(FIELDS, ["A", 1, 2, 3, 4], ["B", 1, 2, 3, 4], hidden=[3])
    assert notices(read_products(data)) == [
        'A hidden or filtered row was read too: row 3 ("B 1 2 3 4").'
    ]
    assert names(read_products(data, skip_hidden=True)) == ["A"]


@pytest.mark.parametrize(
    "lines",
    [
        ["Item,Due,Qty", f"{A},2027-01-12,5", ",2027-01-13,5", f"{B},2027-01-13,7", ",,17"],
        [
            "Item,Due,Qty",
            f"{A},,",
            ",2027-01-12,5",
            ",2027-01-13,5",
            ",Total,10",
            f"{B},2027-01-13,7",
        ],
        [
            "Order,Due,Item,Qty",
            "1,2027-01-12,,",
            f",,{A},5",
            "2,2027-01-13,,",
            f",,{A},5",
            f",,{B},7",
        ],
        [
            "Order,Status,Due,Item,Qty",
            f"1,Open,2027-01-12,{A},5",
            f"2,Closed,2027-01-12,{A},9",
            f",,,{B},9",
            f"3,Open,2027-01-13,{A},5",
            "Order,Status,Due,Item,Qty",
            f",,,{B},7",
        ],
        [
            "Rótulos de Linha;12/jan;13/jan;Total Geral",
            f"{A};5;5;10",
            f"{B};;7;7",
            "Total Geral;5;12;17",
        ],
    ],
)
def test_orders_go_on_from_the_row_above(lines):
    assert table_of(plant_with(orders=lines), "orders") == [[A, 12, 5], [A, 13, 5], [B, 13, 7]]


def test_an_order_of_its_own_does_not_borrow_a_date():
    found = plant_with(orders=["Order,Due,Item,Qty", f"1,2027-01-12,{A},5", f"2,,{B},7"])
    assert places(found) == [("empty", 3, "date", "")]


def test_a_header_alone_gets_a_notice():
    found = plant_with(orders=["Item,Due,Qty"])
    assert "In the orders table: There is a header, but no rows." in notices(found)
    assert table_of(found, "orders") == []
