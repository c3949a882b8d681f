"""A long list of products, of which only some are in use."""

import pandas as pd
import pytest

from mbptm import InputError, Plant, close_day, solve_schedule
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import NamedRun, Outline
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.revising.edits import run_of_lanes, with_run
from mbptm.words import goods
from tests.plants import MONDAY, TUESDAY, assert_valid


def long_list(count=600, ordered=("P7",), min_width=0, cells=(), **more):
    """Products P0, P1, … of 300 mm, and an extruder of 700 mm that makes 1 kg a minute.

    Each ordered product has 100 kg due on Tuesday. `cells` are by product and column.
    """
    products = pd.DataFrame({"product": [f"P{number}" for number in range(count)]})
    products = products.assign(film="white", width=300, outlet_limit=0, stock_limit=1000)
    products = products.set_index("product")
    for (product, column), value in dict(cells).items():
        products.loc[product, column] = value
    extruder = {"extruder": "E", "max_width": 700, "min_width": min_width, "throughput": 60}
    arguments = {
        "batches": None,
        "orders": pd.DataFrame({"product": ordered, "date": TUESDAY, "demand": 100}),
        "calendar": pd.DataFrame({"extruder": "E", "date": [MONDAY, TUESDAY], "minutes": 480}),
        "extruders": pd.DataFrame([extruder]),
        "aim": "on-time",
    }
    return Plant(products.reset_index(), **arguments | more)


def names(first, last):
    return [f"P{number}" for number in range(first, last)]


def planned(plant, *running):
    return ScaledPlant.of(plant, running).products.tolist()


def batches(**lanes):
    rows = [(batch, product) for batch, products in lanes.items() for product in products]
    return pd.DataFrame(rows, columns=["batch", "product"]).assign(extruder="E", rate=1)


def test_a_list_of_20000_products_may_have_1000_in_use():
    assert planned(long_list(20_000, ordered=names(5000, 6000))) == names(5000, 6000)


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ({"count": 20_001}, "has 20,001 products; the most is 20,000. Leave out"),
        (
            {"count": 2000, "ordered": names(0, 1000), "cells": {("P1500", "min_stock"): 1}},
            "1,001 products have orders, stock or a minimum stock; the most is 1,000. Leave out",
        ),
        (
            {"count": 2000, "batches": batches(A=names(0, 1201))},
            "are 1,201; the most is 1,200. Leave out some batches",
        ),
    ],
)
def test_beyond_the_limits_the_refusal_says_what_to_do(arguments, sentence):
    with pytest.raises(InputError, match=sentence):
        long_list(**arguments)


def test_a_short_list_is_planned_whole():
    assert planned(long_list(500)) == names(0, 500)
    assert planned(long_list(501)) == ["P7"]


def test_every_kind_of_use_gets_a_product_planned():
    plant = long_list(
        cells={("P1", "opening_stock"): 5, ("P2", "opening_outlet"): 5, ("P3", "min_stock"): 5},
        orders=pd.DataFrame(
            [("P4", MONDAY, 0, 5), ("P5", "2028-01-03", 5, 0), ("P99", MONDAY, 0, 0)],
            columns=["product", "date", "demand", "outlet_sales"],
        ),
        arrivals=pd.DataFrame({"product": ["P6"], "date": MONDAY, "amount": 5}),
        batches=batches(useful=["P1", "P7"], locked=["P8"], useless=["P7", "P98"]),
        fixed_runs=pd.DataFrame(
            {"date": MONDAY, "extruder": "E", "batch": ["locked", "E: P9"], "minutes": 5}
        ),
    )
    extruders = plant.tables["extruders"].assign(opening_batch="E: 2 × P10")
    scaled = ScaledPlant.of(plant.replace(extruders=extruders), ["P11", "no longer listed"])
    assert scaled.products.tolist() == names(1, 12)
    assert list(scaled.listed) == ["useful", "locked"]


def test_the_runs_of_an_outline_never_take_a_plant_beyond_the_searchs_room():
    plant = long_list(2000, ordered=names(1000, 2000))
    assert planned(plant, *names(0, 1000)) == names(0, 200) + names(1000, 2000)


