from dataclasses import replace

import numpy as np
import pytest

from mbptm.schedule.audit import broken_rules
from mbptm.schedule.baseline import baseline
from mbptm.schedule.runs import Run, followed
from mbptm.schedule.scaled import ScaledPlant
from tests.plants import MONDAY, TUESDAY, book, plant, plant_case

PLANT, FLOWS = baseline(ScaledPlant.of(plant_case("small")))
BOOK, BOOK_FLOWS = baseline(ScaledPlant.of(book("small")[0]))


@pytest.mark.parametrize(
    ("name", "factor", "rule"),
    [
        ("min_run", 20, "minimum run"),
        ("changeover", 0, "changeover"),
        ("available", 0, "extruder's day"),
        ("rate", 2, "output"),
        ("opening_stock", 2, "stock balance"),
        ("opening_outlet", 2, "outlet balance"),
        ("demand", 2, "backlog balance"),
        ("sales", 0, "outlet sales"),
        ("stock_limit", 0, "stock limit"),
        ("outlet_limit", 0, "outlet limit"),
        ("stock_total", 0, "stock total"),
        ("outlet_total", 0, "outlet total"),
    ],
)
def test_each_rule_can_fail_alone(name, factor, rule):
    assert broken_rules(replace(PLANT, **{name: getattr(PLANT, name) * factor}), FLOWS) == [rule]


def test_nothing_may_be_negative():
    assert "nothing is negative" in broken_rules(PLANT, FLOWS._replace(shipped=-FLOWS.shipped))


def with_extruders(**figures):
    return {
        "machines": [
            each._replace(figures=replace(each.figures, **figures)) for each in BOOK.machines
        ]
    }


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
        ({"film_change": 0 * BOOK.film_change}, "changeover"),
        ({"opening_film": 0 * BOOK.opening_film}, "changeover"),
    ],
)
def test_each_rule_of_lanes_and_films_can_fail(changes, rule):
    assert broken_rules(BOOK, BOOK_FLOWS) == []
    assert rule in broken_rules(replace(BOOK, **changes), BOOK_FLOWS)


def test_the_order_of_runs_counts():
    lanes = [("A", "E", 1, 0, "P", 1), ("B", "E", 1, 0, "Q", 1)]
    orders = [("P", MONDAY, 99, 0), ("Q", MONDAY, 2, 0), ("Q", TUESDAY, 99, 0)]
    rows = [(name, 0, 0, 0, 0) for name in "PQ"], lanes, orders
    scaled = ScaledPlant.of(plant(*rows, [("E", MONDAY, 9), ("E", TUESDAY, 9)], carry_over=True))
    flows = followed(scaled, [Run(0, 0, 5), Run(0, 1, 2), Run(1, 1, 9)], 0 * scaled.demand).flows
    assert broken_rules(scaled, flows) == []
    assert "changeover" in broken_rules(scaled, flows._replace(place=2 - flows.place))


def test_a_run_goes_on_only_with_carry_over():
    calendar = [("E", MONDAY, 9), ("E", TUESDAY, 9)]
    rows = [("P", 0, 0, 0, 0)], [("A", "E", 2, 0, "P", 1)], [("P", MONDAY, 99, 0)], calendar
    scaled, flows = baseline(ScaledPlant.of(plant(*rows, carry_over=True)))
    assert flows.minutes.tolist() == [[7, 9]]
    assert broken_rules(replace(scaled, carry_over=False), flows) == [
        "changeover",
        "extruder's day",
    ]


def test_nothing_is_shipped_while_its_orders_are_overdue():
    rows = (
        [("P", 5, 0, 0, 0)],
        [("A", "E", 0, 0, "P", 1)],
        [("P", MONDAY, 9, 0)],
        [("E", MONDAY, 4)],
    )
    scaled, flows = baseline(ScaledPlant.of(plant(*rows)))
    one = {"delivered": -1, "backlog": 1, "overdue": 1, "late": 1, "shipped": 1, "outlet": 1}
    moved = flows._replace(**{name: getattr(flows, name) + step for name, step in one.items()})
    assert broken_rules(scaled, moved) == ["orders before outlets"]
