"""What a schedule says of each order."""

from mbptm import solve_schedule
from mbptm.schedule.explain.sources import OPENING_STOCK, sources
from mbptm.schedule.report import numbers_of
from mbptm.words.orders import late_order_table
from tests.plants import MONDAY, TUESDAY, WEDNESDAY
from tests.schedule.schedules import fixed, week


def test_an_order_that_was_overdue_at_the_start_is_listed_as_late_under_its_own_date():
    late = late_order_table(solve_schedule(week([("P", "2027-01-01", 3), ("P", MONDAY, 9)])))
    assert late[["order", "late", "cause"]].to_numpy().tolist() == [
        ["2", 4, "Its extruders have no time to make it sooner"],
        ["1", 3, "Overdue before the first day"],
    ]


def test_orders_take_the_opening_stock_and_then_the_runs_in_turn():
    locked = week(
        [("P", TUESDAY, 3), ("P", WEDNESDAY, 9)],
        fixed_runs=fixed((MONDAY, "A", 4), (TUESDAY, "A", 6)),
    )
    with_stock = locked.tables["products"].assign(opening_stock=2)
    schedule = solve_schedule(locked.replace(products=with_stock))
    rows_and_runs = sources(*numbers_of(schedule))[["row", "run"]].to_numpy().tolist()
    assert rows_and_runs == [[0, OPENING_STOCK], [0, 0], [1, 0], [1, 1]]
