"""The aim "on-time", and plants that run round the clock."""

import pandas as pd
import pytest

from mbptm import InputError, solve_schedule
from mbptm.schedule.plant.tables import AIMS
from mbptm.words.orders import calls_to_make
from mbptm.words.schedules import excess, proof
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid, one_product, whole_days
from tests.schedule.brute_force import best_goals, goals_of, tiny_plant
from tests.schedule.search.test_goals import AMPLE

MAKING_NO_MORE = "on-time", "orders-only"


def assert_equals_brute_force(plant):
    """Returns the plant's schedule, or None if it rightly has none."""
    best = best_goals(plant)
    if best is None:
        with pytest.raises(InputError):
            solve_schedule(plant)
        return None
    schedule = solve_schedule(plant, seconds=AMPLE)
    assert_valid(schedule)
    assert goals_of(schedule) == pytest.approx(best)
    assert schedule.status == "optimal"
    return schedule


@pytest.mark.parametrize("seed", range(40))
def test_whole_orders_with_priorities_tolerance_stores_and_locks_equal_brute_force(seed):
    assert_equals_brute_force(tiny_plant(seed, "on-time", round_the_clock=False))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("aim", AIMS)
def test_round_the_clock_equals_brute_force(aim, seed):
    assert_equals_brute_force(tiny_plant(f"{aim} {seed}", aim, round_the_clock=True))


def test_an_order_of_300_kg_beside_one_of_100_that_is_two_days_late_has_a_delay_of_5_5():
    orders = [(MONDAY, 100, 1), (MONDAY, 300, 1)]
    for aim in AIMS:
        assert solve_schedule(one_product(orders, (100, 150, 150), aim=aim)).delay == 5.5


def test_a_small_order_passes_a_large_one_that_is_late_anyway():
    plant = one_product([(MONDAY, 250, 1), (TUESDAY, 20, 1)], (90, 90, 90), aim="on-time")
    complete = solve_schedule(plant).orders["complete"].tolist()
    assert complete == [pd.Timestamp(WEDNESDAY), pd.Timestamp(TUESDAY)]


@pytest.mark.parametrize(("minutes", "delivered"), [((200, 200), [100, 0]), ((96, 200), [96, 4])])
def test_the_tolerance_is_used_only_to_save_an_order_from_being_late(minutes, delivered):
    schedule = solve_schedule(one_product([(MONDAY, 100, 1)], minutes, aim="on-time", tolerance=5))
    assert (schedule.delay, schedule.unmade) == (0, 0)
    assert schedule.flows["delivered"].tolist() == delivered


def test_an_order_gets_its_tolerated_part_before_one_that_is_never_complete_gets_anything():
    orders = [(MONDAY, 1000, 1), (MONDAY, 100, 1)]
    schedule = solve_schedule(one_product(orders, (150,), aim="on-time", tolerance=5))
    never_finished, _ = calls_to_make(schedule)
    assert never_finished["late"].tolist() == [950 - 50]


def test_nothing_waits_although_the_order_is_due_later():
    schedule = solve_schedule(one_product([(WEDNESDAY, 50, 1)], (90, 90, 90), aim="on-time"))
    assert schedule.runs[["date", "minutes"]].to_numpy().tolist() == [[pd.Timestamp(MONDAY), 50]]


@pytest.mark.parametrize("aim", AIMS)
def test_a_minimum_run_of_a_whole_day_goes_on_across_midnight(aim):
    plant = whole_days(changeover=20, min_run=1440, demand=1500, aim=aim)
    runs = solve_schedule(plant).runs
    assert runs[["changeover", "minutes"]].to_numpy().tolist() == [
        [20, 1420],
        [0, 80 if aim in MAKING_NO_MORE else 1440],
    ]


def test_a_changeover_goes_on_across_midnight_but_not_across_a_stop():
    plant = whole_days(changeover=1500, min_run=1, demand=100, aim="on-time")
    runs = solve_schedule(plant).runs
    assert runs[["changeover", "minutes"]].to_numpy().tolist() == [[1440, 0], [60, 100]]
    stopping = plant.tables["calendar"].assign(minutes=1439)
    assert solve_schedule(plant.replace(calendar=stopping)).runs.empty


def test_a_run_is_not_restarted_for_a_minute_after_a_stop():
    plant = one_product([(TUESDAY, 61, 1)], (60, 60), aim="on-time", carry_over=True)
    assert solve_schedule(plant).runs["minutes"].tolist() == [51, 10]


def test_orders_that_no_schedule_could_save_stand_apart():
    orders = [("2027-01-01", 10, 1), (MONDAY, 101, 1), (MONDAY, 60, 1), (MONDAY, 50, 10)]
    schedule = solve_schedule(one_product(orders, (100, 200), aim="on-time"))
    to_call, hopeless = calls_to_make(schedule)
    assert to_call[["order", "new_day"]].to_numpy().tolist() == [["3", "Tue 5 Jan"]]
    assert hopeless["cause"].tolist() == [
        "Overdue before the first day",
        "More than all extruders can make by then",
    ]
    assert proof(schedule) == "Proven best for this aim."


@pytest.mark.parametrize(("minutes", "is_named"), [(105, False), (106, True)])
def test_an_aim_that_makes_over_5_percent_too_much_names_this_one(minutes, is_named):
    schedule = solve_schedule(one_product([(MONDAY, 100, 1)], (minutes,), aim="running-time"))
    assert schedule.unordered == minutes - 100
    assert ("6 units that nothing needs" in excess(schedule)) == is_named
    assert ("Get orders out on time" in excess(schedule)) == is_named
