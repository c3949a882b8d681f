from dataclasses import replace

import pytest

from mbptm.schedule.audit import broken_rules
from mbptm.schedule.baseline import baseline
from mbptm.schedule.scaled import ScaledPlant
from tests.plants import plant_case

PLANT = ScaledPlant.of(plant_case("small"))
FLOWS = baseline(PLANT)


@pytest.mark.parametrize(
    ("name", "factor", "rule"),
    [
        ("min_run", 20, "minimum run"),
        ("changeover", 2, "extruder's day"),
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
