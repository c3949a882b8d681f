"""A morning's files, before and after the closing."""

from decimal import Decimal

import pandas as pd
import pytest

from mbptm import InputError, advance, close_day, read_plant, solve_schedule, update
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import lock_of, locks_in, with_locks
from mbptm.schedule.tracking.correcting import with_facts
from tests.files.exported import EXPORTS
from tests.planning.mornings import (
    FRIDAY,
    HEADER,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    bags,
    export,
    ledger,
    notices,
    report,
    scheduled,
    state,
    updated,
)

SMALL, LARGE, LATER = ("1", MONDAY, 200), ("2", MONDAY, 300), ("3", FRIDAY, 50)


@pytest.fixture(scope="module")
def monday():
    """Two lines are to leave from stock today, and 50 kg stay for Friday."""
    return scheduled([SMALL, LARGE, LATER], stock=550)


@pytest.fixture(scope="module")
def tuesday(monday):
    return close_day(monday)


def test_a_count_that_has_the_goods_shows_that_the_order_has_not_left():
    orders = [("501", MONDAY, 240), ("505", FRIDAY, 400)]
    closed = close_day(scheduled(orders, stock=40), counted={"Bag": 200})
    morning = updated(closed, orders=export(*orders), stock=report(200))
    assert state(morning) == (orders, 200)
    assert solve_schedule(morning.plant).flows["production"].sum() == 440
    assert not ledger(morning).questions


def test_a_count_stands_when_the_lines_are_listed_again(monday):
    morning = updated(close_day(monday, counted={"Bag": 550}), orders=export(SMALL, LARGE, LATER))
    assert state(morning) == ([SMALL, LARGE, LATER], 550)


def test_without_a_count_the_goods_of_a_line_that_is_listed_again_are_back(tuesday):
    morning = updated(tuesday, orders=export(("2", MONDAY, 120), LATER))
    assert state(morning) == ([("2", MONDAY, 120), LATER], 170)
    assert notices(morning).count("taken_as_not_left") == 1


@pytest.mark.parametrize("order", [["orders", "stock"], ["stock", "orders"]])
@pytest.mark.parametrize(
    ("found", "still_open"),
    [(550, [SMALL, LARGE]), (350, [LARGE]), (345, [LARGE]), (250, [SMALL]), (50, [])],
)
def test_the_lines_that_explain_the_report_best_have_left(tuesday, order, found, still_open):
    files = {"orders": export(SMALL, LARGE, LATER), "stock": report(found)}
    morning = tuesday
    for name in order:
        morning = updated(morning, **{name: files[name]})
    assert state(morning) == ([*still_open, LATER], found)
    assert notices(morning).count("taken_as_left") == 2 - len(still_open)


@pytest.mark.parametrize(
    "cancelled",
    [
        [f"{HEADER},status", f"2,1001,{MONDAY},300,Cancelled", f"1,1001,{MONDAY},200,Invoiced"],
        ["order,code,date,quantity,cancelled", f"2,1001,{MONDAY},300,300"],
        [HEADER, "CANCELADOS,,,", f"2,1001,{MONDAY},300"],
        [f"{HEADER},status", "2,1001,04/01/2027,300,Cancelado"],
    ],
)
def test_a_line_that_comes_back_as_cancelled_returns_its_goods(tuesday, cancelled):
    header, *rows = cancelled
    later = export(LATER)[1] + "," * (header.count(",") - 3)
    assert state(updated(tuesday, orders=[header, later, *rows])) == ([LATER], 350)


def test_an_answer_is_a_fact_and_is_not_asked_for_again(tuesday):
    still_listed = export(SMALL, LARGE, LATER)
    morning = updated(tuesday, orders=still_listed)
    small, large = ledger(morning).questions
    answered = with_facts(morning.plant, [small.answer(Decimal(200)), large.answer(Decimal(100))])
    expected = [("2", MONDAY, 200), LATER], 250
    assert state(answered) == expected
    again = updated(solve_schedule(answered), orders=still_listed)
    assert (state(again), ledger(again).questions) == (expected, [])
    wednesday = updated(close_day(again, shipped={("2", "Bag"): 0}), orders=still_listed)
    assert (state(wednesday), ledger(wednesday).questions) == (expected, [])