def test_a_product_that_cannot_fill_the_web_alone_gets_partners_of_its_film_with_room():
    cells = {
        ("P7", "width"): 400,
        ("P20", "width"): 260,
        ("P21", "width"): 250,
        ("P21", "stock_limit"): 0,
        ("P22", "width"): 250,
        ("P22", "film"): "black",
        ("P23", "width"): 200,
    }
    plant = long_list(min_width=650, cells=cells)
    assert planned(plant) == ["P0", "P7", "P20", "P23"]
    assert solve_schedule(plant, effort="quick").delay == 0


@pytest.mark.parametrize("more", [{}, {"extruders": None, "batches": batches(A=["P5"])}])
def test_a_long_list_without_any_order_has_an_empty_schedule(more):
    assert solve_schedule(long_list(ordered=[], **more), seconds=1).runs.empty


def test_an_idle_product_can_be_given_a_run_and_is_in_stock_the_next_day():
    empty = replay_outline(long_list(), Outline())
    run = run_of_lanes(empty, MONDAY, "E", ["P30", "P4"], minutes=80)
    edited = with_run(empty, None, run)
    assert_valid(edited)
    assert edited.runs["batch"].tolist() == ["E: P4 + P30"]
    stock = close_day(edited).plant.tables["products"].set_index("product")["opening_stock"]
    assert len(stock) == 600
    assert stock[stock > 0].to_dict() == {"P4": 40, "P30": 40}


def test_a_search_still_plans_the_idle_products_of_the_earlier_runs():
    lanes = NamedRun(MONDAY, "E", "", ("P4", "P7"), 200)
    earlier = replay_outline(long_list(), Outline([lanes]))
    again = solve_schedule(earlier.plant, seconds=1, earlier=earlier)
    assert "P4" in again.flows["product"].tolist()


def test_an_idle_product_can_be_ordered_tomorrow():
    closed = close_day(solve_schedule(long_list(), seconds=1))
    new_order = pd.DataFrame({"product": ["P300"], "date": pd.Timestamp(TUESDAY), "demand": 50})
    orders = pd.concat([closed.plant.tables["orders"], new_order])
    again = solve_schedule(closed.plant.replace(orders=orders), seconds=1, earlier=closed)
    delivered = again.flows.groupby("product")["delivered"].sum()
    assert delivered.to_dict() == {"P300": 50, "P7": 100}


def test_warnings_name_the_right_products_of_a_long_list():
    arrivals = pd.DataFrame({"product": ["P90"], "date": MONDAY, "amount": 1500})
    plant = long_list(cells={("P40", "min_stock"): 70}, arrivals=arrivals)
    schedule = replay_outline(plant, Outline([NamedRun(MONDAY, "E", "", ("P40",), 30)]))
    assert goods.below_minimum(schedule).endswith(": P40 (30 kg of 70 kg).")
    assert goods.overfilled_by_arrivals(schedule).endswith("raised for: P90.")


def test_a_web_that_takes_an_idle_product_beside_two_others_is_found():
    widths = {("P7", "width"): 130, ("P8", "width"): 490, ("P9", "width"): 75}
    films = {(name, "film"): "clear" for name in ("P7", "P8", "P9")}
    plant = long_list(ordered=["P7", "P8"], min_width=695, cells=widths | films)
    plant = plant.replace(extruders=plant.tables["extruders"].assign(lanes=3))
    assert solve_schedule(plant, effort="quick").delay == 0


def test_a_partner_with_more_room_is_taken_where_the_narrowest_has_too_little():
    cells = {("P7", "width"): 400, ("P20", "width"): 260, ("P20", "stock_limit"): 5}
    assert solve_schedule(long_list(min_width=650, cells=cells), effort="quick").delay == 0


@pytest.mark.parametrize(("width", "status"), [(350, "optimal"), (400, "feasible")])
def test_nothing_is_proven_where_a_product_that_is_left_out_might_fill_the_web(width, status):
    plant = long_list(min_width=650, cells={("P7", "width"): width})
    assert solve_schedule(plant, effort="quick").status == status
