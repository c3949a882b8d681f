"""The audit rejects a break of each rule."""

import ast
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mbptm.schedule.audit import broken_rules, scraps_of_runs
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.book import COUNTED
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.schedule.search.first.batch_by_batch import baseline
from tests.batches import ROOT
from tests.plants import MONDAY, TUESDAY, book, one_product, plant, plant_case, whole_days

LISTED = ScaledPlant.of(plant_case("small"))
LISTED_RESULT = baseline(LISTED)
BOOK = ScaledPlant.of(book("small")[0])
BOOK_RESULT = baseline(BOOK)


def broken_by(scaled, *rows):
    """Each row is a run's day, batch, changeover and minutes."""
    runs = [
        Run(day, scaled.listed[batch], minutes, changeover)
        for day, batch, changeover, minutes in rows
    ]
    return broken_rules(scaled, evaluate_runs(scaled, runs))


def test_the_audit_imports_none_of_the_rules():
    source = ast.parse((ROOT / "mbptm/schedule/audit.py").read_bytes())
    modules = [node.module for node in ast.walk(source) if isinstance(node, ast.ImportFrom)]
    assert [name for name in modules if ".rules" in name or ".search" in name] == []


@pytest.mark.parametrize(
    ("name", "factor", "rule"),
    [
        ("opening_stock", 2, "stock balance"),
        ("opening_outlet", 2, "outlet balance"),
        ("stock_limit", 0, "stock limit"),
        ("outlet_limit", 0, "outlet limit"),
        ("stock_total", 0, "stock total"),
        ("outlet_total", 0, "outlet total"),
    ],
)
def test_each_rule_of_the_stores_can_fail_alone(name, factor, rule):
    stores = LISTED.stores._replace(**{name: getattr(LISTED.stores, name) * factor})
    assert broken_rules(replace(LISTED, stores=stores), LISTED_RESULT) == [rule]


@pytest.mark.parametrize(
    ("name", "factor", "rule"),
    [
        ("shipped", -1, "nothing is negative"),
        ("production", 2, "output"),
        ("backlog", 2, "backlog balance"),
        ("delivered", 0, "deliveries go to orders"),
        ("sold", 100, "outlet sales"),
    ],
)
def test_each_flow_can_be_wrong(name, factor, rule):
    flows = LISTED_RESULT.flows._replace(**{name: getattr(LISTED_RESULT.flows, name) * factor})
    assert rule in broken_rules(LISTED, LISTED_RESULT._replace(flows=flows))


def with_extruders(**figures):
    """The change of `BOOK` by which all its extruders have these figures."""
    machines = [
        replace(machine, figures=replace(machine.figures, **figures)) for machine in BOOK.machines
    ]
    return {"machines": machines}


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        (with_extruders(max_width=541), "layout"),
        (with_extruders(min_width=900), "layout"),
        (with_extruders(lanes=1), "layout"),
        (with_extruders(films="HD clear"), "layout"),
        ({"product_film": np.arange(len(BOOK.products)) % 3}, "layout"),
        (with_extruders(throughput=70), "lane rates"),
        (with_extruders(speed=20), "lane rates"),
        ({"film_change": np.zeros_like(BOOK.film_change)}, "changeover"),
        ({"openings": [opening._replace(film=0) for opening in BOOK.openings]}, "changeover"),
    ],
)
def test_each_rule_of_lanes_and_films_can_fail(changes, rule):
    assert broken_rules(BOOK, BOOK_RESULT) == []
    assert rule in broken_rules(replace(BOOK, **changes), BOOK_RESULT)


@pytest.mark.parametrize(
    ("rows", "broken"),
    [
        ([(0, "A", 0, 3)], []),
        ([(0, "A", 0, 2)], ["minimum run"]),
        ([(0, "B", 1, 3)], ["run under way"]),
        ([], ["run under way"]),
    ],
)
def test_a_run_under_way_comes_first_and_owes_its_minimum(rows, broken):
    extruders = pd.DataFrame({"extruder": ["E"], "opening_batch": "A", "opening_min_run": 3})
    scaled = two_batches(extruders=extruders.assign(max_width=None), carry_over=False)
    assert broken_by(scaled, *rows) == broken


def two_batches(**settings):
    """Each takes 1 minute of changeover and runs for at least 2, on two days of 9 minutes."""
    lanes = [("A", "E", 1, 2, "P", 1), ("B", "E", 1, 2, "Q", 1)]
    products = [(name, 0, 99, 0, 0) for name in "PQ"]
    calendar = [("E", MONDAY, 9), ("E", TUESDAY, 9)]
    return ScaledPlant.of(plant(products, lanes, [], calendar, **settings))


