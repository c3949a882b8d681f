"""Printing and sealing: film that waits at centres with a capacity."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from mbptm import InputError, Plant, advance, close_day, solve_schedule
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.record.entries import Made
from mbptm.schedule.report import numbers_of, outline_of, schedule_of
from mbptm.schedule.revising import capacity
from mbptm.schedule.revising.capacity import Centre
from mbptm.schedule.revising.promising.enquiry import promise
from mbptm.schedule.revising.promising.order import Line, NewOrder
from mbptm.schedule.search.first.dispatching import dispatched
from mbptm.schedule.tracking.correcting import with_facts
from mbptm.words.centres import full_centres, job_list
from mbptm.words.changes import gain
from mbptm.words.orders import late_order_table, order_list
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid, factory
from tests.schedule.brute_force import best_goals, goals_of, tiny_plant

THURSDAY, FRIDAY = "2027-01-07", "2027-01-08"
WEEK = [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY]


def printed_bags(orders, printing=150, **columns):
    """Bags P and Q, of which Monday can extrude 200 kg and no other day any.

    They are printed at 60 kg/h after 30 minutes of setup, and sealing is ample. Orders are a
    product, a date and kg.
    """
    products = {"product": ["P", "Q"], "outlet_limit": 0, "stock_limit": None, "lead_days": 2}
    steps = [(name, *step) for name in "PQ" for step in [("Printing", 60, 30), ("Sealing", 600, 0)]]
    return Plant(
        pd.DataFrame(products | columns),
        pd.DataFrame({"batch": ["A", "B"], "extruder": "E", "product": ["P", "Q"], "rate": 60}),
        pd.DataFrame(orders, columns=["product", "date", "demand"]),
        pd.DataFrame(
            {"extruder": "E", "date": WEEK, "minutes": [200, 0, 0, 0, 0], "start": "06:00"}
        ),
        rate_per="hour",
        unit="kg",
        steps=pd.DataFrame(steps, columns=["product", "centre", "rate", "setup"]),
        centres=pd.DataFrame({"centre": ["Printing", "Sealing"], "minutes": [printing, 960]}),
    )


def solved(plant):
    schedule = solve_schedule(plant, effort="quick")
    assert_valid(schedule)
    return schedule


def jobs_at(schedule, centre):
    jobs = schedule.finishing[schedule.finishing["centre"] == centre]
    return [(iso(job.date), job.product, job.amount) for job in jobs.itertuples()]


def waiting_in(schedule):
    arrivals = schedule.plant.tables["arrivals"]
    return arrivals.groupby("centre")["amount"].sum().to_dict()


@pytest.fixture(scope="module")
def example():
    """200 kg are wanted on Wednesday, but Tuesday can print only 120."""
    return solved(printed_bags([("P", WEDNESDAY, 200)]))


def test_of_200_kg_from_monday_120_are_in_stock_on_wednesday_and_80_a_day_later(example):
    assert example.plant.aim == "on-time"
    assert jobs_at(example, "Printing") == [(TUESDAY, "P", 120), (WEDNESDAY, "P", 80)]
    assert example.flows.query("product == 'P'")["to_stock"].tolist() == [0, 0, 120, 80, 0]
    assert example.orders["complete"].map(iso).tolist() == [THURSDAY]


def test_waste_is_lost_after_the_last_step_and_spare_lead_days_pass_before_the_first():
    schedule = solved(printed_bags([("P", THURSDAY, 90)], lead_days=3, waste=10))
    assert jobs_at(schedule, "Printing") == [(WEDNESDAY, "P", 100)]
    assert jobs_at(schedule, "Sealing") == [(THURSDAY, "P", 100)]
    assert schedule.delay == 0


def test_the_centre_serves_first_the_order_that_it_can_save():
    schedule = solved(printed_bags([("P", WEDNESDAY, 130), ("Q", WEDNESDAY, 70)]))
    assert schedule.orders["complete"].map(iso).tolist() == [THURSDAY, WEDNESDAY]


def test_a_row_with_a_date_holds_for_that_day():
    plant = printed_bags([("P", WEDNESDAY, 100)])
    stopped = pd.DataFrame({"centre": ["Printing"], "minutes": 0, "date": TUESDAY})
    schedule = solved(plant.replace(centres=pd.concat([plant.tables["centres"], stopped])))
    assert jobs_at(schedule, "Printing") == [(WEDNESDAY, "P", 100)]


@pytest.mark.parametrize("seed", range(8))
def test_steps_with_ample_capacity_change_nothing_on_tiny_plants(seed):
    plant = tiny_plant(f"ample {seed}", "on-time", round_the_clock=True)
    products = plant.tables["products"].assign(lead_days=1, stock_limit=99, outlet_limit=0)
    plain = plant.replace(products=products, stock_total=999, fixed_runs=None)
    steps = pd.DataFrame({"product": ["P", "Q"], "centre": "Sealing", "rate": 60})
    centres = pd.DataFrame({"centre": ["Sealing"], "minutes": 999})
    schedule = solved(plain.replace(steps=steps, centres=centres))
    assert goals_of(schedule)[:2] == pytest.approx(best_goals(plain)[:2])


def test_steps_with_ample_capacity_leave_a_large_schedule_its_orders():
    plant, _ = factory("finishing")
    plain = plant.replace(steps=None, centres=None)
    scaled = ScaledPlant.of(plain)
    without = replay_outline(
        plain, outline_of(schedule_of(plain, scaled, dispatched(scaled), Outline()))
    )
    ample = plant.replace(centres=plant.tables["centres"].assign(minutes=500_000))
    schedule = replay_outline(ample, outline_of(without))
    assert_valid(schedule)
    assert schedule.runs.equals(without.runs)
    assert schedule.delay == pytest.approx(without.delay)
    assert schedule.unmade == pytest.approx(without.unmade, abs=0.1)


def test_a_quick_search_beats_the_best_booking_after_extruders_first():
    plant, expected = factory("finishing")
    schedule = solved(plant)
    assert schedule.delay <= expected["at_most"]["delay"]
    assert schedule.unmade <= expected["at_most"]["unmade_kg"]


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"printing": 149}, "centre's day"),
        ({"lead_days": 3}, "film before its step"),
    ],
)
def test_the_audit_rejects_a_schedule_for_a_kinder_plant(example, changes, rule):
    real = ScaledPlant.of(printed_bags([("P", WEDNESDAY, 200)], **changes))
    assert broken_rules(real, numbers_of(example).result) == [rule]


def test_the_audit_charges_the_setup_on_every_day(example):
    plant = example.plant
    short = pd.DataFrame({"centre": ["Printing"], "minutes": 80 + 29, "date": WEDNESDAY})
    real = ScaledPlant.of(plant.replace(centres=pd.concat([plant.tables["centres"], short])))
    assert broken_rules(real, numbers_of(example).result) == ["centre's day"]


@pytest.mark.parametrize(
    ("step", "days", "rule"),
    [
        (0, 1, "film before its step"),
        (1, -1, "film before its step"),
        (1, 1, "what enters the stock"),
    ],
)
def test_the_audit_rejects_jobs_on_other_days(example, step, days, rule):
    scaled, result = numbers_of(example)
    worked = result.worked.copy()
    worked[step] = np.roll(worked[step], days)
    assert rule in broken_rules(scaled, result._replace(worked=worked))


@pytest.mark.parametrize(
    ("table", "cells", "kind"),
    [
        ("steps", {"centre": "Printer"}, "unknown_centre"),
        ("steps", {"rate": 0}, "zero"),
        ("centres", {"minutes": -1}, "negative"),
    ],
)
def test_a_bad_cell_is_a_problem_with_its_row(example, table, cells, kind):
    rows = example.plant.tables[table].copy()
    for column, value in cells.items():
        rows.loc[rows.index[1], column] = value
    with pytest.raises(InputError) as caught:
        example.plant.replace(**{table: rows})
    [problem] = caught.value.problems
    assert (problem.table, problem.row, problem.kind) == (table, 2, kind)


def test_another_aim_is_a_problem_that_says_so(example):
    with pytest.raises(InputError, match="only the aim on-time plans printing and sealing"):
        example.plant.replace(aim="running-time")


def test_an_order_shows_its_way_and_the_centre_that_held_it(example):
    [order] = order_list(example).itertuples()
    assert (iso(order.extruded), iso(order.ready)) == (MONDAY, THURSDAY)
    assert order.way == "Printing Wed 6 Jan → Sealing Thu 7 Jan"
    [late] = late_order_table(example).itertuples()
    assert late.cause == "Printing is full"
    assert " ".join(late.remedy.split()) == "On time with 1 h 20 min more at Printing, Tue 5 Jan"
    assert full_centres(example) == ["Printing is full until Tue 5 Jan, and makes 1 order late."]


def test_the_remedy_is_just_enough(example):
    [remedy] = example.remedies.itertuples()
    for minutes, is_late in [(remedy.minutes, False), (remedy.minutes - 1, True)]:
        longer = capacity.with_extra_shift(
            example.plant, Centre("Printing", 1), [remedy.day], minutes
        )
        assert bool(solved(longer).delay) == is_late


def test_a_job_list_has_each_days_jobs_in_order_with_their_orders():
    plant = printed_bags([("P", THURSDAY, 50), ("Q", WEDNESDAY, 40)])
    jobs = job_list(solved(plant.replace(orders=plant.tables["orders"].assign(order=["A1", "A2"]))))
    printing = jobs[jobs["centre"] == "Printing"]
    assert printing[["place", "product", "minutes", "orders"]].to_numpy().tolist() == [
        [1, "Q", 70, "A2"],
        [2, "P", 80, "A1"],
    ]


def test_closing_as_planned_moves_the_film_from_queue_to_queue(example):
    tuesday = close_day(example)
    wednesday = close_day(tuesday)
    thursday = close_day(wednesday)
    assert waiting_in(tuesday) == {"Printing": 200}
    assert waiting_in(wednesday) == {"Printing": 80, "Sealing": 120}
    assert waiting_in(thursday) == {"Sealing": 80}
    assert thursday.plant.tables["orders"]["demand"].tolist() == [80]
    assert jobs_at(thursday, "Sealing") == [(THURSDAY, "P", 80)]


def test_film_that_a_centre_did_not_work_still_waits_there(example):
    wednesday = close_day(close_day(example), worked={("Printing", "P"): 50})
    assert_valid(wednesday)
    assert waiting_in(wednesday) == {"Printing": 150, "Sealing": 50}
    assert solved(wednesday.plant).orders["complete"].map(iso).tolist() == [FRIDAY]


def test_film_that_a_run_did_not_make_is_worked_by_no_centre(example):
    wednesday = close_day(close_day(example, made={("A", "P"): 70}))
    assert waiting_in(wednesday) == {"Sealing": 70}


def test_an_assumed_job_shrinks_when_its_film_is_corrected_afterwards(example):
    plant = close_day(close_day(example)).plant
    [made] = [entry for entry in memory_of(plant).record.entries if isinstance(entry, Made)]
    arrivals = with_facts(plant, [made.reported(amount=Decimal(70))]).tables["arrivals"]
    assert arrivals[["centre", "amount"]].to_numpy().tolist() == [["Sealing", 70]]


def test_work_at_a_centre_that_is_no_step_of_the_product_is_refused(example):
    with pytest.raises(InputError, match="is not a centre and a product that has a step there"):
        close_day(example, worked={("Folding", "P"): 5})


def test_from_now_a_centre_has_only_the_rest_of_its_day(example):
    tuesday = close_day(example)
    calendar = tuesday.plant.tables["calendar"].assign(minutes=600)
    at_work = replay_outline(tuesday.plant.replace(calendar=calendar), outline_of(tuesday))
    rest = advance(at_work, f"{TUESDAY} 11:00", worked={("Printing", "P"): 10})
    assert waiting_in(rest) == {"Printing": 190, "Sealing": 10}
    assert jobs_at(solved(rest.plant), "Printing")[0] == (TUESDAY, "P", 75)


@pytest.mark.parametrize("down", [{}, {"E": f"{TUESDAY} 15:30"}, {"E": f"{THURSDAY} 06:00"}])
def test_a_centres_day_passes_evenly_however_often_it_is_moved_on_or_an_extruder_stands(
    example, down
):
    tuesday = close_day(example)
    calendar = tuesday.plant.tables["calendar"].assign(minutes=600)
    rest = replay_outline(tuesday.plant.replace(calendar=calendar), outline_of(tuesday))
    rest = advance(rest, f"{TUESDAY} 10:00", down=down)
    for hour in (11, 12, 13, 14):
        rest = advance(rest, f"{TUESDAY} {hour}:00")
    # Four fifths of its 150 minutes are over, of which 30 were the setup.
    assert waiting_in(rest)["Sealing"] == pytest.approx(90, abs=2)


@pytest.mark.parametrize(("due", "cause"), [(TUESDAY, "centre_full"), (MONDAY, "lead_days")])
def test_film_that_already_waits_is_held_by_its_centre_or_by_its_steps_days(due, cause):
    plant = printed_bags([("P", due, 200)], lead_days=3)
    waiting = pd.DataFrame({"product": ["P"], "date": MONDAY, "amount": 200, "centre": "Printing"})
    assert solved(plant.replace(arrivals=waiting)).late_orders["cause"].tolist() == [cause]


def test_a_promise_waits_for_the_printer():
    schedule = solved(printed_bags([("P", WEDNESDAY, 120)]))
    answer = promise(schedule, NewOrder([Line("Q", 60)], pd.Timestamp(WEDNESDAY)))
    assert iso(answer.gently.day) == THURSDAY
    assert answer.rushed.slipping["product"].tolist() == ["P"]


def test_one_more_printer_gains_the_order(example):
    more = capacity.with_another_machine(example.plant, Centre("Printing", 1))
    assert more.tables["centres"]["minutes"].tolist() == [300, 960]
    assert gain(example, solved(more), example) == "Orders on time: 1 of 1 with it, and 0 now."


def test_more_sealing_is_said_to_gain_nothing(example):
    more = capacity.with_another_machine(example.plant, Centre("Sealing", 2))
    assert gain(example, solved(more), example).endswith("It brings no late order forward.")


def test_a_twin_of_an_extruder_has_its_batches_and_its_hours():
    plant = printed_bags([("P", WEDNESDAY, 400)], printing=900)
    assert solved(capacity.with_another_machine(plant, "E")).runs["minutes"].tolist() == [200, 200]


def test_an_extra_shift_follows_the_days_last_and_on_a_day_off_nothing_else_works(example):
    saturday = pd.Timestamp("2027-01-09")
    longer = capacity.with_extra_shift(example.plant, "E", [pd.Timestamp(MONDAY), saturday], 480)
    added = longer.tables["calendar"].query("minutes == 480")
    assert added["start"].tolist() == ["09:20", "06:00"]
    assert ScaledPlant.of(longer).routes.seconds[:, -1].tolist() == [0, 0]


@pytest.mark.parametrize("where", ["E", Centre("Printing", 1)])
def test_a_shift_that_does_not_fit_the_day_is_refused(example, where):
    with pytest.raises(InputError, match="has no room for such a shift on 2027-01-04"):
        capacity.with_extra_shift(example.plant, where, [pd.Timestamp(MONDAY)], 1300)
