"""Monday's order has left with Monday's closing, but Tuesday's export may still list it."""

import pytest

from mbptm import solve_schedule
from mbptm.planning.plant.deliveries import (
    BACK,
    LEFT,
    after_closing,
    deliveries_in,
    with_state_switched,
)
from mbptm.planning.plant.scheduled import with_schedule
from mbptm.schedule.revising.closing import closing_of
from tests.files.exported import (
    BIN,
    LARGE,
    ORDERS_HEADER,
    orders_in,
    plant_draft,
    stock_in,
    with_files,
)

PRODUCTS = [
    "code,product,film,width,grammage,opening_stock (kg)",
    f"1002,{LARGE},white,400,24,320",
    f"1003,{BIN},black,630,46,50",
]
MONDAYS = "1,1002,2027-01-11,300"
FRIDAYS = "2,1003,2027-01-15,50"
STILL_LISTED = [ORDERS_HEADER, MONDAYS, FRIDAYS]
INVOICED = [ORDERS_HEADER, FRIDAYS]
# The product, the day of the month and the amount of each open order.
BOTH_OPEN = [(LARGE, 11, 300), (BIN, 15, 50)]
FRIDAYS_OPEN = [(BIN, 15, 50)]


def closed(draft):
    closing = closing_of(solve_schedule(draft.model))
    return after_closing(with_schedule(draft, closing.schedule), closing.deliveries)


def report(large):
    return ["code,stock (kg)", f"1002,{large}", "1003,50"]


def without_numbers(lines):
    return [line.partition(",")[2] for line in lines]


@pytest.fixture(scope="module")
def tuesday():
    return closed(plant_draft(products=PRODUCTS, orders=STILL_LISTED))


def test_closing_takes_the_goods_from_stock(tuesday):
    assert orders_in(tuesday) == FRIDAYS_OPEN
    assert stock_in(tuesday) == [20, 50]


def test_an_order_that_comes_back_brings_its_goods_and_nothing_is_extruded(tuesday):
    draft = with_files(tuesday, orders=STILL_LISTED)
    assert orders_in(draft) == BOTH_OPEN
    assert stock_in(draft) == [320, 50]
    assert [delivery.order for delivery in deliveries_in(draft, BACK)] == ["1"]
    assert solve_schedule(draft.model).runs.empty


def test_the_same_export_again_brings_no_more_goods(tuesday):
    draft = with_files(with_files(tuesday, orders=STILL_LISTED), orders=STILL_LISTED)
    assert stock_in(draft) == [320, 50]


def test_the_goods_leave_again_with_an_export_that_has_the_order_no_more(tuesday):
    draft = with_files(with_files(tuesday, orders=STILL_LISTED), orders=INVOICED)
    assert orders_in(draft) == FRIDAYS_OPEN
    assert stock_in(draft) == [20, 50]


def test_an_invoiced_order_is_forgotten(tuesday):
    draft = with_files(tuesday, orders=INVOICED)
    assert stock_in(draft) == [20, 50]
    assert deliveries_in(draft) == []


def test_a_part_that_comes_back_brings_that_part(tuesday):
    draft = with_files(tuesday, orders=[ORDERS_HEADER, "1,1002,2027-01-11,120", FRIDAYS])
    assert stock_in(draft) == [140, 50]


def test_an_order_with_a_new_date_is_still_the_same_order(tuesday):
    draft = with_files(tuesday, orders=[ORDERS_HEADER, "1,1002,2027-01-14,300", FRIDAYS])
    assert stock_in(draft) == [320, 50]


def test_another_order_of_the_same_product_brings_nothing(tuesday):
    draft = with_files(tuesday, orders=[ORDERS_HEADER, "3,1002,2027-01-11,300", FRIDAYS])
    assert stock_in(draft) == [20, 50]


def test_without_order_numbers_the_product_and_date_tell():
    orders = without_numbers(STILL_LISTED)
    draft = with_files(closed(plant_draft(products=PRODUCTS, orders=orders)), orders=orders)
    assert stock_in(draft) == [320, 50]


def test_of_an_order_that_closing_delivered_in_part_only_that_part_comes_back():
    orders = [ORDERS_HEADER, "1,1002,2027-01-11,5000", FRIDAYS]
    tuesday = closed(plant_draft(products=PRODUCTS, orders=orders))
    _product, _day, still_open = orders_in(tuesday)[0]
    delivered = 5000 - still_open
    assert 320 < delivered < 5000
    assert stock_in(with_files(tuesday, orders=orders)) == [pytest.approx(delivered), 50]


@pytest.mark.parametrize(
    "uploads", [[("orders", "stock")], [("orders",), ("stock",)], [("stock",), ("orders",)]]
)
@pytest.mark.parametrize(("counted", "orders"), [(315, BOTH_OPEN), (25, FRIDAYS_OPEN)])
def test_a_stock_report_settles_whether_the_goods_are_there(tuesday, uploads, counted, orders):
    files = {"orders": STILL_LISTED, "stock": report(counted)}
    draft = tuesday
    for together in uploads:
        draft = with_files(draft, **{name: files[name] for name in together})
    assert orders_in(draft) == orders
    assert stock_in(draft) == [counted, 50]


def test_the_planner_can_say_that_the_goods_have_left_and_take_it_back(tuesday):
    back = with_files(tuesday, orders=STILL_LISTED)
    left = with_state_switched(back, deliveries_in(back, BACK))
    assert orders_in(left) == FRIDAYS_OPEN
    assert stock_in(left) == [20, 50]
    again = with_state_switched(left, deliveries_in(left, LEFT))
    assert orders_in(again) == BOTH_OPEN
    assert stock_in(again) == [320, 50]


def test_an_order_that_stays_uninvoiced_for_days_is_never_extruded(tuesday):
    wednesday = closed(with_files(tuesday, orders=STILL_LISTED))
    assert stock_in(wednesday) == [20, 50]
    assert stock_in(with_files(closed(wednesday), orders=STILL_LISTED)) == [320, 50]


def test_goods_that_the_planner_says_have_left_leave_a_counted_stock_too(tuesday):
    back = with_files(tuesday, orders=STILL_LISTED, stock=report(320))
    left = with_state_switched(back, deliveries_in(back, BACK))
    assert orders_in(left) == FRIDAYS_OPEN
    assert stock_in(left) == [20, 50]


def test_goods_that_a_report_lacks_do_not_leave_a_second_time(tuesday):
    left = with_files(tuesday, orders=STILL_LISTED, stock=report(25))
    back = with_state_switched(left, deliveries_in(left, LEFT))
    assert stock_in(with_state_switched(back, deliveries_in(back, BACK))) == [25, 50]
