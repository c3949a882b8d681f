"""The first schedule, which fills the extruders by due date and film."""

import pandas as pd
import pytest

from mbptm.schedule.audit import broken_rules, scraps_of_runs
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.result import orders_on_time
from mbptm.schedule.search.first.dispatching import dispatched
from tests.plants import MONDAY, TUESDAY, plant, three_shifts
from tests.schedule.brute_force import tiny_plant


@pytest.mark.parametrize(("name", "share"), [("calm", 0.98), ("busy", 0.96), ("largest", 0.98)])
def test_it_makes_everything_and_has_nearly_all_on_time(name, share):
    scaled = ScaledPlant.of(three_shifts(name)[0])
    result = dispatched(scaled)
    assert broken_rules(scaled, result) == scraps_of_runs(scaled, result) == []
    assert result.scores.unmade == 0
    assert orders_on_time(scaled, result) >= share * len(scaled.book.row)


def test_it_keeps_to_a_film_unless_another_is_due_sooner():
    names = ["White 1", "Black 1", "White 2", "Black 2"]
    plain = plant(
        products=[(name, 0, 100, 0, 0) for name in names],
        batches=[(name, "E", 5, 0, name, 1) for name in names],
        orders=[(name, MONDAY if name == "Black 2" else TUESDAY, 100, 0) for name in names],
        calendar=[("E", MONDAY, 400), ("E", TUESDAY, 400)],
        aim="on-time",
    )
    scaled = ScaledPlant.of(
        plain.replace(
            products=plain.tables["products"].assign(film=[name[:5] for name in names]),
            film_changes=pd.DataFrame({"from_film": ["*"], "to_film": "*", "minutes": 60}),
            carry_over=True,
        )
    )
    in_turn = dict.fromkeys(run.setup.listed for run in dispatched(scaled).runs)
    assert list(in_turn) == ["Black 2", "Black 1", "White 1", "White 2"]


@pytest.mark.parametrize("round_the_clock", [True, False])
def test_on_tiny_plants_without_locks_it_keeps_every_rule(round_the_clock):
    runs = 0
    for seed in range(60):
        tiny = tiny_plant(seed, "on-time", round_the_clock=round_the_clock)
        scaled = ScaledPlant.of(tiny.replace(fixed_runs=None))
        if not scaled.has_firm_runs:
            result = dispatched(scaled)
            assert broken_rules(scaled, result) == [], seed
            runs += len(result.runs)
    assert runs > 30
