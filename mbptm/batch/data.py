"""The batch to plan. All validation happens here; the code behind it trusts a `Batch`."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from mbptm.base import checks
from mbptm.base.checks import LIMIT, Rule
from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import LIMITS, RATE_PERIODS, UNITS
from mbptm.batch.scaled import Scaled

NUMBER_COLUMNS = {
    "rate": Rule(positive=True),
    "demand": Rule(),
    "outlet_limit": LIMIT,
    "stock_limit": LIMIT,
    "lanes": Rule(empty=1, positive=True, whole=True),
}
OPTIONAL_COLUMNS = {"lanes": 1, "in_batch": True}
COLUMNS = ("product", *NUMBER_COLUMNS, "in_batch")
QUANTITIES = ("demand", "outlet_limit", "stock_limit")
SETTINGS = (*LIMITS, "rate_per", "unit")


@dataclass(frozen=True, init=False, eq=False)
class Batch:
    """Products that run side by side on one extruder, and the limits that they share.

    `products` has the columns product, rate, demand, outlet_limit and stock_limit, and may have
    lanes and in_batch. A limit that is empty or None is no limit. `max_time` is in minutes.
    `unit` only names the quantities' unit. Bad input raises `InputError`.
    """

    outlet_total: float | None
    stock_total: float | None
    max_time: int | None
    rate_per: str
    unit: str

    def __init__(
        self,
        products: pd.DataFrame,
        outlet_total: float | None = None,
        stock_total: float | None = None,
        max_time: float | None = None,
        rate_per: str = "minute",
        *,
        unit: str = "units",
    ) -> None:
        table, problems = _checked(products)
        limits: dict[str, Any] = {}
        for name, value in zip(LIMITS, (outlet_total, stock_total, max_time), strict=True):
            limits[name], found = checks.number(value, name, LIMITS[name])
            problems += found
        problems += checks.choice(rate_per, "rate_per", RATE_PERIODS)
        problems += checks.choice(unit, "unit", UNITS)
        if problems:
            raise InputError(problems)

        self._products: pd.DataFrame
        self._scaled: Scaled
        scaled = Scaled.of(table, **limits, rate_per=rate_per)
        vars(self).update(limits, rate_per=rate_per, unit=unit, _products=table, _scaled=scaled)

    @property
    def products(self) -> pd.DataFrame:
        """A copy of the checked table, with every column; NaN is no limit."""
        return self._products.copy(deep=False)

    def replace(self, **changes: Any) -> Self:
        """A new batch with the given arguments changed."""
        return type(self)(**{"products": _Checked(self._products), **settings(self), **changes})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Batch)
            and settings(self) == settings(other)
            and self._products.equals(other._products)
        )


def settings(batch: Batch) -> dict[str, Any]:
    """Every argument of the batch but its products."""
    return {name: getattr(batch, name) for name in SETTINGS}


def scaled(batch: Batch) -> Scaled:
    """The batch in ticks. A function, so that it is no part of the public class."""
    return batch._scaled


class _Checked(pd.DataFrame):
    """A table that `replace` hands on, so that a million names are not checked again."""


def _checked(products: object) -> tuple[pd.DataFrame, list[Problem]]:
    if isinstance(products, _Checked):
        return pd.DataFrame(products), []
    if not isinstance(products, pd.DataFrame):
        return pd.DataFrame(), [Problem("not_a_table", value=type(products).__name__)]
    absent = {name: value for name, value in OPTIONAL_COLUMNS.items() if name not in products}
    given = products.reset_index(drop=True).assign(**absent)
    problems = checks.columns(given, COLUMNS)
    if given.empty:
        problems.append(Problem("no_products"))
    if problems:
        return given, problems

    table: dict[str, Any] = {}
    table["product"], problems = checks.names(given["product"], "product")
    problems += checks.repeats(table["product"], "product")
    for name, rule in NUMBER_COLUMNS.items():
        table[name], found = checks.numbers(given[name], name, rule)
        problems += found
    table["in_batch"], found = checks.ticks(given["in_batch"], "in_batch")
    problems += found
    if not table["in_batch"].any():
        problems.append(Problem("none_in_batch"))
    if not problems:
        table["lanes"] = table["lanes"].astype("int64")
    return pd.DataFrame(table, copy=False), problems
