"""A new order is promised a date."""

from datetime import date
from threading import Semaphore
from types import SimpleNamespace

import pandas as pd
import pytest

from mbptm import InputError, advance, solve_schedule
from mbptm.base.exact import LARGEST
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import Memory, with_memory
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.week import Week
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.calendar import longest_calendar
from mbptm.schedule.revising.promising import enquiry, trials
from mbptm.schedule.revising.promising.enquiry import promise
from mbptm.schedule.revising.promising.order import Line, NewOrder
from mbptm.schedule.revising.promising.proofs import Proof, Reason, is_proven_late
from mbptm.schedule.revising.promising.steps import Task
from mbptm.schedule.search import running
from mbptm.words import promises
from tests.plants import MONDAY, TUESDAY, WEDNESDAY
from tests.schedule.schedules import week

THURSDAY, FRIDAY, NEXT_MONDAY = "2027-01-07", "2027-01-08", "2027-01-11"
both_kinds_of_aim = pytest.mark.parametrize("aim", ["orders-only", "on-time"])


def order(wanted, **amounts):
    return NewOrder([Line(*line) for line in amounts.items()], pd.Timestamp(wanted))


def days(offer):
    return [iso(day) for day in offer.days]


def calendar_of(offer):
    return offer.schedule.plant.tables["calendar"]["date"].map(iso).tolist()


def with_columns(plant, table, **columns):
    return plant.replace(**{table: plant.tables[table].assign(**columns)})


def with_idle_products(plant, count):
    """The plant with products X0, X1 and so on, which no batch has."""
    idle = pd.DataFrame({"product": [f"X{number}" for number in range(count)]})
    return plant.replace(products=pd.concat([plant.tables["products"], idle]))


def last_possible_day():
    return pd.bdate_range(MONDAY, periods=MOST_IN_A_PLANT["days"])[-1]


@pytest.fixture
def search_finds_nothing(monkeypatch):
    def earlier_runs(plant, _rule, earlier):
        return SimpleNamespace(followed=lambda _report: replay_outline(plant, earlier))

    monkeypatch.setattr(enquiry, "BackgroundSearch", earlier_runs)


@both_kinds_of_aim
def test_an_order_is_promised_gently_or_at_the_cost_of_others(aim):
    schedule = solve_schedule(week([("P", MONDAY, 8)], aim=aim))
    asked = order(MONDAY, Q=8)
    answer = promise(schedule, asked)
    assert days(answer.gently) == [TUESDAY]
    assert answer.gently.slipping.empty
    assert days(answer.rushed) == [MONDAY]
    assert answer.rushed.slipping["product"].tolist() == ["P"]
    assert answer.rushed.schedule.orders["priority"].tolist() == [1, 10]
    assert promises.verdict(answer, asked).startswith("Yes, as a rush order.")
    assert promises.day_found(answer.gently, asked).startswith("The earliest day that was found")


@both_kinds_of_aim
def test_an_order_that_can_be_promised_gently_is_not_rushed(aim):
    schedule = solve_schedule(week([("P", MONDAY, 8)], aim=aim))
    answer = promise(schedule, order(WEDNESDAY, Q=8))
    assert days(answer.gently) == [TUESDAY]
    assert calendar_of(answer.gently) == [MONDAY, TUESDAY, WEDNESDAY]
    assert answer.rushed is None


def test_a_promise_holds_when_the_goods_must_wait_for_their_date():
    schedule = solve_schedule(week([], carry_over=True))
    gently = promise(schedule, order(WEDNESDAY, P=15)).gently
    assert days(gently) == [WEDNESDAY]
    assert gently.schedule.lateness == 0


def test_an_order_that_stays_open_slips_if_it_gets_less():
    schedule = solve_schedule(week([("P", MONDAY, 30)]))
    rushed = promise(schedule, order(MONDAY, Q=8)).rushed
    assert rushed.slipping[["open_before", "open"]].to_numpy().tolist() == [[6, 14]]