def test_an_unanswered_proposal_is_tested_again_by_the_next_export(tuesday):
    still_listed = export(SMALL, LARGE, LATER)
    morning = updated(tuesday, orders=still_listed, stock=report(50))
    wednesday = updated(close_day(morning), orders=still_listed)
    assert state(wednesday) == ([LATER], 50)
    assert notices(wednesday).count("taken_as_left") == 2


def test_the_same_files_again_change_nothing_and_keep_what_was_typed(tuesday):
    files = {"orders": export(SMALL, LATER), "stock": report(250)}
    once = updated(tuesday, **files)
    twice = updated(once, **files)
    assert (twice.plant, len(twice.record)) == (once.plant, len(once.record))
    assert close_day(twice).plant == close_day(once).plant
    products = once.plant.tables["products"].assign(opening_stock=[260, 0])
    typed = solve_schedule(once.plant.replace(products=products))
    assert state(updated(typed, **files)) == ([SMALL, LATER], 260)


def test_a_wrong_export_is_undone_by_the_right_one(tuesday):
    wrong = updated(tuesday, TUESDAY, orders=export())
    assert state(updated(wrong, TUESDAY, orders=export(LARGE, LATER))) == ([LARGE, LATER], 350)


def test_the_files_of_an_earlier_morning_are_pointed_out(tuesday):
    wednesday = close_day(updated(tuesday, stock=report(70)))
    assert "same_as_earlier" in notices(updated(wednesday, stock=report(70)))
    assert "same_as_earlier" not in notices(updated(wednesday, stock=report(71)))


@pytest.mark.parametrize("lead_days", [0, 1])
@pytest.mark.parametrize("morning", [None, TUESDAY])
@pytest.mark.parametrize("names", [["orders"], ["stock"], ["orders", "stock"]])
def test_files_may_come_before_the_closing_with_the_same_result(lead_days, morning, names):
    orders = [("1", MONDAY, 100), ("2", WEDNESDAY, 400)]
    schedule = scheduled(orders, stock=100, lead_days=lead_days)
    files = {"orders": export(*orders, LATER), "stock": report(90 if lead_days else 250)}
    closing = {"made": {("A", "Bag"): 150}, "add_day": True}
    files_first, closing_first = schedule, close_day(schedule, **closing)
    for name in names:
        files_first = updated(files_first, morning, **{name: files[name]})
        closing_first = updated(closing_first, **{name: files[name]})
    files_first = close_day(files_first, **closing)
    assert files_first.plant == closing_first.plant
    assert files_first.runs.equals(closing_first.runs)


def test_a_report_that_has_the_days_output_ends_the_day_even_if_a_search_comes_between():
    schedule = scheduled([("1", WEDNESDAY, 480)])
    morning = updated(schedule, stock=report(160))
    assert "next_morning" in notices(morning)
    closed = close_day(solve_schedule(morning.plant))
    assert (state(closed)[1], closed.flows["date"].min()) == (160, pd.Timestamp(TUESDAY))


def test_files_of_the_first_morning_leave_its_day_to_come():
    morning = updated(
        scheduled([("1", WEDNESDAY, 480)]), orders=export(("1", WEDNESDAY, 480), LATER)
    )
    assert state(close_day(solve_schedule(morning.plant)))[1] == 160


def test_a_new_line_of_an_order_is_not_taken_for_the_one_that_was_shipped():
    first, second, third = ("703", MONDAY, 200), ("703", WEDNESDAY, 200), ("703", FRIDAY, 200)
    closed = close_day(scheduled([first, second], stock=200, minutes=0))
    morning = updated(closed, orders=export(second, third))
    assert state(morning) == ([second, third], 0)
    [question] = ledger(morning).questions
    assert state(with_facts(morning.plant, [question.answer(True)])) == ([second, third], 200)


