import math
import pickle

import pandas as pd
import pytest

from mbptm import Batch, InputError, solve
from tests.batches import case, table


def faults(*arguments, **settings):
    with pytest.raises(InputError) as raised:
        Batch(*arguments, **settings)
    return raised.value


def test_every_problem_is_listed_with_its_row_column_and_value():
    products = table((0, "lots", -4, 1e13), (None, 1, 1, True), product="A", lanes=[1.5, 1])
    error = faults(products, outlet_total=-1, max_time=7.5, rate_per="day")
    assert isinstance(error, ValueError)
    assert str(error).splitlines() == [
        'Outlet total: "-1" is negative; it must be 0 or more.',
        'Time limit: "7.5" must be a whole number.',
        'Rate per: "day" is not one of: minute, hour.',
        'Row 1, rate: "0" is not allowed; it must be above 0.',
        'Row 1, demand: "lots" is not a number.',
        'Row 1, outlet limit: "-4" is negative; it must be 0 or more.',
        'Row 1, stock limit: "10000000000000" is too large to plan exactly; '
        "the most is 1,000,000,000,000.",
        'Row 1, lanes: "1.5" must be a whole number.',
        'Row 2, product: "A" is already in row 1.',
        "Row 2, rate: the cell is empty, and needs a value.",
        'Row 2, stock limit: "True" is not a number.',
    ]
    assert pickle.loads(pickle.dumps(error)).problems == error.problems


@pytest.mark.parametrize(
    ("products", "kind"),
    [
        (table(), "no_products"),
        ([1, 2], "not_a_table"),
        (table((1, 1, 1, 1)).drop(columns="stock_limit"), "column_missing"),
        (table((1, 1, 1, 1), in_batch=False), "none_in_batch"),
        (table((1, 1, 1, 1), in_batch="false"), "not_yes_or_no"),
        (table((1, 1, 1, 1), product=" "), "empty"),
        (table((1e-12, 1, 1, 1)), "too_small"),
        (table((math.inf, 1, 1, 1)), "too_large"),
        (table((1, 1, 1, "1e400")), "too_large"),
        (table((1, 1, 1, 2**63)), "too_large"),
    ],
)
def test_a_bad_table_is_refused_with_the_kind_of_its_fault(products, kind):
    assert [problem.kind for problem in faults(products).problems] == [kind]


@pytest.mark.parametrize("none", [None, math.nan, math.inf, pd.NA, ""])
def test_an_empty_limit_is_no_limit(none):
    batch = Batch(table((1, 0, none, 5)), outlet_total=20, stock_total=none, max_time=none)
    assert solve(batch).time == 25


def test_a_long_list_of_problems_is_cut_in_the_text_only():
    error = faults(table(*[(0, 1, 1, 1)] * 250))
    assert len(error.problems) == 250
    assert str(error).endswith("and 50 more problems.")


def test_a_batch_does_not_change_with_the_tables_around_it():
    passed_in = table((10, 100, 0, 0))
    batch = Batch(passed_in)
    handed_out = batch.products
    passed_in.loc[0, "rate"] = 1
    handed_out.loc[0, "rate"] = 1
    assert batch == Batch(table((10, 100, 0, 0)))


def test_replace_gives_a_batch_with_the_new_value():
    assert solve(case("paper-2").replace(max_time=20)).time == 20


def test_replace_checks_the_new_value():
    with pytest.raises(InputError, match="negative"):
        case("paper-2").replace(stock_total=-1)
