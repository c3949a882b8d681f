"""Orders after the calendar's last day, and a calendar that reaches them."""

import pandas as pd
import pytest

from mbptm.schedule.revising.calendar import with_days_until
from mbptm.schedule.revising.later_orders import orders_needing_film
from tests.plants import MONDAY, plant

NEXT_WEDNESDAY, NEXT_FRIDAY = "2027-01-13", "2027-01-15"


def one_week(orders, changeover=0, **columns):
    """Monday to Friday, 480 minutes a day. E makes P or Q, and F makes R, at 1 a minute."""
    days = pd.bdate_range(MONDAY, periods=5)
    makers = {"P": "E", "Q": "E", "R": "F"}
    week = plant(
        products=[(name, 0, None, 0, 0) for name in makers],
        batches=[(name, extruder, changeover, 0, name, 1) for name, extruder in makers.items()],
        orders=[(*order, 0) for order in orders],
        calendar=[(extruder, day, 480) for extruder in "EF" for day in days],
    )
    return week.replace(products=week.tables["products"].assign(**columns))


@pytest.mark.parametrize(
    ("figures", "most"),
    [
        ({}, 2400),
        ({"changeover": 30}, 2370),
        ({"waste": 10}, 2160),
        ({"lead_days": 2}, 1440),
        ({"opening_stock": 600}, 3000),
    ],
)
def test_an_order_is_named_once_it_is_more_than_the_days_after_the_calendar_make(figures, most):
    assert orders_needing_film(one_week([("P", NEXT_FRIDAY, most)], **figures)).empty
    assert len(orders_needing_film(one_week([("P", NEXT_FRIDAY, most + 1)], **figures))) == 1


def test_stock_that_the_calendars_own_orders_take_does_not_count():
    orders = [("P", MONDAY, 600), ("P", NEXT_FRIDAY, 2401)]
    assert orders_needing_film(one_week(orders, opening_stock=600))["demand"].tolist() == [2401]


def test_orders_that_fit_alone_are_named_if_they_share_an_extruder():
    orders = [("Q", NEXT_FRIDAY, 1500), ("R", NEXT_FRIDAY, 1500), ("P", NEXT_WEDNESDAY, 1000)]
    assert orders_needing_film(one_week(orders))["product"].tolist() == ["Q"]


@pytest.mark.parametrize(
    ("until", "last"),
    [(MONDAY, "2027-01-08"), ("2027-01-16", "2027-01-18"), ("2030-01-01", "2027-05-11")],
)
def test_a_longer_calendar_reaches_the_date_within_92_days(until, last):
    longer = with_days_until(one_week([]), pd.Timestamp(until))
    assert sorted(set(longer["date"])) == pd.bdate_range(MONDAY, last).tolist()


@pytest.mark.parametrize(("amount", "named"), [(1280, 0), (1281, 1)])
def test_a_change_of_film_between_later_orders_takes_its_time(amount, named):
    orders = [("P", NEXT_FRIDAY, 1000), ("Q", NEXT_FRIDAY, amount)]
    changes = pd.DataFrame({"from_film": ["*"], "to_film": "*", "minutes": 120})
    plant = one_week(orders, film=["white", "black", "white"]).replace(film_changes=changes)
    assert len(orders_needing_film(plant)) == named
