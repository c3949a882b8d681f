"""What a planner can depend on, through `solve_schedule` itself."""

import threading
from io import BytesIO
from random import Random

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from mbptm import InputError, Plant, solve_schedule
from mbptm.files.exports.schedule import schedule_workbook
from mbptm.planning.samples import sample_plant
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.report import outline_of
from mbptm.schedule.search import running
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.first.dispatching import dispatched
from mbptm.words.orders import order_list
from mbptm.words.schedules import proof
from tests.plants import MONDAY, assert_valid, one_product, plant, plant_case, three_shifts


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr(running, "_is_tiny", lambda plant: True)


def while_python_is_busy(function):
    """Another thread takes the interpreter whenever it can, as other programs take the cores."""
    is_done = threading.Event()

    def spin():
        while not is_done.is_set():
            sum(range(1000))

    threading.Thread(target=spin).start()
    try:
        return function()
    finally:
        is_done.set()


@pytest.mark.parametrize(
    "make",
    [
        lambda: three_shifts("calm")[0],
        lambda: plant_case("medium"),
        lambda: plant_case("small").replace(aim="on-time"),
    ],
    ids=["annealed", "by days", "with a proof beside"],
)
def test_the_same_effort_and_seed_give_the_same_schedule_in_a_worker_and_in_a_busy_process(
    make, monkeypatch
):
    first = solve_schedule(make(), effort="quick", seed=7)
    monkeypatch.setattr(running, "_is_tiny", lambda plant: True)
    second = while_python_is_busy(lambda: solve_schedule(make(), effort="quick", seed=7))
    assert outline_of(first) == outline_of(second)
    assert first.flows.equals(second.flows)
    assert not first.cut_short


def test_another_seed_gives_another_schedule():
    calm, _ = three_shifts("calm")
    first, second = (solve_schedule(calm, effort="quick", seed=seed) for seed in (0, 1))
    assert not first.runs.equals(second.runs)


@pytest.mark.parametrize("name", ["calm", "busy", "overloaded"])
def test_a_search_reaches_a_quality_that_the_first_schedule_does_not(name):
    plant, expected = three_shifts(name)
    at_most = expected["at_most"]
    scaled = ScaledPlant.of(plant)
    first = dispatched(scaled).scores
    assert (
        first.delay / scaled.book.per_delay > at_most["delay"]
        or first.running + first.changeovers > at_most["machine_minutes"]
    )
    schedule = solve_schedule(plant, effort=expected["effort"])
    assert_valid(schedule)
    assert schedule.delay <= at_most["delay"]
    assert schedule.unmade <= at_most["unmade_kg"]
    assert schedule.unordered <= at_most["unordered_kg"]
    assert schedule.run_minutes + schedule.changeover_minutes <= at_most["machine_minutes"]


def test_a_quick_search_has_all_of_the_samples_orders_on_time():
    schedule = solve_schedule(sample_plant().model, effort="quick")
    assert (schedule.delay, len(schedule.orders)) == (0, 26)


@pytest.mark.parametrize("effort", [None, "thorough"])
def test_a_search_without_time_says_that_it_was_cut_short_even_after_an_edit(effort):
    busy, _ = three_shifts("busy")
    schedule = solve_schedule(busy, seconds=0.001, effort=effort)
    assert schedule.cut_short
    assert "cut short" in proof(schedule)
    assert not order_list(schedule)["how_late"].str.contains("late:").any()
    workbook = CalamineWorkbook.from_filelike(BytesIO(schedule_workbook(schedule)))
    assert "Late" not in workbook.sheet_names
    assert replay_outline(busy.replace(tolerance=1), outline_of(schedule)).cut_short
    assert not solve_schedule(busy, effort="quick", earlier=schedule).cut_short


