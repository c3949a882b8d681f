import pytest
from hypothesis import given

from mbptm import Batch, InputError, milp_time, published_time, random_batch, solve
from tests.batches import EXPECTED, batches, case, table

MINUTES_BY_SIZE = {20: 100, 50: 98, 100: 98, 1000: 78, 2000: 70, 5000: 70, 10_000: 70}


@pytest.mark.parametrize(("size", "time"), MINUTES_BY_SIZE.items())
def test_the_random_benchmarks_take_the_papers_times(size, time):
    batch = random_batch(size)
    assert solve(batch).time == published_time(batch) == time


def test_the_generator_draws_the_authors_numbers():
    batch = random_batch(20)
    assert (batch.outlet_total, batch.stock_total) == (28830, 18860)
    first = batch.products.loc[0, ["rate", "demand", "outlet_limit", "stock_limit"]]
    assert first.tolist() == [37, 2715, 1792, 1271]


def test_a_seed_that_leaves_no_span_draws_the_least_value():
    assert set(random_batch(4, seed=16675).products["outlet_limit"]) == {500}


def test_the_generator_refuses_a_size_of_zero():
    with pytest.raises(InputError, match="Size"):
        random_batch(0)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_formula_and_highs_give_their_known_times(name):
    assert published_time(case(name)) == EXPECTED[name]["published_formula"]
    assert milp_time(case(name)) == EXPECTED[name]["time"]


def test_highs_also_refuses_a_batch_that_nothing_bounds():
    with pytest.raises(InputError, match="Nothing limits"):
        milp_time(Batch(table((1, 0, None, None))))


@given(batches())
def test_the_formula_is_an_upper_bound(batch):
    assert published_time(batch) >= solve(batch).time
