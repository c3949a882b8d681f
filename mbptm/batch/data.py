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

RATE = Column("rate", Rule(positive=True), "rate")
"""The column of what one lane of a product makes in a minute, or in an hour."""
LANES = Column("lanes", Rule(empty=1, positive=True, whole=True), need="optional", blank=1)
"""The column of how many lanes a product has. They multiply its rate."""
CODE = Column("code", "text", need="rare")
"""The column of a product's code in the plant's own system."""
LANE_COLUMNS = (
    Column("film", "text", need="rare"),
    Column("width", SIZE, "mm", "rare"),
    Column("grammage", SIZE, "g/m²", "rare"),
)
"""The columns that say which tubes a product can be cut from."""
PRODUCTS = Form(
    "table",
    (
        Column("product", "distinct names"),
        RATE,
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
"""The form of a batch's table of products."""
QUANTITIES = ("demand", "outlet_limit", "stock_limit")
"""The columns that say how much of a product's output each destination can take."""
SETTINGS = (*LIMITS, "rate_per", "unit")
"""The names of all arguments of `Batch` but its products."""


@dataclass(frozen=True, init=False, eq=False)
class Batch:
    """Products that run side by side on one extruder, and the limits that they share.

    A batch is checked when it is made, and never changes. A limit that is None, NaN or empty is
    no limit. Every argument can be read back as an attribute.

    Args:
        products: One row a product, with the columns product (its name), rate (of one lane),
            demand, outlet_limit and stock_limit. It may also have lanes (1 by default) and
            in_batch (true by default; a product without it does not run).
        outlet_total: The most that the outlets take, of all products together.
        stock_total: The most that the factory stores, of all products together.
        max_time: The whole minutes for which the extruder is available.
        rate_per: The period of the rates: "minute" or "hour".
        unit: "kg", "g", "t", "lb" or "units". It only names the unit, and converts nothing.

    Raises:
        InputError: A cell or an argument is bad. The error lists all that are.

    Example:
        >>> products = pd.DataFrame(
        ...     {
        ...         "product": ["Bag", "Liner"],
        ...         "rate": [60, 40],
        ...         "demand": [1000, 500],
        ...         "outlet_limit": [600, 600],
        ...         "stock_limit": [3000, 2000],
        ...     }
        ... )
        >>> batch = mbptm.Batch(products, outlet_total=1000, stock_total=3000, max_time=100)
        >>> mbptm.solve(batch).time
        55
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
        limits, limit_problems = checked_limits(
            {"outlet_total": outlet_total, "stock_total": stock_total, "max_time": max_time},
            rate_per,
            unit,
        )
        problems += limit_problems
        if table is None or problems:
            raise InputError(problems)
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
        """Returns a copy of the checked table, with lanes and in_batch. NaN is no limit."""
        return self._products.drop(columns=PRODUCTS.rare, errors="ignore")

    @property
    def catalogue(self) -> pd.DataFrame:
        """Returns `products` with any code, film, width and grammage, which `solve` ignores."""
        return self._products.copy(deep=False)

    def replace(self, **changes: Any) -> Self:
        """Makes a changed copy of the batch, to ask "what if".

        Args:
            **changes: New values for any arguments of `Batch`.

        Returns:
            A new batch. This one stays as it is.

        Raises:
            InputError: A new value is bad.

        Example:
            >>> batch = mbptm.random_batch(20)
            >>> mbptm.solve(batch).time, mbptm.solve(batch.replace(max_time=45)).time
            (100, 45)
        """
        arguments = {"products": _Checked(self._products), **settings(self)}
        return type(self)(**arguments | changes)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Batch)
            and settings(self) == settings(other)
            and self.products.equals(other.products)
        )


def settings(batch: Batch) -> dict[str, Any]:
    """Returns every argument of the batch but its products, by name."""
    return {name: getattr(batch, name) for name in SETTINGS}


def scaled(batch: Batch) -> Scaled:
    """Returns the batch in ticks. It is a function, so that it is no part of the public class."""
    return batch._scaled


class _Checked(pd.DataFrame):
    """A table that `replace` hands on, so that a million names are not checked again."""


def _checked(products: Any) -> tuple[pd.DataFrame | None, list[Problem]]:
    """Returns the clean table of products, or None and its problems."""
    if isinstance(products, _Checked):
        return pd.DataFrame(products), []
    table, problems = PRODUCTS.checked(products)
    # The rare columns play no part in solving, so their faults do not refuse a batch.
    problems = [problem for problem in problems if problem.column not in PRODUCTS.rare]
    if table is None:
        return None, problems
    if "width" in table:
        problems = [problem for problem in problems if problem.column != RATE.name]
        problems += _rate_problems_on_a_tube(products["rate"], table["in_batch"])
    if not table["in_batch"].any():
        problems.append(Problem("none_in_batch"))
    if problems:
        return None, problems
    return table.astype({"lanes": "int64"}), []


def _rate_problems_on_a_tube(rates: "pd.Series[Any]", in_batch: "pd.Series[bool]") -> list[Problem]:
    """Returns the problems of the rates, which may be missing for products outside the batch.

    A product on a tube gets its rate from its neighbours, so it has none while it waits.
    """
    rates = rates.reset_index(drop=True)
    is_waiting = rates.isna() & ~in_batch
    any_valid_rate = 1
    _, problems = RATE.checked(rates.mask(is_waiting, any_valid_rate))
    return problems
