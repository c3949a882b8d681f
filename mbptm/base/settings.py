"""What a batch and a plant state beside their tables: limits and units."""

from collections.abc import Mapping
from typing import Any

from mbptm.base import checks
from mbptm.base.checks import LIMIT, Rule
from mbptm.base.problems import Problem

MINUTES_IN = {"minute": 1, "hour": 60}
MINUTES_A_DAY = 1440
RATE_PERIODS = tuple(MINUTES_IN)
UNITS = ("kg", "g", "t", "lb", "units")
GRAMS = {"g": 1.0, "kg": 1000.0, "t": 1e6, "lb": 453.59237}
TOTALS = ("outlet_total", "stock_total")
LIMITS = {"outlet_total": LIMIT, "stock_total": LIMIT, "max_time": Rule(LIMIT.empty, whole=True)}
RULES = LIMITS | {"tolerance": Rule(empty=0)}


def checked_limits(
    given: Mapping[str, object], rate_per: str, unit: str
) -> tuple[dict[str, Any], list[Problem]]:
    limits, problems = {}, list[Problem]()
    for name, value in given.items():
        limits[name], found = checks.number(value, name, RULES[name])
        problems += found
    problems += checks.choice(rate_per, "rate_per", RATE_PERIODS)
    return limits, problems + checks.choice(unit, "unit", UNITS)
