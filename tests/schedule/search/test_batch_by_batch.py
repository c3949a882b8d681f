import pytest

from mbptm import Extruder, propose, solve_schedule
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.search.first.batch_by_batch import baseline
from tests.plants import MONDAY, TUESDAY, book, plant, plant_case


def test_the_longest_batch_today_blocks_tomorrows_order():
    blocked = plant(
        products=[("P", 0, 40, 0, 0), ("Q", 0, 0, 0, 0), ("R", 0, 0, 0, 0)],
        batches=[
            ("A", "E", 10, 0, "P", 1),
            ("B", "E", 5, 0, "Q", 1),
            ("C", "E", 0, 0, "P", 1),
            ("C", "E", 0, 0, "R", 1),
        ],
        orders=[("P", MONDAY, 10, 0), ("Q", MONDAY, 20, 0), ("R", TUESDAY, 30, 0)],
        calendar=[("E", MONDAY, 100), ("E", TUESDAY, 100)],
    )
    # B serves the most, then A fills P's stock, which leaves C no room on Tuesday.
    runs = baseline(ScaledPlant.of(blocked)).runs
    assert [(run.day, run.setup.listed, run.minutes) for run in runs] == [
        (0, "B", 20),
        (0, "A", 50),
    ]
    schedule = solve_schedule(blocked)
    assert (schedule.baseline_lateness, schedule.lateness) == (30, 0)


def test_the_first_run_of_an_order_book_is_the_best_proposal():
    small = book("small")[0]
    small = small.replace(film_changes=None)
    products = small.tables["products"]
    orders = small.tables["orders"]
    orders = orders[orders["date"] == MONDAY]
    demand = products["product"].map(orders.groupby("product")["demand"].sum()).fillna(0)
    limits = small.outlet_total, small.stock_total, 480 - 15
    extruder = Extruder(max_width=900, min_width=540, lanes=3, trim=20, throughput=75, speed=35)
    best = propose(products.assign(demand=demand), extruder, *limits).batches[0]
    first = baseline(ScaledPlant.of(small)).runs[0]
    first_lanes = products["product"][list(first.setup.products)]
    assert first_lanes.tolist() == best.lanes["product"].tolist()
    assert first.minutes == best.plan.time


@pytest.mark.parametrize("name", ["medium", "large"])
def test_the_baseline_is_valid_with_priorities_and_a_tolerance(name):
    case = plant_case(name)
    orders = case.tables["orders"].assign(priority=lambda table: 1 + table.index % 3)
    for changes in ({}, {"orders": orders}, {"stock_total": None, "outlet_total": None}):
        scaled = ScaledPlant.of(case.replace(tolerance=1, **changes))
        assert broken_rules(scaled, baseline(scaled)) == []
