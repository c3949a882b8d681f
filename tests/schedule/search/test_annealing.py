"""The compiled search, for a fixed number of seeded moves, so that no clock has a say."""

from random import Random

import numpy as np
import pandas as pd
import pytest

from mbptm.schedule.aims.aim import FlowTargets
from mbptm.schedule.audit import broken_rules, scraps_of_runs
from mbptm.schedule.evaluation import evaluate_runs
from mbptm.schedule.fitting.flows import with_flows_by_rule
from mbptm.schedule.fitting.stores import fitted
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.plant.tables import AIMS
from mbptm.schedule.programs.budget import Deadline
from mbptm.schedule.programs.polish import polished
from mbptm.schedule.search.anchor import Anchor
from mbptm.schedule.search.annealing import records
from mbptm.schedule.search.annealing.annealer import Annealer
from mbptm.schedule.search.annealing.ranks import least_weight
from mbptm.schedule.search.first.batch_by_batch import baseline
from mbptm.schedule.search.first.dispatching import dispatched
from mbptm.schedule.search.starting import first_valid
from mbptm.schedule.search.strategies import strategy_for
from mbptm.schedule.search.tuning import Tuning
from tests.plants import TUESDAY, book, three_shifts
from tests.schedule.brute_force import best_goals, tiny_plant
from tests.schedule.search.test_goals import AMPLE


def cooled(scaled, moves, start=()):
    """Returns the best schedule of one cooling, and its costs as the chain counted them."""
    chain = Annealer(strategy_for(scaled, Tuning()), evaluate_runs(scaled, start), Anchor(), [0])
    for progress in np.linspace(0, 1, 100):
        chain.step(moves // 100, progress)
    runs, sequence, worked = chain.best()
    costs = chain.loaded.chain[0]["best"]["costs"]
    return with_flows_by_rule(scaled, runs, FlowTargets(worked=worked), sequence), costs


def test_the_calm_plant_has_every_order_on_time_and_in_full_without_waste():
    plant, expected = three_shifts("calm")
    scaled = ScaledPlant.of(plant.replace(tolerance=5))
    result, _ = cooled(scaled, 3_000_000)
    scores = result.scores
    at_most = expected["at_most"]
    assert broken_rules(scaled, result) == scraps_of_runs(scaled, result) == []
    assert (scores.delay, scores.unmade) == (0, 0)
    assert scores.unordered / scaled.per_unit <= at_most["unordered_kg"]
    assert scores.running + scores.changeovers <= at_most["machine_minutes"]
    idle_minutes = scores.finish - scores.running - scores.changeovers
    assert idle_minutes <= at_most["idle_minutes_between_runs"]


def test_the_chain_lowers_the_overloaded_plants_delay_and_counts_as_the_rules_do():
    plant, _ = three_shifts("overloaded")
    scaled = ScaledPlant.of(plant)
    result, costs = cooled(scaled, 1_000_000)
    scores = result.scores
    assert broken_rules(scaled, result) == scraps_of_runs(scaled, result) == []
    assert scores.delay / scaled.book.per_delay <= costs[records.LATE] + 1e-6
    assert costs[records.LATE] < 0.9 * dispatched(scaled).scores.delay / scaled.book.per_delay
    assert costs[records.UNMADE].item() == scores.unmade
    assert costs[records.UNORDERED].item() == scores.unordered
    assert costs[records.RUNNING] == scores.running
    assert costs[records.CHANGEOVERS] == scores.changeovers
    assert costs[records.FINISH] == scores.finish


def test_the_small_books_lateness_ends_with_fewer_changeovers_than_its_known_schedule_has():
    scaled = ScaledPlant.of(book("small")[0])
    result, costs = cooled(scaled, 1_000_000)
    assert result.goals[:2] == (0, costs[records.CHANGEOVERS])
    *_, best = polished(scaled, result, Deadline.after(AMPLE))
    assert broken_rules(scaled, best) == []
    assert best.goals[:2] <= (0, 377)
    assert best.goals < result.goals


def test_priorities_count_and_fixed_runs_stay():
    small = book("small")[0]
    orders = small.tables["orders"]
    extruder = small.tables["extruders"]["extruder"].iloc[0]
    listed = {"batch": ["L"], "extruder": extruder, "product": orders["product"][0], "rate": 9}
    lock = {"date": [TUESDAY], "extruder": extruder, "batch": "L", "minutes": 70}
    scaled = ScaledPlant.of(
        small.replace(
            orders=orders.assign(priority=Random(0).choices([1, 1, 2, 10], k=len(orders))),
            calendar=small.tables["calendar"].assign(minutes=200),
            batches=pd.DataFrame(listed),
            fixed_runs=pd.DataFrame(lock),
            tolerance=1,
            stock_total=None,
        )
    )
    result, costs = cooled(scaled, 100_000, fitted(scaled, []).runs)
    assert broken_rules(scaled, result) == []
    assert len(result.runs) > 5
    assert result.scores.lateness == pytest.approx(costs[records.LATE] * least_weight(scaled))


@pytest.mark.parametrize("round_the_clock", [True, False])
@pytest.mark.parametrize("aim", AIMS)
def test_on_tiny_plants_its_runs_pass_the_audit_and_nearly_always_reach_the_first_goal(
    aim, round_the_clock
):
    """With the tests of the integer model, it holds the rules' three statements together."""
    missed = 0
    for seed in range(12):
        plant = tiny_plant(f"{aim} {seed}", aim, round_the_clock=round_the_clock)
        plant = plant.replace(stock_total=99, outlet_total=99)
        best = best_goals(plant)
        if best is None:
            continue
        scaled = ScaledPlant.of(plant)
        result, _ = cooled(scaled, 20_000, first_valid(plant, scaled, None).runs)
        assert broken_rules(scaled, result) == []
        per_unit = scaled.book.per_delay if aim == "on-time" else scaled.per_lateness
        first_goal = result.goals[0] / per_unit
        assert first_goal >= best[0] - 1e-9
        if first_goal > best[0] + 1e-9:
            missed += 1
    assert missed <= 2


def test_a_schedule_round_the_clock_is_loaded_as_it_is():
    scaled = ScaledPlant.of(three_shifts("busy")[0])
    first, _ = cooled(scaled, 50_000, baseline(scaled).runs)
    assert any(not run.minutes for run in first.runs)
    loaded, _ = cooled(scaled, moves=0, start=first.runs)
    assert loaded.runs == first.runs
    assert fitted(scaled, first.runs).runs == first.runs
