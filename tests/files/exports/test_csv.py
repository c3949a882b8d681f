import csv
import io

import pandas as pd
import pytest

from mbptm import read_products
from mbptm.files.exports.csv import table_csv
from mbptm.files.products import BATCH
from mbptm.planning.batch.csv import products_csv
from mbptm.planning.draft import draft_of
from tests.files.lists import risky_batch, typed


@pytest.mark.parametrize(
    ("decimal", "expected"),
    [
        ("point", 'product,output\r\nPão 1.5,1234.5\r\n"a;b",0.0000001\r\nC,\r\n'),
        ("comma", 'product;output\r\nPão 1.5;1234,5\r\n"a;b";0,0000001\r\nC;\r\n'),
    ],
)
def test_both_styles_are_written_as_excel_expects_them(decimal, expected):
    table = pd.DataFrame({"product": ["Pão 1.5", "a;b", "C"], "output": [1234.5, 1e-7, None]})
    assert table_csv(table, decimal) == expected.encode("utf-8-sig")


@pytest.mark.parametrize(("decimal", "separator"), [("point", ","), ("comma", ";")])
def test_no_cell_is_a_formula_and_the_list_comes_back_unchanged(decimal, separator):
    batch = risky_batch()
    data = products_csv(draft_of(BATCH, batch), decimal)
    lines = csv.reader(io.StringIO(data.decode()), delimiter=separator)
    cells = [cell for line in lines for cell in line]
    formulas = [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    assert formulas == []
    assert read_products(data).batch(outlet_total=1.125, max_time=480) == batch


def test_an_unfinished_list_goes_out_as_typed():
    data = products_csv(typed(("A", "=B2", "1,5 or so", "", "4")), "point")
    _header, row = data.decode().splitlines()
    assert row == 'A,\'=B2,"1,5 or so",,4,1,yes'
