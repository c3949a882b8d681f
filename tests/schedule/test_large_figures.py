"""Priorities and amounts whose products are beyond 64 bits."""

import numpy as np
import pytest

from mbptm import solve_schedule
from mbptm.planning.samples import sample_plant
from mbptm.schedule.aims.aim import FlowTargets
from mbptm.schedule.audit import broken_rules
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.setups import Run
from mbptm.words.orders import late_order_table
from tests.plants import MONDAY, TUESDAY, assert_valid, one_product

FIGURES = [(1000, 0.333333333), (1e8, 1000), (999.123456789, 1e-9)]
"""Each is an order's demand and its priority."""


@pytest.mark.parametrize("aim", ["on-time", "orders-only"])
@pytest.mark.parametrize(("demand", "priority"), FIGURES)
def test_the_sample_is_scheduled_with_any_priority_and_demand(aim, demand, priority):
    sample = sample_plant().model
    orders = sample.tables["orders"].assign(priority=1.0).astype({"demand": float})
    orders.loc[::2, ["demand", "priority"]] = demand, priority
    centres = {} if aim == "on-time" else {"steps": None, "centres": None}
    schedule = solve_schedule(sample.replace(orders=orders, aim=aim, **centres), seconds=0.5)
    assert_valid(schedule)
    assert not late_order_table(schedule).empty


@pytest.mark.parametrize(("demand", "priority"), [*FIGURES, (1e12, 1e12)])
def test_the_lateness_is_exact_whatever_numbers_a_search_hands_in(demand, priority):
    orders = [(MONDAY, demand, priority), (TUESDAY, 1, 1)]
    scaled = ScaledPlant.of(one_product(orders, (60, 60)))
    runs = [Run(0, scaled.listed["A"], np.int64(60))]
    no_stock = np.array([[np.int64(0), np.int64(0)]], dtype=object)
    result = evaluate_runs(scaled, runs, FlowTargets(no_stock, held=no_stock))
    assert not broken_rules(scaled, result)
    expected = 2 * (demand - 60) * priority + 1
    assert result.scores.lateness / scaled.per_lateness == pytest.approx(expected, rel=1e-12)
