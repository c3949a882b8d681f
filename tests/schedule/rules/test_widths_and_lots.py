"""The width change, least lots and changeover scrap."""

import pandas as pd
import pytest

from mbptm import InputError, Plant, advance, close_day, solve_schedule
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.plant.tables import AIMS
from mbptm.schedule.search.starting import first_valid
from mbptm.words.film import film_by_week
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, assert_valid
from tests.schedule.brute_force import best_goals, tiny_plant, with_widths_and_lots
from tests.schedule.search.test_annealing import cooled
from tests.schedule.search.test_on_time import assert_equals_brute_force

WIDTHS = {"Narrow": 300, "Middle": 450, "Wide": 810}


def one_lane(orders, minutes=480, min_lot=None, **figures):
    """One extruder that makes 1 kg a minute of any width. Orders are a product, a day and kg."""
    products = pd.DataFrame(WIDTHS.items(), columns=["product", "width"])
    days = [MONDAY, TUESDAY, WEDNESDAY]
    extruder = {"extruder": ["E"], "max_width": 900, "lanes": 1, "throughput": 60, "changeover": 10}
    return Plant(
        products.assign(film="white", outlet_limit=0, stock_limit=None, min_lot=min_lot),
        None,
        pd.DataFrame(orders, columns=["product", "date", "demand"]),
        pd.DataFrame({"extruder": "E", "date": days, "minutes": minutes, "start": "06:00"}),
        extruders=pd.DataFrame(extruder | figures),
        aim="on-time",
    )


def runs_of(schedule):
    assert_valid(schedule)
    runs = schedule.runs
    return list(zip(runs["batch"].str[3:], runs["changeover"], runs["minutes"], strict=True))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("rules", ["width", "lot", "width lot"])
@pytest.mark.parametrize("aim", AIMS)
def test_tiny_plants_equal_brute_force(aim, rules, seed):
    name = f"{aim} {rules} {seed}"
    plant = tiny_plant(name, aim, round_the_clock=seed % 2 == 1)
    assert_equals_brute_force(with_widths_and_lots(plant, name, rules))


@pytest.mark.parametrize("aim", AIMS)
def test_the_annealer_passes_the_audit_and_nearly_always_reaches_the_first_goal(aim):
    missed = 0
    for seed in range(10):
        plant = tiny_plant(f"{aim} {seed}", aim, round_the_clock=seed % 2 == 1)
        plant = with_widths_and_lots(
            plant.replace(stock_total=99, outlet_total=99), seed, "width lot"
        )
        if (best := best_goals(plant)) is None:
            continue
        scaled = ScaledPlant.of(plant)
        result, _ = cooled(scaled, 20_000, first_valid(plant, scaled, None).runs)
        assert broken_rules(scaled, result) == []
        per_unit = scaled.book.per_delay if aim == "on-time" else scaled.per_lateness
        missed += result.goals[0] / per_unit != pytest.approx(best[0])
    assert missed <= 2


@pytest.mark.parametrize(
    ("figures", "runs"),
    [
        ({"widening": 9, "narrowing": 3}, [("Wide", 10), ("Middle", 21), ("Narrow", 15)]),
        ({"widening": 3, "narrowing": 9}, [("Narrow", 10), ("Middle", 15), ("Wide", 21)]),
    ],
)
def test_the_widths_follow_each_other_in_the_cheap_direction(figures, runs):
    schedule = solve_schedule(one_lane([(name, MONDAY, 50) for name in WIDTHS], **figures))
    assert runs_of(schedule) == [(*run, 50) for run in runs]


def test_the_web_is_remembered_when_its_day_is_closed():
    plant = one_lane([("Narrow", MONDAY, 470), ("Wide", TUESDAY, 50)], widening=10)
    closed = close_day(solve_schedule(plant))
    assert runs_of(closed) == runs_of(solve_schedule(closed.plant)) == [("Wide", 10 + 51, 50)]


def test_a_small_order_gets_its_least_lot():
    schedule = solve_schedule(one_lane([("Wide", MONDAY, 20)], min_lot=150))
    assert runs_of(schedule) == [("Wide", 10, 150)]
    assert schedule.unordered == 130