def test_an_open_line_is_followed_to_its_new_date_with_its_priority(monday):
    orders = monday.plant.tables["orders"].assign(priority=[1, 1, 10])
    closed = close_day(solve_schedule(monday.plant.replace(orders=orders)))
    morning = updated(closed, orders=export(("3", THURSDAY, 50)))
    assert morning.plant.tables["orders"]["priority"].tolist() == [10]
    assert not ledger(morning).questions


def test_an_open_line_that_is_gone_may_have_taken_its_goods(tuesday):
    morning = updated(tuesday, orders=export())
    assert (state(morning), notices(morning).count("taken_as_cancelled")) == (([], 50), 1)
    [question] = ledger(morning).questions
    assert state(with_facts(morning.plant, [question.answer(Decimal(50))])) == ([], 0)
    assert not ledger(updated(morning, stock=report(0))).questions


def test_without_order_numbers_the_product_and_date_tell(monday):
    orders = monday.plant.tables["orders"].drop(columns="order")
    closed = close_day(solve_schedule(monday.plant.replace(orders=orders)))
    morning = updated(
        closed, orders=["code,date,demand", f"1001,{MONDAY},300", f"1001,{FRIDAY},50"]
    )
    assert morning.plant.tables["products"]["opening_stock"][0] == 350


def test_an_export_with_only_its_header_is_an_empty_order_book():
    closed = close_day(scheduled([LATER], lead_days=1))
    assert updated(closed, orders=[HEADER]).plant.tables["orders"].empty


def test_an_export_leaves_the_outlets_sales_alone():
    plant = bags([LATER])
    plant = plant.replace(orders=plant.tables["orders"].assign(outlet_sales=7))
    orders = updated(solve_schedule(plant), orders=export(SMALL)).plant.tables["orders"]
    assert orders[["demand", "outlet_sales"]].to_numpy().tolist() == [[200, 0], [0, 7]]


def test_a_new_description_changes_nothing_else():
    plant = read_plant(EXPORTS / "plant").plant(aim="on-time")
    products = plant.tables["products"].assign(lead_days=2, waste=5, min_stock=900)
    schedule = close_day(solve_schedule(plant.replace(products=products), seconds=3))
    schedule = with_locks(schedule, {lock_of(outline_of(schedule).runs[0])})
    before = schedule.plant.tables
    renamed = updated(
        schedule,
        products=["code,product", *(f"{code},Printed {code}" for code in products["code"])],
    )
    names = dict(zip(products["product"], "Printed " + products["code"], strict=True))
    for table in ("products", "orders", "arrivals"):
        expected = before[table].assign(product=before[table]["product"].map(names))
        pd.testing.assert_frame_equal(renamed.plant.tables[table], expected)
    assert renamed.runs.drop(columns="batch").equals(schedule.runs.drop(columns="batch"))
    assert locks_in(renamed) == locks_in(schedule)


def test_a_new_product_gets_its_films_lead_days_and_waste_and_one_in_use_stays():
    closed = close_day(scheduled([LATER], lead_days=[2, 1], waste=[5, 3]))
    lines = ["code,product,film,width", "1002,Liner,black,400", "1003,Sack,white,400"]
    morning = updated(closed, products=lines)
    products = morning.plant.tables["products"][["product", "lead_days", "waste"]]
    assert products.to_numpy().tolist() == [["Liner", 1, 3], ["Sack", 2, 5], ["Bag", 2, 5]]
    assert {"usual_figures", "products_kept"} <= set(notices(morning))


def test_a_fault_in_the_files_names_its_row(tuesday):
    with pytest.raises(InputError, match=r'row 3, demand: "many"'):
        updated(tuesday, orders=export(LATER, ("4", FRIDAY, "many")))
    with pytest.raises(InputError, match="another plant"):
        update(
            solve_schedule(read_plant("sample_data/plant").plant(), seconds=1), EXPORTS / "plant"
        )


