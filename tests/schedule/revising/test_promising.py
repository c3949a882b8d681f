"""A new order is promised a date."""

import pandas as pd
import pytest

from mbptm import solve_schedule
from mbptm.schedule.revising.promising import promise
from tests.plants import MONDAY, TUESDAY, WEDNESDAY
from tests.schedule.schedules import week


@pytest.mark.parametrize("aim", ["orders-only", "on-time"])
def test_an_order_is_promised_gently_or_at_the_cost_of_others(aim):
    schedule = solve_schedule(week([("P", MONDAY, 8)], aim=aim))
    gently, rushed = promise(schedule, {"product": "Q", "demand": 8, "date": MONDAY}, seconds=60)
    assert gently.day == pd.Timestamp(TUESDAY)
    assert gently.slipping.empty
    assert rushed.day == pd.Timestamp(MONDAY)
    assert rushed.slipping["product"].tolist() == ["P"]
    assert rushed.schedule.orders["priority"].tolist() == [1, 10]


@pytest.mark.parametrize("aim", ["orders-only", "on-time"])
def test_an_order_that_can_be_promised_gently_is_not_rushed(aim):
    schedule = solve_schedule(week([("P", MONDAY, 8)], aim=aim))
    gently, rushed = promise(schedule, {"product": "Q", "demand": 8, "date": WEDNESDAY}, seconds=60)
    assert gently.day == pd.Timestamp(TUESDAY)
    assert rushed is None


def test_a_promise_holds_when_the_goods_must_wait_for_their_date():
    schedule = solve_schedule(week([], carry_over=True))
    gently, _ = promise(schedule, {"product": "P", "demand": 15, "date": WEDNESDAY}, seconds=60)
    assert gently.day == pd.Timestamp(WEDNESDAY)
    assert gently.schedule.lateness == 0


def test_an_order_that_stays_open_slips_if_it_gets_less():
    schedule = solve_schedule(week([("P", MONDAY, 30)]))
    _, rushed = promise(schedule, {"product": "Q", "demand": 8, "date": MONDAY}, seconds=60)
    assert rushed.slipping[["open_before", "open"]].to_numpy().tolist() == [[6, 14]]
