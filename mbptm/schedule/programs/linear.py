"""A linear or integer program that is put together from whole arrays of columns and rows."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from mbptm.base.exact import Floats, Ints

NOISE = 1e-6
"""HiGHS's own tolerance."""
SLACK = 10 * NOISE
"""What a value may be off by once a few such tolerances have added up."""
_ALMOST_ONE = 0.99

Term = tuple[Ints, Ints, Any]
"""Rows, columns and weights, which broadcast together."""
Sum = list[tuple[Ints, Any]]
"""Columns with their weights."""


def in_rows(rows: Ints, terms: Iterable[tuple[Ints, Any]]) -> list[Term]:
    """Returns the terms that add a sum to these rows."""
    return [(rows, columns, weights) for columns, weights in terms]


class Goal(NamedTuple):
    """A score as a sum of columns. The score is `size` times the sum, plus `constant`."""

    terms: Sum
    size: float = 1
    constant: float = 0
    is_whole: bool = False
    """Whether two schedules' sums differ by at least 1, if they differ."""

    def sum_for(self, score: Any) -> float:
        """Returns the sum that gives this score."""
        return float(score - self.constant) / self.size

    def is_proven(self, score: Any, bound: float) -> bool:
        """Says whether no better score is left between this one and a bound on the sum."""
        gap = self.sum_for(score) - bound
        if self.is_whole:
            return gap <= _ALMOST_ONE
        if self.size == 1:
            return gap <= SLACK
        # Amounts are whole ticks.
        half_a_tick = 1 / 2 / self.size
        return gap <= max(SLACK, half_a_tick)


class Linear:
    """A program under construction: columns from 0 to their `upper` bounds, rows, and goals."""

    def __init__(self) -> None:
        self.upper: Floats = np.zeros(0)
        self.whole: Ints = np.zeros(0, np.int64)
        """The columns that must be whole numbers in a proof."""
        self.row_lower: Floats = np.zeros(0)
        self.row_upper: Floats = np.zeros(0)
        self.goals: dict[str, Goal] = {}
        self._terms: list[list[Any]] = []

    def columns(self, shape: tuple[int, ...], upper: Any = np.inf, *, whole: bool = False) -> Ints:
        """Adds an array of columns, and returns their numbers."""
        columns = len(self.upper) + np.arange(np.prod(shape), dtype=np.int64).reshape(shape)
        self.upper = np.append(self.upper, np.broadcast_to(upper, shape).astype(float))
        if whole:
            self.whole = np.append(self.whole, columns)
        return columns

    def choices(self, shape: tuple[int, ...], allowed: Any = True) -> Ints:
        """Adds an array of columns that are 1 for yes and 0 for no."""
        return self.columns(shape, allowed, whole=True)

    def at_most(self, upper: Any) -> Ints:
        """Adds a row for each of these bounds, and returns their numbers."""
        return self._rows(np.full(np.shape(upper), -np.inf), np.asarray(upper, dtype=float))

    def equal(self, values: Any) -> Ints:
        """Adds an equation for each of these values, and returns their numbers."""
        return self._rows(np.asarray(values, dtype=float), np.asarray(values, dtype=float))

    def add(self, *terms: Term) -> None:
        """Adds terms to the left sides of rows."""
        for term in terms:
            self._terms.append([part.ravel() for part in np.broadcast_arrays(*term)])

    def costs(self, terms: Sum) -> Floats:
        """Returns the weight of every column in the sum."""
        costs = np.zeros(len(self.upper))
        for columns, weights in terms:
            np.add.at(costs, *np.broadcast_arrays(columns, np.asarray(weights, dtype=float)))
        return costs

    def compressed(self) -> tuple[Ints, Ints, Floats]:
        """Returns where each row starts, and the columns and weights in the order of the rows."""
        rows, columns, weights = map(np.concatenate, zip(*self._terms, strict=True))
        # Terms with the same row and column are added up.
        cells, cell_of_term = np.unique(rows * len(self.upper) + columns, return_inverse=True)
        cell_weights = np.bincount(cell_of_term, weights.astype(float)).astype(float)
        rows, columns = np.divmod(cells, len(self.upper))
        starts = np.searchsorted(rows, np.arange(len(self.row_upper)))
        return starts, columns, cell_weights

    def _rows(self, lower: Floats, upper: Floats) -> Ints:
        first = len(self.row_upper)
        self.row_lower = np.append(self.row_lower, lower)
        self.row_upper = np.append(self.row_upper, upper)
        return np.arange(first, len(self.row_upper)).reshape(upper.shape)
