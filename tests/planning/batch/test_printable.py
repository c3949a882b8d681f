import html
import re

from mbptm import Batch
from mbptm.planning.batch.printable import batch_sheet
from tests.batches import table
from tests.files.lists import RISKY_NAMES, plan_of, risky_batch


def cells(row):
    return [html.unescape(cell) for cell in re.findall(r"(?s)<t[dh]>(.*?)</t[dh]>", row)]


def lines(page):
    rows = re.findall(r"(?s)<tr>(.*?)</tr>", page)
    return [cells(row) for row in rows]


def test_the_operator_gets_time_lanes_and_quantities_of_what_runs():
    products = table((1, 0, 0, 0), (10, 1000, 300, None), lanes=2, in_batch=[False, True])
    page = batch_sheet(plan_of(Batch(products, max_time=75, unit="kg"), title="Week 12")).decode()
    assert "<h1>Batch sheet: Week 12</h1>" in page
    assert "<h2>Run for 1 h 15 min</h2>" in page
    assert lines(page) == [
        ["Product", "Lanes", "Output (kg)", "To demand (kg)", "To outlets (kg)", "To stock (kg)"],
        ["P2", "2", "1,500", "1,000", "300", "200"],
        ["Total", "2", "1,500", "1,000", "300", "200"],
    ]


def test_a_long_list_is_summed_up_to_fit_one_page():
    fifty_products = table(*[(1, 10, 0, 0)] * 50)
    page = batch_sheet(plan_of(Batch(fifty_products))).decode()
    _header, *rows = lines(page)
    assert rows[20:] == [
        ["30 more products", "30", "300", "300", "0", "0"],
        ["Total", "50", "500", "500", "0", "0"],
    ]


def test_names_and_the_title_stay_text():
    page = batch_sheet(plan_of(risky_batch(), title="<script>")).decode()
    assert not re.search("<(script|b|r)>", page)
    _header, *rows, _totals = lines(page)
    ticked = [name for name in RISKY_NAMES if name != "1E5"]
    assert [name for name, *_amounts in rows] == ticked
