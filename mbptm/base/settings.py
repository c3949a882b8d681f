"""What a batch and a plant state beside their tables: limits and units."""

from collections.abc import Mapping
from typing import Any

from mbptm.base import checks
from mbptm.base.checks import LIMIT, Rule
from mbptm.base.problems import Problem

MINUTES_IN = {"minute": 1, "hour": 60}
"""The minutes in each period that a rate can be given for."""
MINUTES_A_DAY = 1440
RATE_PERIODS = tuple(MINUTES_IN)
"""The values that `rate_per` may have."""
UNITS = ("kg", "g", "t", "lb", "units")
"""The values that `unit` may have."""
GRAMS = {"g": 1.0, "kg": 1000.0, "t": 1e6, "lb": 453.59237}
"""The grams in each unit of weight."""
TOTALS = ("outlet_total", "stock_total")
"""The names of the limits on what all products together may have in a store."""
LIMITS = {"outlet_total": LIMIT, "stock_total": LIMIT, "max_time": Rule(LIMIT.empty, whole=True)}
"""The rule for each limit of a batch as a whole."""
RULES = LIMITS | {"tolerance": Rule(empty=0)}
"""The rule for each number that a batch or a plant states beside its tables."""


def checked_limits(
    given: Mapping[str, object], rate_per: str, unit: str
) -> tuple[dict[str, Any], list[Problem]]:
    """Returns the clean limits by name, and the problems of those, `rate_per` and `unit`."""
    limits = {}
    problems: list[Problem] = []
    for name, value in given.items():
        limits[name], limit_problems = checks.number(value, name, RULES[name])
        problems += limit_problems
    problems += checks.choice(rate_per, "rate_per", RATE_PERIODS)
    problems += checks.choice(unit, "unit", UNITS)
    return limits, problems
