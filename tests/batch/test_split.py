from hypothesis import given
from hypothesis import strategies as st

from mbptm import Batch, solve
from tests.batches import batches, table


def to_outlets(batch, split="proportional"):
    return solve(batch, split=split).distribution.set_index("product")["to_outlet"].to_dict()


def test_proportional_first_gives_what_must_be_sent_then_shares_the_rest():
    batch = Batch(table((10, 0, 100, 60), (10, 0, 30, 100)), outlet_total=70, max_time=10)
    assert to_outlets(batch) == {"P1": 40 + 20, "P2": 10}
    assert to_outlets(batch, "in-order") == {"P1": 40, "P2": 30}


def test_whole_input_gives_a_whole_split_that_fills_the_outlets():
    batch = Batch(table(*[(10, 0, None, None)] * 3), outlet_total=10, max_time=1)
    assert to_outlets(batch) == {"P1": 4, "P2": 3, "P3": 3}
    assert to_outlets(batch.replace(products=batch.products[::-1])) == to_outlets(batch)


def test_output_that_does_not_end_is_rounded_down_before_it_is_split():
    plan = solve(Batch(table((50, 2, 1, None)), max_time=7, rate_per="hour"))
    assert plan.distribution.to_numpy().tolist() == [["P1", 5.833, 2, 1, 2.833, 0]]


def test_shares_of_billions_do_not_overflow():
    batch = Batch(
        table((9e9, 0, None, None), (3e9, 0, None, None)), outlet_total=8e11, max_time=100
    )
    assert to_outlets(batch) == {"P1": 6e11, "P2": 2e11}


@given(batches(), st.randoms())
def test_proportional_does_not_depend_on_row_order(batch, random):
    order = random.sample(range(len(batch.products)), len(batch.products))
    assert to_outlets(batch.replace(products=batch.products.iloc[order])) == to_outlets(batch)