def test_a_least_lot_may_take_several_days_and_is_still_owed_after_a_closing():
    schedule = solve_schedule(one_lane([("Wide", MONDAY, 20)], minutes=100, min_lot=150))
    assert runs_of(schedule) == [("Wide", 10, 90), ("Wide", 0, 60)]
    assert runs_of(solve_schedule(close_day(schedule).plant)) == [("Wide", 0, 60)]


@pytest.mark.parametrize(("down", "runs"), [({}, [("Wide", 0, 100)]), ({"E": "09:00"}, [])])
def test_a_run_under_way_owes_its_lot_unless_it_is_stopped(down, runs):
    schedule = solve_schedule(one_lane([("Wide", MONDAY, 20)], min_lot=150))
    until = {name: f"{MONDAY} {time}" for name, time in down.items()}
    rest = advance(schedule, f"{MONDAY} 07:00", down=until)
    assert runs_of(solve_schedule(rest.plant)) == runs


def test_a_locked_run_that_cannot_make_its_lot_is_a_problem_that_says_how_long_it_takes():
    plant = one_lane([], min_lot=150).replace(carry_over=False)
    lock = {"date": [MONDAY], "extruder": "E", "batch": "E: Wide", "minutes": 100}
    with pytest.raises(InputError, match="least lots, which take 150 min"):
        solve_schedule(plant.replace(fixed_runs=pd.DataFrame(lock)))


def test_changeover_scrap_counts_in_the_film_that_is_needed():
    orders = [("Wide", MONDAY, 50), ("Narrow", MONDAY, 40)]
    [week] = film_by_week(solve_schedule(one_lane(orders, changeover_scrap=30))).itertuples()
    assert (week.production, week.scrap, week.needed) == (90, 10, 100)


@pytest.mark.parametrize(("scrap", "extruder"), [(0, "E"), (600, "F")])
def test_changeover_scrap_counts_as_machine_time(scrap, extruder):
    plant = one_lane([("Wide", MONDAY, 50)])
    extruders, calendar = plant.tables["extruders"], plant.tables["calendar"]
    slower = extruders.assign(extruder="F", changeover=20, changeover_scrap=0)
    both = plant.replace(
        extruders=pd.concat([extruders.assign(changeover_scrap=scrap), slower]),
        calendar=pd.concat([calendar, calendar.assign(extruder="F")]),
    )
    assert solve_schedule(both).runs["extruder"].tolist() == [extruder]


@pytest.mark.parametrize(
    ("figures", "rows", "broken"),
    [
        ({"widening": 10}, [(0, "Narrow", 10, 50), (0, "Wide", 61, 50)], []),
        ({"widening": 10}, [(0, "Narrow", 10, 50), (0, "Wide", 60, 50)], ["changeover"]),
        ({"widening": 10}, [(0, "Narrow", 10, 50), (2, "Wide", 10, 50)], ["changeover"]),
        ({"narrowing": 10}, [(0, "Narrow", 10, 50), (0, "Wide", 10, 50)], []),
        ({"narrowing": 10}, [(0, "Wide", 10, 50), (0, "Narrow", 10, 50)], ["changeover"]),
        ({"min_lot": 90}, [(0, "Wide", 10, 50), (1, "Wide", 0, 40)], []),
        ({"min_lot": 90}, [(0, "Wide", 10, 50), (1, "Wide", 0, 39)], ["least lot"]),
        ({"min_lot": 90}, [(0, "Wide", 10, 89), (0, "Narrow", 10, 90)], ["least lot"]),
    ],
)
def test_the_audit_rejects_a_break_of_each_rule(figures, rows, broken):
    scaled = ScaledPlant.of(one_lane([], **figures))
    runs = [
        Run(day, scaled.layout(0, [list(WIDTHS).index(name)]), minutes, changeover)
        for day, name, changeover, minutes in rows
    ]
    assert broken_rules(scaled, evaluate_runs(scaled, runs)) == broken
