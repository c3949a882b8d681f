import pandas as pd
import pytest

from mbptm import solve_schedule
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, plant

P_ALONE = [("A", "E", 0, 0, "P", 1)]
Q_ALONE = [("A", "E", 0, 0, "Q", 1)]
BOTH = P_ALONE + Q_ALONE
TWO_SHORT_DAYS = [("E", MONDAY, 10), ("E", TUESDAY, 10)]
THIRTY_BY_TUESDAY = [("P", TUESDAY, 30, 0)]


def with_stock_limits(**limits):
    return [(product, 0, limit, 0, 0) for product, limit in limits.items()]


@pytest.mark.parametrize(
    ("lanes", "limits", "totals", "cause", "blocker"),
    [
        (Q_ALONE, {"P": 99, "Q": 99}, {}, "no_batch", ""),
        (P_ALONE, {"P": 99, "Q": 99}, {}, "extruders_full", ""),
        (BOTH, {"P": 99, "Q": 5}, {}, "neighbour_full", "Q"),
        (P_ALONE, {"P": 5, "Q": 99}, {}, "own_room", ""),
        (BOTH, {"P": 99, "Q": 99}, {"outlet_total": 0, "stock_total": 5}, "totals_full", ""),
    ],
)
def test_a_late_order_names_what_stops_one_more_minute(lanes, limits, totals, cause, blocker):
    short = plant(with_stock_limits(**limits), lanes, THIRTY_BY_TUESDAY, TWO_SHORT_DAYS, **totals)
    late = solve_schedule(short).late_orders
    assert late[["cause", "blocker"]].fillna("").to_numpy().tolist() == [[cause, blocker]]


def test_orders_are_served_oldest_first():
    orders = [("P", MONDAY, 15, 0), ("P", TUESDAY, 20, 0)]
    calendar = [("E", day, 10) for day in (MONDAY, TUESDAY, WEDNESDAY)]
    schedule = solve_schedule(plant(with_stock_limits(P=0), P_ALONE, orders, calendar))
    late = schedule.late_orders
    assert late["late"].tolist() == [5, 15]
    assert late["days_late"].tolist() == [1, 2]
    assert late["complete"].tolist() == [pd.Timestamp(TUESDAY), pd.NaT]
    assert schedule.lateness == 5 + 15 + 5


@pytest.mark.parametrize(("stock_limit", "extra_minutes"), [(99, 10), (0, 20)])
def test_a_remedy_is_the_least_that_puts_the_order_on_time(stock_limit, extra_minutes):
    products = with_stock_limits(P=stock_limit)
    short = plant(products, P_ALONE, THIRTY_BY_TUESDAY, TWO_SHORT_DAYS)
    [remedy] = solve_schedule(short).remedies.itertuples()
    assert remedy.minutes == extra_minutes
    assert remedy.room == 0

    extra_shift = remedy.extruder, remedy.day, remedy.minutes
    longer = plant(products, P_ALONE, THIRTY_BY_TUESDAY, [*TWO_SHORT_DAYS, extra_shift])
    assert solve_schedule(longer).lateness == 0


def test_a_full_neighbour_needs_room_and_no_minutes():
    cramped = plant(
        with_stock_limits(P=0, Q=5),
        BOTH,
        orders=[("P", MONDAY, 8, 0)],
        calendar=[("E", MONDAY, 10)],
    )
    [remedy] = solve_schedule(cramped).remedies.itertuples()
    assert remedy.minutes == 0
    assert remedy.room == 3


def test_a_run_that_could_go_on_needs_no_time_for_a_changeover():
    # Tuesday's 40 minutes are too few for a new run, and Q has no room for more.
    slow_to_set_up = plant(
        with_stock_limits(P=99, Q=10),
        batches=[("A", "E", 50, 0, "P", 1), ("A", "E", 50, 0, "Q", 1)],
        orders=THIRTY_BY_TUESDAY,
        calendar=[("E", MONDAY, 60), ("E", TUESDAY, 40)],
    )
    assert solve_schedule(slow_to_set_up).late_orders["cause"].tolist() == ["extruders_full"]
    going_on = solve_schedule(slow_to_set_up.replace(carry_over=True))
    assert going_on.late_orders["cause"].tolist() == ["neighbour_full"]
