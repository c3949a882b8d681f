import pytest

from mbptm.base.language import speaking
from mbptm.batch.data import PRODUCTS
from mbptm.files.notation.units import Unit
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.files.tables.columns.pasted import header_targets
from mbptm.planning.batch.csv import products_csv
from mbptm.words.catalogue import languages
from tests.files.lists import catalogue

KG_AN_HOUR = Unit("kg", "hour")


def targets(row, layout=BATCH.layouts["table"]):
    return header_targets(row.split("|"), layout, KG_AN_HOUR)


@pytest.mark.parametrize("language", languages())
def test_our_own_headers_match_their_columns_in_the_grids_order(language):
    with speaking(language):
        header, *_rows = products_csv(catalogue(), "comma").decode("utf-8-sig").splitlines()
    assert targets(header.replace(";", "|")) == [(name, "") for name in PRODUCTS.names]


def test_headers_match_in_any_order_and_an_unknown_one_matches_nothing():
    assert targets("Demand|Seller|Product") == [("demand", ""), None, ("product", "")]


def test_another_unit_in_a_header_goes_to_its_cells():
    assert targets("Product|Demand (t)|Rate (kg/min)|Width (cm)") == [
        ("product", ""),
        ("demand", "t"),
        ("rate", "kg/min"),
        ("width", "cm"),
    ]


def test_two_headers_for_one_column_are_both_left_out():
    assert targets("Product|Demand|Demand") == [("product", ""), None, None]


def test_the_stock_that_is_there_is_not_taken_for_its_limit():
    assert targets("Product|Stock") == [("product", ""), None]


@pytest.mark.parametrize("row", ["Bag A|ask|later", "Bag", "Sack|HD white"])
def test_a_row_of_text_is_no_header(row):
    assert targets(row) == []


def test_a_plants_tables_have_headers_too():
    found = targets("Due date|Product|Quantity", PLANT.layouts["orders"])
    assert [target.column for target in found] == ["date", "product", "demand"]