def test_runs_that_the_annealer_cannot_hold_stay_and_are_called_cut_short(
    in_this_process, monkeypatch
):
    calm, _ = three_shifts("calm")
    solve_schedule(calm, seconds=0.1)  # It is compiled for the true number.
    monkeypatch.setattr(records, "RUNS", 5)
    schedule = solve_schedule(calm, effort="quick")
    assert schedule.cut_short
    assert schedule.unmade == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"effort": "fast"}, "quick, normal, thorough"),
        ({"seed": -1}, "whole number of 0 or more"),
        ({"seed": 1.5}, "whole number of 0 or more"),
        ({"effort": "quick", "seconds": 0}, "above 0"),
    ],
)
def test_a_wrong_effort_or_seed_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        solve_schedule(one_product([(MONDAY, 5, 1)], [10]), **arguments)


@pytest.mark.parametrize("count", [3, 20])
def test_daily_orders_without_any_store_are_on_time_beside_a_large_one(count):
    days = pd.date_range(MONDAY, periods=30)
    daily = [f"P{number}" for number in range(count)]
    without_stores = plant(
        products=[*((name, 0, 0, 0, 0) for name in daily), ("Large", 0, 2000, 0, 0)],
        batches=[(name, "E", 5, 0, name, 1) for name in [*daily, "Large"]],
        orders=[
            *((name, day, 20, 0) for name in daily for day in days),
            ("Large", days[-1], 2000, 0),
        ],
        calendar=[("E", day, 1440) for day in days],
        aim="on-time",
        carry_over=True,
    )
    assert solve_schedule(without_stores, effort="quick").delay == 0


def test_a_sequence_of_films_with_one_way_round_is_found():
    """Each film's cheapest follower is a trap, which the first schedule falls for."""
    random = Random(0)
    films = [f"F{number}" for number in range(40)]
    minutes = {
        (one, other): random.randint(30, 90) for one in films for other in films if one != other
    }
    for place, film in enumerate(films[:-1]):
        minutes[film, films[place + 1]] = 10
        if place % 5 == 0 and place + 4 < len(films):
            minutes[film, films[place + 4]] = 8
    shuffled = random.sample(films[1:], len(films) - 1)
    names = pd.Series(shuffled)
    schedule = solve_schedule(
        Plant(
            pd.DataFrame({"product": names, "film": names, "outlet_limit": 0, "stock_limit": None}),
            pd.DataFrame({"batch": names, "extruder": "E", "product": names, "rate": 1}),
            pd.DataFrame({"product": names, "date": MONDAY, "demand": 5}),
            pd.DataFrame({"extruder": ["E"], "date": MONDAY, "minutes": 1440}),
            extruders=pd.DataFrame({"extruder": ["E"], "max_width": 1000, "opening_film": "F0"}),
            film_changes=pd.DataFrame(
                [(*pair, length) for pair, length in minutes.items()],
                columns=["from_film", "to_film", "minutes"],
            ),
            aim="on-time",
            carry_over=True,
        ),
        effort="quick",
    )
    assert (schedule.delay, schedule.changeover_minutes) == (0, 39 * 10)


def test_lanes_that_fill_the_web_exactly_are_found():
    """The widths were cut from 15 full webs, and each lane is ordered for an hour."""
    random = Random(0)
    widths = []
    for _ in range(15):
        first, second = random.randint(380, 490), random.randint(251, 255)
        widths += [first, second + random.randint(0, 500 - first), 0]
        widths[-1] = 1000 - widths[-3] - widths[-2]
    names = [f"P{number}" for number in range(len(widths))]
    products = {"product": names, "film": "F", "width": widths, "grammage": 100}
    extruder = {"extruder": ["E"], "max_width": 1000, "lanes": 3, "trim": 0, "speed": 10}
    schedule = solve_schedule(
        Plant(
            pd.DataFrame(products).assign(outlet_limit=0, stock_limit=None),
            None,
            pd.DataFrame(
                {"product": names, "date": MONDAY, "demand": [0.06 * mm for mm in widths]}
            ),
            pd.DataFrame({"extruder": ["E"], "date": MONDAY, "minutes": 1440}),
            extruders=pd.DataFrame(extruder),
            rate_per="hour",
            aim="on-time",
        ),
        effort="quick",
    )
    assert schedule.delay == 0
    assert schedule.run_minutes <= 1.03 * 15 * 60
