"""The batch to plan. All validation happens here; the code behind it trusts a `Batch`."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import pandas as pd

from mbptm.base.checks import LIMIT, SIZE, Rule
from mbptm.base.forms import Column, Form
from mbptm.base.problems import InputError, Problem
from mbptm.base.settings import LIMITS, checked_limits
from mbptm.batch.scaled import Scaled

LANES = Column("lanes", Rule(empty=1, positive=True, whole=True), need="optional", blank=1)
CODE = Column("code", "text", need="rare")
LANE_COLUMNS = (
    Column("film", "text", need="rare"),
    Column("width", SIZE, "mm", "rare"),
    Column("grammage", SIZE, "g/m²", "rare"),
)
PRODUCTS = Form(
    "table",
    (
        Column("product", "distinct names"),
        Column("rate", Rule(positive=True), "rate"),
        Column("demand", Rule(), "quantity", blank=0),
        Column("outlet_limit", LIMIT, "quantity", "expected"),
        Column("stock_limit", LIMIT, "quantity", "expected"),
        LANES,
        Column("in_batch", "ticks", need="optional"),
        CODE,
        *LANE_COLUMNS,
    ),
    if_empty="no_products",
    alone=True,
)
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
    _products: pd.DataFrame = field(repr=False)
    _scaled: Scaled = field(repr=False)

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
        given = {"outlet_total": outlet_total, "stock_total": stock_total, "max_time": max_time}
        limits, found = checked_limits(given, rate_per, unit)
        if table is None or problems or found:
            raise InputError(problems + found)
        keep = partial(object.__setattr__, self)  # The class is frozen.
        keep("outlet_total", limits["outlet_total"])
        keep("stock_total", limits["stock_total"])
        keep("max_time", limits["max_time"])
        keep("rate_per", rate_per)
        keep("unit", unit)
        keep("_products", table)
        keep("_scaled", Scaled.of(table, **limits, rate_per=rate_per))

    @property
    def products(self) -> pd.DataFrame:
        """A copy of the checked table, with every column; NaN is no limit."""
        return self._products.drop(columns=PRODUCTS.rare, errors="ignore")

    @property
    def catalogue(self) -> pd.DataFrame:
        """`products`, with any code, film, width and grammage. They play no part in `solve`."""
        return self._products.copy(deep=False)

    def replace(self, **changes: Any) -> Self:
        """A new batch with the given arguments changed."""
        return type(self)(**{"products": _Checked(self._products), **settings(self), **changes})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Batch)
            and settings(self) == settings(other)
            and self.products.equals(other.products)
        )


def settings(batch: Batch) -> dict[str, Any]:
    """Every argument of the batch but its products."""
    return {name: getattr(batch, name) for name in SETTINGS}


def scaled(batch: Batch) -> Scaled:
    """The batch in ticks. A function, so that it is no part of the public class."""
    return batch._scaled


class _Checked(pd.DataFrame):
    """A table that `replace` hands on, so that a million names are not checked again."""


def _checked(products: Any) -> tuple[pd.DataFrame | None, list[Problem]]:
    if isinstance(products, _Checked):
        return pd.DataFrame(products), []
    table, found = PRODUCTS.checked(products)
    problems = [each for each in found if each.column not in PRODUCTS.rare]
    if table is not None and "width" in table:
        # A product on a tube gets its rate from its neighbours, so it has none while it waits.
        waiting = table["rate"].isna() & ~table["in_batch"]
        rates = (
            products["rate"]
            .reset_index(drop=True)
            .mask(waiting & products["rate"].isna().to_numpy(), 1)
        )
        problems = [each for each in problems if each.column != "rate"]
        problems += PRODUCTS.columns[1].checked(rates)[1]
    if table is not None and not table["in_batch"].any():
        problems.append(Problem("none_in_batch"))
    return None if table is None or problems else table.astype({"lanes": "int64"}), problems
