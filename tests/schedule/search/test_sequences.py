"""Plants with layouts and film changes, where the order of the runs matters."""

from collections import namedtuple
from itertools import combinations_with_replacement
from itertools import product as combinations
from random import Random

import pandas as pd
import pytest

from mbptm import InputError, Plant, solve_schedule
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.search.first.batch_by_batch import baseline
from mbptm.schedule.search.proofs.bound import least_lateness
from tests.plants import assert_valid, book, film_change
from tests.schedule.search.test_goals import AMPLE, DAYS, Product, day_ends

WIDTHS = {"P": 100, "Q": 200, "R": 100}
FILMS = {"P": "clear", "Q": "clear", "R": "black"}
Batch = namedtuple("Batch", "rates film changeover min_run")


def tiny_book(seed, **choices):
    """Each 100 mm of a lane make 1 kg a minute. A listed batch makes R at that rate too."""
    upto = Random(seed).randint
    products = pd.DataFrame(
        [(name, upto(0, 1), upto(0, 3), FILMS[name], WIDTHS[name], 1000) for name in WIDTHS],
        columns=["product", "outlet_limit", "stock_limit", "film", "width", "grammage"],
    )
    orders = [(name, day, upto(0, 4), upto(0, 3) // 3) for name in WIDTHS for day in DAYS]
    extruder = {"extruder": "E", "max_width": 300, "min_width": 200, "lanes": 2, "speed": 10}
    extruder |= {
        "changeover": upto(0, 1),
        "min_run": upto(1, 2),
        "opening_film": ["", "black"][upto(0, 1)],
    }
    listed = {"batch": "L", "extruder": "E", "changeover": upto(0, 2), "product": "R", "rate": 1}
    changes = [("black", "clear", upto(0, 2)), ("*", "black", upto(0, 1))]
    return Plant(
        products,
        pd.DataFrame([listed]),
        pd.DataFrame(orders, columns=["product", "date", "demand", "outlet_sales"]),
        pd.DataFrame({"extruder": "E", "date": DAYS, "minutes": [upto(2, 5), upto(2, 4)]}),
        upto(0, 2),
        upto(1, 5),
        extruders=pd.DataFrame([extruder | {"opening_batch": ["", "L"][upto(0, 3) // 3]}]),
        film_changes=pd.DataFrame(changes, columns=["from_film", "to_film", "minutes"]),
        **choices,
    )


def every_batch(plant):
    """Returns the listed batch and each layout that fits the extruder, with rates by product."""
    [machine] = plant.tables["extruders"].itertuples()
    batches = {"L": Batch((0, 0, 1), "black", plant.tables["batches"]["changeover"][0], 1)}
    for lane_count in (1, 2):
        for lanes in combinations_with_replacement(WIDTHS, lane_count):
            films = {FILMS[lane] for lane in lanes}
            web = sum(WIDTHS[lane] for lane in lanes)
            if len(films) == 1 and 200 <= web <= 300:
                rates = tuple(lanes.count(name) * WIDTHS[name] // 100 for name in WIDTHS)
                batches[lanes] = Batch(rates, films.pop(), machine.changeover, machine.min_run)
    return batches


def brute_force(plant):
    """Returns the best goals of every order of runs, with every choice of minutes and flows."""
    tables = plant.tables
    batches = every_batch(plant)
    film_pairs = combinations(["", "clear", "black"], repeat=2)
    film_minutes = {pair: film_change(plant, *pair) for pair in film_pairs}

    def ways_to_fill(minutes_left, mounted, used=()):
        """Yields what is mounted afterwards, the output, and the changeover and running minutes."""
        yield mounted, (0, 0, 0), 0, 0
        mounted_batch, mounted_film = mounted
        for name in batches.keys() - used:
            batch = batches[name]
            goes_on = plant.carry_over and name == mounted_batch
            changeover = 0 if goes_on else batch.changeover + film_minutes[mounted_film, batch.film]
            least = 1 if goes_on else batch.min_run
            for time in range(int(least), int(minutes_left - changeover) + 1):
                rest = minutes_left - changeover - time
                later_runs = ways_to_fill(rest, (name, batch.film), {*used, name})
                for last, made_later, changing, running in later_runs:
                    by_product = zip(batch.rates, made_later, strict=True)
                    made = tuple(rate * time + later for rate, later in by_product)
                    yield last, made, changing + changeover, running + time

    counts_changeovers = plant.aim != "running-time"
    running_sign = 1 if plant.aim == "orders-only" else -1
    [machine] = tables["extruders"].itertuples()
    opening_film = machine.opening_film or ("black" if machine.opening_batch else "")
    opening = (machine.opening_batch, opening_film)
    products = [
        Product(row.product, int(row.outlet_limit), int(row.stock_limit), 0, 0)
        for row in tables["products"].itertuples()
    ]
    empty_stores = ((0, 0, 0),) * len(products)
    reached = {(opening, empty_stores): (0, 0, 0, 0)}
    for day, minutes in zip(DAYS, tables["calendar"]["minutes"], strict=True):
        orders = tables["orders"][tables["orders"]["date"] == day]
        due = orders[["demand", "outlet_sales"]].astype(int).to_numpy().tolist()
        following = {}
        for (mounted, levels), so_far in reached.items():
            for last, made, changing, running in set(ways_to_fill(minutes, mounted)):
                counted_changing = changing if counts_changeovers else 0
                for ends in combinations(*map(day_ends, products, levels, made, due)):
                    backlog, stock, outlet = map(sum, zip(*ends, strict=True))
                    if stock <= plant.stock_total and outlet <= plant.outlet_total:
                        added = backlog, counted_changing, running_sign * running, stock
                        goals = tuple(map(sum, zip(so_far, added, strict=True)))
                        following[last, ends] = min(goals, following.get((last, ends), goals))
        reached = following
    lateness, changing, running, stock = min(reached.values())
    return lateness, changing if counts_changeovers else None, abs(running), stock


@pytest.mark.parametrize("carry_over", [True, False])
@pytest.mark.parametrize("aim", ["running-time", "few-changeovers", "orders-only"])
def test_tiny_books_equal_brute_force(aim, carry_over):
    for seed in range(4):
        plant = tiny_book(f"{aim} {carry_over} {seed}", aim=aim, carry_over=carry_over)
        schedule = solve_schedule(plant, seconds=AMPLE)
        best = brute_force(plant)
        assert_valid(schedule)
        changing = None if aim == "running-time" else schedule.changeover_minutes
        assert (
            schedule.lateness,
            changing,
            schedule.run_minutes,
            schedule.flows["stock"].sum(),
        ) == best
        assert (schedule.status, schedule.lateness_bound) == ("optimal", schedule.lateness)
        scaled = ScaledPlant.of(plant)
        assert least_lateness(scaled, Deadline.after(AMPLE)) <= best[0] * scaled.per_unit


def test_the_bound_sees_that_the_extruders_are_too_few():
    small = book("small")[0]
    scaled = ScaledPlant.of(small.replace(calendar=small.tables["calendar"].assign(minutes=200)))
    bound = least_lateness(scaled, Deadline.after(AMPLE))
    assert 1000 * scaled.per_unit < bound < baseline(scaled).scores.lateness


def test_a_whole_search_of_an_order_book_is_valid():
    plant, expected = book("medium")
    schedule = solve_schedule(plant, seconds=4)
    assert_valid(schedule)
    assert schedule.status == "feasible"
    assert schedule.orders["demand"].sum() == expected["demand"]


def test_a_named_film_change_beats_a_star_and_the_film_before_beats_the_film_after():
    plant = tiny_book(0)
    rows = [("*", "*", 1), ("clear", "*", 3), ("*", "black", 2), ("grey", "black", 9)]
    for order in (rows, rows[::-1]):
        changes = pd.DataFrame(order, columns=["from_film", "to_film", "minutes"])
        scaled = ScaledPlant.of(plant.replace(film_changes=changes))
        assert scaled.film_change.tolist() == [[0, 3, 0], [1, 0, 0], [0, 0, 0]]


def test_bad_rows_of_extruders_and_film_changes_have_table_row_and_value():
    plant = tiny_book(0)
    extruders = pd.DataFrame(
        {
            "extruder": ["E", "F"],
            "max_width": [300, 100],
            "min_width": [400, 0],
            "opening_batch": ["X", ""],
        }
    )
    changes = pd.DataFrame({"from_film": "a", "to_film": "b", "minutes": [1, -1]})
    with pytest.raises(InputError) as caught:
        plant.replace(extruders=extruders, film_changes=changes)
    problems = caught.value.problems
    assert {(problem.table, problem.row, problem.kind, problem.value) for problem in problems} == {
        ("extruders", 1, "above_max_width", "400"),
        ("extruders", 1, "unknown_batch", "X"),
        ("extruders", 2, "unknown_extruder", "F"),
        ("extruders", 2, "no_pace", None),
        ("film_changes", 2, "negative", "-1"),
        ("film_changes", 2, "change_twice", "b"),
    }
