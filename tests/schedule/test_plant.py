import pandas as pd
import pytest

from mbptm import InputError, solve_schedule
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, plant, random_plant

NO_ROOM = [("P", 0, 0, 0, 0)]
ONE_A_MINUTE = [("A", "E", 0, 0, "P", 1)]


def test_every_problem_is_named_with_its_table_row_and_value():
    with pytest.raises(InputError) as error:
        plant(
            products=[("P", 5, 5, 6, 3), ("P", 5, 5, 0, 3)],
            batches=[
                ("A", "E", 10, 0, "P", 1),
                ("A", "E", 15, 0, "Q", 0),
                ("B", "F", 0, 0, "P", 1),
            ],
            orders=[("P", TUESDAY, 1, 0), ("P", "2027-02-01", 1, 0), ("R", "4/1/2027", -1, 0)],
            calendar=[("E", MONDAY, 10), ("E", WEDNESDAY, 1.5), ("E", MONDAY, 10)],
            stock_total=5,
        )
    assert {(p.table, p.row, p.kind, p.value) for p in error.value.problems} == {
        ("products", 2, "twice", "P"),
        ("batches", 2, "differs_in_batch", "15"),
        ("batches", 2, "unknown_product", "Q"),
        ("batches", 2, "zero", "0"),
        ("batches", 3, "unknown_extruder", "F"),
        ("orders", 3, "unknown_product", "R"),
        ("orders", 3, "not_a_date", "4/1/2027"),
        ("orders", 3, "negative", "-1"),
        ("calendar", 2, "not_whole", "1.5"),
    }
    assert 'Batches table, row 2, changeover: "15" differs from row 1' in str(error.value)


def test_early_orders_are_opening_backlog_and_their_sales_are_over():
    early = plant(
        NO_ROOM,
        ONE_A_MINUTE,
        orders=[("P", MONDAY, 4, 9), ("P", TUESDAY, 3, 0)],
        calendar=[("E", TUESDAY, 99)],
    )
    assert list(map(str, early.notices)) == [
        "1 order is due before the first day, so it is already overdue."
    ]
    assert solve_schedule(early).run_minutes == 7


def test_a_batch_may_state_its_changeover_once_and_a_product_on_two_lanes():
    lanes = [("A", "E", None, None, "P", 1), ("A", "E", 2, None, "P", 1)]
    schedule = solve_schedule(plant([("P", None, None, 0, 0)], lanes, [], [("E", MONDAY, 10)]))
    assert schedule.run_minutes == 8
    assert schedule.flows["production"].sum() == 16


def test_a_plant_may_have_30_extruders_and_92_days_and_no_more():
    largest = random_plant(products=50, extruders=30, days=92, seed=0)
    calendar = largest.tables["calendar"]
    one_more_of_each = calendar[:1].assign(extruder="new", date=pd.Timestamp("2028-01-01"))
    with pytest.raises(
        InputError, match=r"31 extruders; the most is 30.*\n.*93 days; the most is 92"
    ):
        largest.replace(calendar=pd.concat([calendar, one_more_of_each]))


def test_orders_off_the_calendar_move_back_or_wait_and_shifts_add_up():
    orders = [("P", TUESDAY, 4, 0), ("P", "2027-02-01", 50, 0)]
    shifts = [("E", MONDAY, 2), ("E", WEDNESDAY, 99), ("E", MONDAY, 1)]
    book = plant(NO_ROOM, ONE_A_MINUTE, orders, shifts)
    assert [notice.kind for notice in book.notices] == [
        "skipped_dates",
        "later_orders",
        "shifts_summed",
    ]
    assert len(book.tables["orders"]) == 2
    schedule = solve_schedule(book)
    assert schedule.runs["minutes"].tolist() == [3, 1]
    assert schedule.lateness == 1
