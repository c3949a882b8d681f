"""What only the page has of a morning: files with cells to mend, new products and the filler."""

from datetime import date

import pytest

from mbptm import advance, close_day
from mbptm.files.plants import PLANT
from mbptm.files.reading import read
from mbptm.files.settled import Options
from mbptm.planning.draft import draft_of
from mbptm.planning.opening import opened
from mbptm.planning.plant import filling, products
from mbptm.planning.plant.morning import mornings_in_doubt, taken_in
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.plant.unknown import unknown_items, with_product, without_items
from tests.files.exported import files_of, with_files
from tests.planning.mornings import FRIDAY, MONDAY, export, scheduled, state

TODAYS, LATER = ("1", MONDAY, 200), ("2", FRIDAY, 50)


def closed(draft, **options):
    return with_schedule(draft, close_day(schedule_in(draft), **options))


@pytest.fixture(scope="module")
def monday():
    schedule = scheduled([TODAYS, LATER], stock=250, lead_days=[2, 0], waste=[5, 0])
    return with_schedule(draft_of(PLANT, schedule.plant, aim="on-time"), schedule)


def test_files_enter_the_record_once_their_problems_are_mended(monday):
    waiting = with_files(closed(monday), orders=[*export(TODAYS, LATER), f"2,FREIGHT,{FRIDAY},1"])
    assert taken_in(waiting) is waiting
    assert state(taken_in(without_items(waiting, ["FREIGHT"])).model) == ([TODAYS, LATER], 250)


def test_a_product_that_is_added_has_the_reports_stock_and_is_offered_its_films_figures(monday):
    orders = ["order,code,product,date,demand", f"7,1003,Sack,{FRIDAY},90"]
    stock = ["code,product,stock", "1001,Bag,50", "1003,Sack,30", "1003,Sack,5"]
    draft = with_files(closed(monday), orders=orders, stock=stock)
    [item] = unknown_items(draft)
    draft = taken_in(with_product(draft, item))
    draft = draft.with_tables(products=draft.tables["products"].assign(film="white"))
    names = products.lacking_usual_figures(draft, products.added_since_the_start(draft))
    assert names == ["Sack"]
    sack = products.with_usual_figures(draft, names).model.tables["products"].iloc[-1]
    assert sack[["opening_stock", "lead_days", "waste"]].tolist() == [35, 2, 5]
    assert not products.lacking_usual_figures(products.without_usual_figures(draft, names), names)


def test_a_name_that_is_changed_in_the_grid_can_be_carried_into_the_other_tables(monday):
    earlier = closed(monday.with_tables(products=monday.tables["products"].drop(columns="code")))
    typed = earlier.with_tables(products=earlier.tables["products"].replace("Bag", "Carrier"))
    draft = products.renamed_everywhere(typed, products.renamed_in_the_grid([earlier], typed))
    still_listed = ["order,product,date,demand", f"1,Carrier,{MONDAY},200"]
    assert state(with_files(draft, orders=still_listed).model) == ([TODAYS], 250)


def test_the_page_asks_which_morning_only_if_this_one_has_had_such_files(monday):
    def mornings(draft, *orders):
        reading = read(files_of({"orders": export(*orders)}), PLANT, Options(), draft.kept)
        new = opened(reading, draft, "").draft
        choices, _likeliest = mornings_in_doubt(reading, draft, new, today=date(2027, 1, 5))
        return [morning and morning.day for morning in choices], new

    asked, tuesday = mornings(closed(monday), LATER)
    assert asked == []
    assert mornings(tuesday, LATER)[0] == []
    assert mornings(tuesday, TODAYS, LATER)[0] == [5, 6]
    moved_on = with_schedule(monday, advance(schedule_in(closed(monday)), "2027-01-05 07:00"))
    assert mornings(moved_on, LATER)[0] == [5, None, 6]


def test_the_filler_starts_today_or_on_the_first_day_that_is_not_closed(monday):
    no_calendar = monday.with_tables(calendar=monday.tables["calendar"][:0])
    assert filling.first_day_for(no_calendar, today=date(2026, 12, 28)) == date(2026, 12, 28)
    for today in (date(2027, 1, 4), date(2027, 1, 6)):
        assert filling.first_day_for(closed(monday), today) == date(2027, 1, 5)


@pytest.mark.parametrize(
    ("due", "last"),
    [
        ("2026-12-01", date(2027, 1, 8)),
        ("2027-03-10", date(2027, 3, 10)),
        ("2027-03-13", date(2027, 3, 15)),
        ("2028-01-03", date(2027, 5, 11)),
    ],
)
def test_the_filler_proposes_to_reach_the_last_due_date_within_92_days(monday, due, last):
    orders = monday.tables["orders"].assign(date=due)
    draft = monday.with_tables(orders=orders, calendar=monday.tables["calendar"][:0])
    assert filling.last_day_for(draft, first=date(2027, 1, 4)) == last


def test_added_days_follow_the_fillers_week_and_holidays(monday):
    week = filling.week_for(monday, {0: 480, 1: 480, 5: 240}, "6", [date(2027, 1, 11)])
    draft = filling.with_calendar(monday, week, first=date(2027, 1, 4), last=date(2027, 1, 5))
    draft = closed(closed(draft, add_day=True), add_day=True)
    assert draft.tables["calendar"][["date", "minutes", "start"]].to_numpy().tolist() == [
        ["2027-01-09", "240", "06:00"],
        ["2027-01-12", "480", "06:00"],
    ]
