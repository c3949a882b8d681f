import pandas as pd
import pytest

from mbptm import solve_schedule
from mbptm.schedule.plant.tables import AIMS
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, one_product
from tests.schedule.brute_force import tiny_plant
from tests.schedule.search.test_goals import AMPLE
from tests.schedule.search.test_on_time import assert_equals_brute_force


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("aim", AIMS)
def test_priorities_tolerance_and_fixed_runs_equal_brute_force(aim, seed):
    plant = tiny_plant(f"{aim} {seed}", aim, round_the_clock=False)
    schedule = assert_equals_brute_force(plant)
    if schedule is not None:
        assert solve_schedule(plant, seconds=AMPLE, earlier=schedule).runs.equals(schedule.runs)


def test_stock_is_held_back_for_a_rush_order_that_is_due_later():
    orders = [(MONDAY, 10, None), (TUESDAY, 10, "Rush")]
    schedule = solve_schedule(one_product(orders, minutes=(10, 0, 10)))
    assert schedule.orders["complete"].tolist() == [pd.Timestamp(WEDNESDAY), pd.Timestamp(TUESDAY)]
    assert schedule.lateness == 20


@pytest.mark.parametrize(("tolerance", "lateness", "late"), [(0, 0.13, 1), (1, 0, 0)])
def test_a_few_grams_short_are_not_late(tolerance, lateness, late):
    schedule = solve_schedule(one_product([(MONDAY, 100.13, 1)], [100], tolerance=tolerance))
    assert schedule.lateness == lateness
    assert len(schedule.late_orders) == late
    assert schedule.orders["complete"].isna().sum() == late