@both_kinds_of_aim
def test_an_order_of_several_lines_is_ready_with_its_last_line(aim):
    plant = with_columns(week([("P", MONDAY, 8)], aim=aim), "products", lead_days=[0, 1])
    plant = with_columns(plant, "products", opening_stock=[3, 0])
    names = {"order": "B7", "customer": "Bakery"}
    asked = order(TUESDAY, Q=8, P=3)._replace(names=names)
    gently = promise(solve_schedule(plant), asked).gently
    assert iso(gently.day) == days(gently)[0] == WEDNESDAY
    assert days(gently)[1] < WEDNESDAY
    added = gently.schedule.orders.tail(2)
    assert added[["order", "customer", "product", "demand"]].to_numpy().tolist() == [
        ["B7", "Bakery", "Q", 8],
        ["B7", "Bakery", "P", 3],
    ]
    assert added["date"].map(iso).tolist() == added["complete"].map(iso).tolist() == [WEDNESDAY] * 2


def test_each_line_has_the_day_of_its_own_goods_though_all_are_due_together():
    plant = with_columns(week([("P", MONDAY, 8), ("P", TUESDAY, 8)]), "products", stock_limit=20)
    plant = with_columns(plant, "products", opening_stock=[0, 2])
    asked = order(TUESDAY, Q=2, P=8)
    rushed = promise(solve_schedule(plant), asked).rushed
    table = promises.line_table(rushed, asked)
    assert table.assign(ready=table["ready"].map(iso)).to_numpy().tolist() == [
        ["Q", 2, MONDAY],
        ["P", 8, TUESDAY],
    ]


def test_a_product_that_nobody_has_ordered_can_be_promised_from_the_longest_list():
    plant = with_idle_products(week([("P", MONDAY, 8)]), MOST_IN_A_PLANT["products"] - 2)
    last = plant.tables["products"]["product"].iloc[-1]
    plant = with_columns(plant, "batches", product=["P", last])
    gently = promise(solve_schedule(plant), order(TUESDAY, **{last: 8})).gently
    assert days(gently) == [TUESDAY]


def test_a_date_after_the_calendar_lengthens_it_by_the_usual_week_and_the_order_stays_planned():
    holidays = Memory(week=Week(holidays=(date.fromisoformat(THURSDAY),)))
    schedule = solve_schedule(with_memory(week([("P", MONDAY, 8)]), holidays))
    asked = order(NEXT_MONDAY, Q=8)
    gently = promise(schedule, asked).gently
    assert calendar_of(gently) == [MONDAY, TUESDAY, WEDNESDAY, FRIDAY, NEXT_MONDAY]
    assert promises.terms(gently, asked, pd.Timestamp(WEDNESDAY)) == (
        "The calendar is lengthened to Mon 11 Jan, with your usual hours."
    )
    again = solve_schedule(gently.schedule.plant)
    assert again.orders["complete"].map(iso).tolist() == [MONDAY, NEXT_MONDAY]


@both_kinds_of_aim
def test_a_full_calendar_is_lengthened_no_further_than_the_order_needs(aim):
    full = week([("P", day, 8) for day in (MONDAY, TUESDAY, WEDNESDAY)], aim=aim)
    steps = {}
    gently = promise(solve_schedule(full), order(WEDNESDAY, Q=8), steps.setdefault).gently
    assert days(gently) == [THURSDAY]
    assert calendar_of(gently) == [MONDAY, TUESDAY, WEDNESDAY, THURSDAY]
    assert gently.slipping.empty
    assert [(step.number, step.task, iso(step.last_day)) for step in steps] == [
        (1, Task.GENTLY, WEDNESDAY),
        (2, Task.GENTLY, "2027-01-13"),
        (3, Task.RUSHED, WEDNESDAY),
    ]


