import pandas as pd
import pytest

from mbptm import solve_schedule
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, plant

ALONE = [("A", "E", 0, 0, "P", 1)]
PAIR = [*ALONE, ("A", "E", 0, 0, "Q", 1)]


@pytest.mark.parametrize(
    ("lanes", "rooms", "totals", "cause", "blocker"),
    [
        (PAIR[1:], (99, 99), (), "no_batch", ""),
        (ALONE, (99, 99), (), "extruders_full", ""),
        (PAIR, (99, 5), (), "neighbour_full", "Q"),
        (ALONE, (5, 99), (), "own_room", ""),
        (PAIR, (99, 99), (0, 5), "totals_full", ""),
    ],
)
def test_the_cause_of_a_late_order(lanes, rooms, totals, cause, blocker):
    products = [(name, 0, room, 0, 0) for name, room in zip("PQ", rooms, strict=True)]
    calendar = [("E", MONDAY, 10), ("E", TUESDAY, 10)]
    late = solve_schedule(
        plant(products, lanes, [("P", TUESDAY, 30, 0)], calendar, *totals)
    ).late_orders
    assert late[["cause", "blocker"]].fillna("").to_numpy().tolist() == [[cause, blocker]]


def test_orders_are_served_oldest_first():
    orders = [("P", MONDAY, 15, 0), ("P", TUESDAY, 20, 0)]
    calendar = [("E", day, 10) for day in (MONDAY, TUESDAY, WEDNESDAY)]
    schedule = solve_schedule(plant([("P", 0, 0, 0, 0)], ALONE, orders, calendar))
    late = schedule.late_orders
    assert (late["late"].tolist(), late["days_late"].tolist()) == ([5, 15], [1, 2])
    assert late["complete"].tolist() == [pd.Timestamp(TUESDAY), pd.NaT]
    assert schedule.lateness == 5 + 15 + 5


@pytest.mark.parametrize(("room", "remedy"), [(99, [10, 0]), (0, [20, 0])])
def test_a_remedy_is_the_least_that_puts_the_order_on_time(room, remedy):
    calendar = [("E", MONDAY, 10), ("E", TUESDAY, 10)]
    rows = [("P", 0, room, 0, 0)], ALONE, [("P", TUESDAY, 30, 0)]
    [found] = solve_schedule(plant(*rows, calendar)).remedies.itertuples()
    assert [found.minutes, found.room] == remedy
    longer = plant(*rows, [*calendar, (found.extruder, found.day, found.minutes)])
    assert solve_schedule(longer).lateness == 0


def test_a_full_neighbour_needs_room():
    rows = [("P", 0, 0, 0, 0), ("Q", 0, 5, 0, 0)], PAIR, [("P", MONDAY, 8, 0)], [("E", MONDAY, 10)]
    assert solve_schedule(plant(*rows)).remedies[["minutes", "room"]].to_numpy().tolist() == [
        [0, 3]
    ]


def test_a_run_that_could_go_on_needs_no_time_for_a_changeover():
    # Tuesday's 40 minutes are too few for a new run, and Q has no room for more.
    lanes = [("A", "E", 50, 0, "P", 1), ("A", "E", 50, 0, "Q", 1)]
    rows = [("P", 0, 99, 0, 0), ("Q", 0, 10, 0, 0)], lanes, [("P", TUESDAY, 30, 0)]
    given = plant(*rows, [("E", MONDAY, 60), ("E", TUESDAY, 40)])
    assert solve_schedule(given).late_orders["cause"].tolist() == ["extruders_full"]
    going_on = solve_schedule(given.replace(carry_over=True))
    assert going_on.late_orders["cause"].tolist() == ["neighbour_full"]