@pytest.mark.parametrize(
    ("rows", "broken"),
    [
        ([(0, "A", 1, 5), (0, "B", 1, 2), (1, "B", 0, 9)], []),
        ([(0, "B", 1, 2), (0, "A", 1, 5), (1, "B", 0, 9)], ["changeover"]),
        ([(0, "A", 1, 1)], ["minimum run"]),
        ([(0, "A", 1, 9)], ["extruder's day"]),
        ([(0, "A", 1, 2), (0, "B", 1, 2), (0, "A", 1, 2)], ["once a day"]),
        ([(0, "A", 1, 2), (1, "A", 0, 0)], ["no empty run"]),
        ([(0, "A", 1, 6), (0, "B", 1, 1), (1, "B", 0, 9)], ["minimum run"]),
    ],
)
def test_the_order_and_the_length_of_runs_count(rows, broken):
    assert broken_by(two_batches(carry_over=True), *rows) == broken


def test_a_run_goes_on_only_with_carry_over():
    assert broken_by(two_batches(), (0, "A", 1, 8), (1, "A", 0, 9)) == ["changeover"]


def test_a_listed_batch_must_run_at_its_own_rates():
    scaled = two_batches()
    faster = scaled.listed["A"]._replace(rates=(2 * scaled.per_unit,))
    assert broken_rules(scaled, evaluate_runs(scaled, [Run(0, faster, 2, 1)])) == ["listed batch"]


def test_a_fixed_run_must_have_its_own_minutes():
    scaled = two_batches()
    locked = replace(scaled, fixed=(Run(0, scaled.listed["A"], 3),))
    assert broken_by(locked, (0, "A", 1, 4)) == ["fixed runs"]


@pytest.mark.parametrize(
    ("changeover", "rows", "broken"),
    [
        (1400, [(0, "A", 1400, 40), (1, "A", 0, 20)], []),
        (1400, [(0, "A", 1400, 40), (1, "A", 0, 19)], ["minimum run"]),
        (1400, [(0, "A", 1400, 39), (1, "A", 0, 21)], ["minimum run"]),
        (1450, [(0, "A", 1440, 0), (1, "A", 10, 60)], []),
        (1450, [(0, "A", 1439, 1), (1, "A", 11, 60)], ["changeover first"]),
        (1450, [(0, "A", 1430, 0), (1, "A", 20, 60)], ["changeover in one stretch", "minimum run"]),
    ],
)
def test_round_the_clock_a_changeover_and_its_minimum_lie_in_one_stretch(changeover, rows, broken):
    assert broken_by(ScaledPlant.of(whole_days(changeover, 60, demand=9999)), *rows) == broken


def test_at_a_stop_a_changeover_and_its_minimum_lie_on_one_side():
    round_the_clock = whole_days(1400, 60, demand=9999)
    with_a_pause = round_the_clock.tables["calendar"].assign(start=["06:00", "06:01"])
    scaled = ScaledPlant.of(round_the_clock.replace(calendar=with_a_pause))
    assert broken_by(scaled, (0, "A", 1400, 40), (1, "A", 0, 20)) == ["minimum run"]


@pytest.mark.parametrize(("minutes", "scraps"), [(9, 1), (10, 0)])
def test_a_restart_for_under_ten_minutes_is_a_scrap(minutes, scraps):
    scaled = ScaledPlant.of(one_product([], (60, 60), carry_over=True))
    runs = [Run(0, scaled.listed["A"], 60), Run(1, scaled.listed["A"], minutes)]
    assert len(scraps_of_runs(scaled, evaluate_runs(scaled, runs))) == scraps


def test_the_figures_of_orders_must_follow_from_their_deliveries():
    scaled = ScaledPlant.of(one_product([(MONDAY, 9, 1), (TUESDAY, 1, 1)], (4, 4), aim="on-time"))
    result = baseline(scaled)
    assert broken_rules(scaled, result) == []
    for name in ("delay", "lateness"):
        understated = result.scores._replace(**{name: 0})
        assert broken_rules(scaled, result._replace(scores=understated)) == [name]
    assert "completion" in broken_rules(scaled, result._replace(complete=scaled.book.due))
    early = result.rests.copy()
    tuesdays_order = 1
    early[COUNTED, tuesdays_order] -= 1
    assert "no delivery before its day" in broken_rules(scaled, result._replace(rests=early))


def test_nothing_is_shipped_while_its_orders_are_overdue():
    too_little_time = plant(
        products=[("P", 5, 0, 0, 0)],
        batches=[("A", "E", 0, 0, "P", 1)],
        orders=[("P", MONDAY, 9, 0)],
        calendar=[("E", MONDAY, 4)],
    )
    scaled = ScaledPlant.of(too_little_time)
    result = baseline(scaled)
    flows = result.flows
    one_tick_to_the_outlets = flows._replace(
        delivered=flows.delivered - 1,
        backlog=flows.backlog + 1,
        shipped=flows.shipped + 1,
        outlet=flows.outlet + 1,
    )
    broken = broken_rules(scaled, result._replace(flows=one_tick_to_the_outlets))
    assert "orders before outlets" in broken
