from itertools import combinations_with_replacement
from itertools import product as combinations
from random import Random

import pandas as pd
import pytest

from mbptm import InputError, Plant, solve_schedule
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.search.baseline import baseline
from mbptm.schedule.search.programs.bound import least_lateness
from tests.plants import assert_valid, book, film_change
from tests.schedule.search.test_goals import AMPLE, DAYS, day_ends

WIDTHS, FILMS = {"P": 100, "Q": 200, "R": 100}, {"P": "clear", "Q": "clear", "R": "black"}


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


def brute_force(plant):
    """Every order of runs, and every whole choice of minutes, deliveries and shipments."""
    tables = plant.tables
    [machine] = tables["extruders"].itertuples()
    batches = {"L": ((0, 0, 1), "black", tables["batches"]["changeover"][0], 1)}
    for lanes in (
        *combinations_with_replacement(WIDTHS, 1),
        *combinations_with_replacement(WIDTHS, 2),
    ):
        if len({FILMS[lane] for lane in lanes}) == 1 and 200 <= sum(map(WIDTHS.get, lanes)) <= 300:
            rates = tuple(lanes.count(name) * WIDTHS[name] // 100 for name in WIDTHS)
            batches[lanes] = rates, FILMS[lanes[0]], machine.changeover, machine.min_run
    change = {
        pair: film_change(plant, *pair) for pair in combinations(["", "clear", "black"], repeat=2)
    }

    def days(on, left, used=()):
        """What is on afterwards, the output, and the minutes of changeovers and of runs."""
        yield on, (0, 0, 0), 0, 0
        for name in batches.keys() - used:
            rates, film, own, least = batches[name]
            taken, least = (
                (0, 1) if plant.carry_over and name == on[0] else (own + change[on[1], film], least)
            )
            for time in range(int(least), int(left - taken) + 1):
                for end, made, changing, running in days(
                    (name, film), left - taken - time, {*used, name}
                ):
                    more = tuple(rate * time + rest for rate, rest in zip(rates, made, strict=True))
                    yield end, more, changing + taken, running + time

    counts, sign = {"running-time": (0, -1), "few-changeovers": (1, -1), "orders-only": (1, 1)}[
        plant.aim
    ]
    opening = (
        machine.opening_batch,
        machine.opening_film or ("black" if machine.opening_batch else ""),
    )
    reached = {(opening, ((0, 0, 0),) * 3): (0, 0, 0, 0)}
    rows = [
        (row.product, int(row.outlet_limit), int(row.stock_limit))
        for row in tables["products"].itertuples()
    ]
    for day, minutes in zip(DAYS, tables["calendar"]["minutes"], strict=True):
        due = (
            tables["orders"]
            .loc[tables["orders"]["date"] == day, ["demand", "outlet_sales"]]
            .astype(int)
            .to_numpy()
            .tolist()
        )
        following = {}
        for (on, levels), so_far in reached.items():
            for end, made, changing, running in set(days(on, minutes)):
                for ends in combinations(*map(day_ends, rows, levels, made, due)):
                    backlog, stock, outlet = map(sum, zip(*ends, strict=True))
                    if stock <= plant.stock_total and outlet <= plant.outlet_total:
                        added = backlog, counts * changing, sign * running, stock
                        goals = tuple(map(sum, zip(so_far, added, strict=True)))
                        following[end, ends] = min(goals, following.get((end, ends), goals))
        reached = following
    lateness, changing, running, stock = min(reached.values())
    return lateness, changing if counts else None, abs(running), stock


@pytest.mark.parametrize("carry_over", [True, False])
@pytest.mark.parametrize("aim", ["running-time", "few-changeovers", "orders-only"])
def test_tiny_books_equal_brute_force(aim, carry_over):
    for seed in range(4):
        plant = tiny_book(f"{aim} {carry_over} {seed}", aim=aim, carry_over=carry_over)
        found, best = solve_schedule(plant, seconds=AMPLE), brute_force(plant)
        assert_valid(found)
        changing = None if aim == "running-time" else found.changeover_minutes
        assert (found.lateness, changing, found.run_minutes, found.flows["stock"].sum()) == best
        assert (found.status, found.lateness_bound) == ("optimal", found.lateness)
        scaled = ScaledPlant.of(plant)
        assert least_lateness(scaled, lambda: AMPLE) <= best[0] * scaled.per_unit


def test_the_bound_sees_that_the_extruders_are_too_few():
    small = book("small")[0]
    scaled = ScaledPlant.of(small.replace(calendar=small.tables["calendar"].assign(minutes=200)))
    assert (
        baseline(scaled).goals[0] > least_lateness(scaled, lambda: AMPLE) > 1000 * scaled.per_unit
    )


def test_a_whole_search_of_an_order_book_is_valid():
    found = solve_schedule(book("medium")[0], seconds=4)
    assert_valid(found)
    assert found.status == "feasible"
    assert found.orders["demand"].sum() == book("medium")[1]["demand"]


def test_a_named_film_change_beats_a_star_and_the_film_before_beats_the_film_after():
    plant = tiny_book(0)
    rows = [("*", "*", 1), ("clear", "*", 3), ("*", "black", 2), ("grey", "black", 9)]
    for order in (rows, rows[::-1]):
        changes = pd.DataFrame(order, columns=["from_film", "to_film", "minutes"])
        scaled = ScaledPlant.of(plant.replace(film_changes=changes))
        assert scaled.film_change.tolist() == [[0, 3, 0], [1, 0, 0], [0, 0, 0]]


def test_bad_rows_of_the_new_tables_have_table_row_and_value():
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
    assert {(each.table, each.row, each.kind, each.value) for each in caught.value.problems} == {
        ("extruders", 1, "above_max_width", "400"),
        ("extruders", 1, "unknown_batch", "X"),
        ("extruders", 2, "unknown_extruder", "F"),
        ("extruders", 2, "no_pace", None),
        ("film_changes", 2, "negative", "-1"),
        ("film_changes", 2, "change_twice", "b"),
    }