def test_orders_after_the_calendar_come_first_in_the_added_days_and_slip_for_a_rush():
    orders = [("P", day, 8) for day in (MONDAY, TUESDAY, WEDNESDAY, THURSDAY)]
    plant = with_columns(week(orders), "products", stock_limit=0)
    answer = promise(solve_schedule(plant), order(THURSDAY, Q=8))
    assert days(answer.gently) == [FRIDAY]
    assert answer.gently.slipping.empty
    assert days(answer.rushed) == [THURSDAY]
    assert answer.rushed.slipping["date"].map(iso).tolist() == [THURSDAY]


def test_added_days_lack_the_hours_of_an_extruder_that_is_down():
    schedule = solve_schedule(with_columns(week([]), "calendar", start="06:00"))
    broken = advance(schedule, f"{MONDAY} 06:00", down={"E": f"{FRIDAY} 06:04"})
    minutes = longest_calendar(broken.plant).groupby("date")["minutes"].sum()
    assert minutes[THURSDAY:NEXT_MONDAY].tolist() == [0, 6, 10]


def test_a_date_beyond_the_limit_is_refused_with_the_last_possible_one():
    too_late = last_possible_day() + pd.Timedelta(days=1)
    with pytest.raises(InputError, match=f"can be promised is {iso(last_possible_day())}"):
        promise(solve_schedule(week([])), order(too_late, P=1))


def test_no_is_proven_for_a_product_that_no_extruder_makes_unless_its_stock_will_do():
    plant = with_columns(with_idle_products(week([]), 1), "products", opening_stock=[0, 0, 5])
    schedule = solve_schedule(plant)
    assert days(promise(schedule, order(MONDAY, X0=5)).gently) == [MONDAY]
    steps = {}
    answer = promise(schedule, order(MONDAY, P=1, X0=6), steps.setdefault)
    assert answer == (None, None, Proof(Reason.NO_EXTRUDER, "X0"), None, last_possible_day())
    assert promises.why_not(answer).startswith("No extruder can make X0")
    assert not steps


@pytest.mark.usefixtures("search_finds_nothing")
@pytest.mark.parametrize(
    ("amounts", "not_before"), [([11], TUESDAY), ([6, 6], WEDNESDAY), ([18], THURSDAY)]
)
def test_no_is_proven_only_if_stock_arrivals_and_the_best_rate_fall_short(amounts, not_before):
    # By Tuesday, there are 2 in stock, 4 that arrive, and half of Monday's 10.
    plant = with_columns(week([]), "products", opening_stock=2, lead_days=1, waste=50)
    plant = plant.replace(arrivals=pd.DataFrame({"product": ["P"], "date": TUESDAY, "amount": 4}))
    asked = NewOrder([Line("P", amount) for amount in amounts], pd.Timestamp(TUESDAY))
    answer = promise(replay_outline(plant, Outline()), asked)
    assert iso(answer.not_before) == not_before
    assert answer.proof == (None if not_before == TUESDAY else Proof(Reason.TOO_MUCH, "P"))


@both_kinds_of_aim
def test_no_is_proven_by_an_optimal_search_in_which_the_order_came_first(aim):
    # Monday has the minutes for 10, but not after a changeover.
    asked = order(MONDAY, Q=10)
    answer = promise(solve_schedule(week([("P", TUESDAY, 3)], aim=aim)), asked)
    assert answer.proof == Proof(Reason.SEARCHED)
    assert promises.verdict(answer, asked) == "No. It cannot be ready by Mon 4 Jan."


@both_kinds_of_aim
def test_an_optimal_search_proves_nothing_if_the_others_outweighed_the_order(aim):
    plant = with_columns(week([("P", MONDAY, 8), ("Q", MONDAY, 8)], aim), "orders", priority=[2, 1])
    trial = solve_schedule(plant)
    assert (trial.status, iso(trial.orders["complete"].iloc[-1])) == ("optimal", TUESDAY)
    assert not is_proven_late(trial, order(MONDAY, Q=8))


@pytest.mark.usefixtures("search_finds_nothing")
def test_a_search_that_finds_nothing_does_not_say_no():
    asked = order(MONDAY, Q=8)
    answer = promise(solve_schedule(week([])), asked)
    assert (answer.gently, answer.rushed, answer.proof) == (None, None, None)
    assert promises.verdict(answer, asked).startswith("Not known.")