def test_the_plants_own_folder_again_does_not_bring_back_its_first_stock_and_arrivals():
    plant = bags([("1", FRIDAY, 900)], stock=50, lead_days=3)
    arrivals = pd.DataFrame({"product": ["Bag"], "date": MONDAY, "amount": 100})
    closed = close_day(solve_schedule(plant.replace(arrivals=arrivals)))
    products = ["code,product,opening stock", "1001,Bag,50", "1002,Liner,0"]
    again = updated(closed, products=products, arrivals=["code,date,amount", f"1001,{MONDAY},100"])
    assert (again.plant, notices(again).count("left_over")) == (closed.plant, 2)
    newer = updated(closed, arrivals=["code,date,amount", f"1001,{THURSDAY},140"])
    assert newer.plant.tables["arrivals"]["amount"].tolist() == [140]
    assert "arrivals_replaced" in notices(newer)


def test_files_before_the_closing_count_once_though_that_day_had_none():
    tuesday = close_day(scheduled([("1", THURSDAY, 640)]))
    closed = close_day(updated(tuesday, stock=report(320)))
    assert (state(closed)[1], closed.flows["date"].min()) == (320, pd.Timestamp(WEDNESDAY))


def test_goods_that_never_left_are_not_taken_for_the_next_days_output():
    orders = [("1", MONDAY, 160), ("2", WEDNESDAY, 320)]
    morning = updated(close_day(scheduled(orders)), orders=export(*orders), stock=report(160))
    assert state(close_day(morning, shipped={("1", "Bag"): 0}))[1] == 320


def test_a_mornings_report_holds_for_that_morning_whenever_it_is_opened():
    moved_on = advance(scheduled([("1", WEDNESDAY, 500)], stock=20), f"{MONDAY} 07:00")
    morning = updated(moved_on, MONDAY, stock=report(25))
    assert state(morning)[1] == state(updated(morning, stock=report(25)))[1] == 85
    with pytest.raises(InputError, match="That morning is past"):
        updated(close_day(morning), MONDAY, stock=report(25))


def test_a_line_that_the_export_has_as_delivered_has_taken_its_goods(tuesday):
    morning = updated(tuesday, orders=[f"{HEADER},status", f"3,1001,{FRIDAY},50,Faturado"])
    assert (state(morning), notices(morning).count("taken_as_delivered")) == (([], 0), 1)
    [question] = ledger(morning).questions
    assert state(with_facts(morning.plant, [question.answer(Decimal(0))])) == ([], 50)


def test_a_line_that_was_reported_as_not_shipped_and_is_gone_is_asked_about(monday):
    closed = close_day(monday, shipped={("1", "Bag"): 0})
    assert notices(updated(closed, orders=export(LATER))).count("taken_as_cancelled") == 1


def test_a_line_without_a_number_is_not_taken_for_the_shipped_one_above_it():
    orders = [("7", FRIDAY, 100), ("7", FRIDAY, 150), ("", FRIDAY, 40)]
    closed = close_day(scheduled(orders, stock=290), shipped={("7", "Bag"): 100})
    morning = updated(closed, orders=export(*orders[1:]))
    assert sorted(morning.plant.tables["orders"]["demand"]) == [40, 150]


def test_an_old_export_that_brings_back_finished_lines_is_pointed_out(tuesday):
    wednesday = close_day(updated(tuesday, orders=export(LATER)))
    old = updated(wednesday, orders=export(SMALL, LARGE, LATER))
    assert {"same_as_earlier", "lines_returned"} <= set(notices(old))


def test_the_proposals_have_their_notices_whichever_step_comes_last(monday):
    closed = close_day(updated(monday, orders=export(SMALL, LATER)))
    assert notices(closed).count("taken_as_not_left") == 1


@pytest.mark.parametrize(("rest", "is_asked"), [(250, False), (260, True)])
def test_a_begun_line_that_is_invoiced_and_moved_is_not_taken_for_a_new_one_beside_it(
    rest, is_asked
):
    closed = close_day(scheduled([("1", MONDAY, 700)], stock=450), shipped={("1", "Bag"): 450})
    moved, new = ("1", THURSDAY, rest), ("1", FRIDAY, 290)
    morning = updated(closed, orders=export(new, moved))
    assert state(morning)[0] == [moved, new]
    assert ("taken_as_new_line" in notices(morning)) == is_asked
