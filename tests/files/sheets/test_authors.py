import pytest

from mbptm import read_products, solve
from tests.batches import case
from tests.files.lists import kinds, places, refused, rows

COPSOLVER = """// Bags, week 12: 2 models
2
rates (g/min, 1 to 2): 60 40
demands:
1000
500 // due 04/01; ask sales
outlets, in all: 1000
outlets, each: 600 600
stock, in all: 3000
stock, each: 3000 2000
time (max. 1 shift): 100
"""
LINGO = """! Bags, week 12: ~2 models;
P1 P2 ~
! rates; 60, 40 ~
! demands,
  on 2 lines;
1000
500 ~
1000 ~ 600 600 ~ 3000 ~ 3000 2000 ~
! minutes; 100 ~
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("source", [COPSOLVER, LINGO, LINGO.rstrip("~\n")])
def test_a_benchmark_opens_with_its_limits(source, line_end):
    batch = read_products(source.replace("\n", line_end).encode()).batch()
    assert rows(batch) == rows(case("paper-2"))
    assert (batch.outlet_total, batch.stock_total, batch.max_time) == (1000, 3000, 100)
    assert (batch.unit, batch.rate_per) == ("g", "minute")
    assert solve(batch).time == 55


def test_a_missing_value_does_not_shift_the_others_in_copsolvers_format():
    error = refused(COPSOLVER.replace("600 600", "600").encode())
    assert kinds(error) == ["benchmark_values"]


def test_a_missing_value_is_named_by_its_item_in_lingos_format():
    error = refused(LINGO.replace("600 600", "600").encode())
    assert places(error) == [("benchmark_count", None, "outlet_limit", None)]


def test_a_missing_item_is_refused_in_lingos_format():
    error = refused(LINGO.replace("3000 ~ 3000", "3000").encode())
    assert kinds(error) == ["benchmark_items"]