@both_kinds_of_aim
@pytest.mark.parametrize(("priority", "entered"), [(10, 100), (LARGEST, LARGEST), (1e-9, 10)])
def test_a_small_rush_order_comes_before_several_others_of_any_priority(aim, priority, entered):
    plant = with_columns(week([("P", MONDAY, 2)] * 4, aim), "orders", priority=priority)
    rushed = promise(solve_schedule(plant), order(MONDAY, Q=1)).rushed
    assert days(rushed) == [MONDAY]
    assert rushed.schedule.orders["priority"].iloc[-1] == entered


def test_a_rush_order_comes_first_where_the_plant_may_have_no_further_priority():
    most = MOST_IN_A_PLANT["priorities"]
    plant = week([("P", MONDAY, 0.25)] * most)
    plant = with_columns(plant, "orders", priority=range(1, most + 1))
    assert days(promise(solve_schedule(plant), order(MONDAY, Q=8)).rushed) == [MONDAY]
    assert trials.rush_priority(plant) == most


def test_two_late_orders_that_could_change_places_do_not_slip_for_another_product():
    solved = solve_schedule(week([("P", MONDAY, 8)] * 2, aim="on-time"))
    first_is_late = outline_of(solved)._replace(late={f"P|{MONDAY}||1": TUESDAY})
    schedule = replay_outline(solved.plant, first_is_late)
    assert schedule.orders["complete"].map(iso).tolist() == [TUESDAY, MONDAY]
    assert promise(schedule, order(WEDNESDAY, Q=8)).gently.slipping.empty


def test_a_step_says_so_while_it_waits_for_other_searches(monkeypatch):
    schedule = solve_schedule(week([]))
    cores = Semaphore(0)
    monkeypatch.setattr(running, "_SHORT_SEARCHES", cores)
    said = []

    def report(step, search):
        said.append(promises.step_under_way(step, search))
        cores.release()

    promise(schedule, order(MONDAY, P=8), report)
    assert said[0] == (
        "Step 1: trying it behind the other orders, up to Wed 6 Jan. "
        "Waiting for other searches on this computer to end."
    )


def test_a_search_that_nobody_waits_for_any_more_is_stopped(monkeypatch):
    schedule = solve_schedule(week([]))
    monkeypatch.setattr(running, "_SHORT_SEARCHES", Semaphore(0))
    searches = []

    def leave(_step, search):
        searches.append(search)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        promise(schedule, order(MONDAY, P=8), leave)
    # Its turn never comes, so only a stop can end it.
    assert searches[0].outcome.result(timeout=120).orders["demand"].tolist() == [8]


def test_a_later_order_whose_film_cannot_wait_comes_first_and_slips_for_a_rush():
    plant = week([("P", THURSDAY, 30)], aim="on-time")
    schedule = solve_schedule(with_columns(plant, "products", stock_limit=100))
    answer = promise(schedule, order(MONDAY, Q=8))
    assert days(answer.gently) == [FRIDAY]
    assert answer.rushed.slipping["product"].tolist() == ["P"]


def test_an_offer_stays_cut_short_if_the_schedule_was():
    schedule = solve_schedule(week([("P", MONDAY, 8)], aim="on-time"))
    stopped = replay_outline(schedule.plant, outline_of(schedule)._replace(cut_short=True))
    assert promise(stopped, order(TUESDAY, Q=8)).gently.schedule.cut_short
    assert not promise(schedule, order(TUESDAY, Q=8)).gently.schedule.cut_short


def test_an_order_that_the_stores_cannot_hold_is_said_to_leave_in_parts():
    schedule = solve_schedule(week([], aim="on-time").replace(stock_total=3))
    asked = order(MONDAY, Q=25)
    offer = promise(schedule, asked).gently
    assert "leaves in parts" in promises.terms(offer, asked, pd.Timestamp(WEDNESDAY))
