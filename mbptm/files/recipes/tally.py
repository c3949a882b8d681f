"""Counts the lines and the amounts that a recipe has read and left out, for a check by eye."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from mbptm.base.problems import Notice, listed, quoted
from mbptm.base.settings import GRAMS
from mbptm.files.notation.pieces import Pieces
from mbptm.files.notation.units import Unit, factor
from mbptm.files.recipes.filters import MOST_VALUES, is_known_to_count
from mbptm.files.recipes.guessing import Guess
from mbptm.files.tables.rows.reshapes import one_row_a_date
from mbptm.files.tables.table import BY_VALUE, Table
from mbptm.files.tables.values.cells import Values, names_in, typed_values
from mbptm.words.amounts import amount
from mbptm.words.catalogue import _, ngettext


class Sum(NamedTuple):
    """Some lines of a file, with their amount in the plan's unit."""

    lines: int = 0
    amount: float = 0

    def in_words(self, unit: str) -> str:
        """Returns the two figures, like "3 lines, 510 kg"."""
        lines = ngettext("{count} line", "{count:,} lines", self.lines)
        return f"{lines}, {amount(self.amount, unit)}"


@dataclass(frozen=True)
class Tally:
    """What became of the lines of one file.

    Attributes:
        unit: The unit of the amounts.
        read: The lines that count.
        left_out: The lines that seem no data, by the reason. Those `also_read` are among them.
        by_value: The lines with each value, by the position of a filter's column.
        read_by_value: The same, of the lines that count.
    """

    unit: str
    read: Sum
    left_out: dict[str, Sum]
    by_value: dict[int, dict[str, Sum]]
    read_by_value: dict[int, dict[str, Sum]]


def tally_of(values: Values, unit: str, grams: dict[str, float]) -> Tally:
    """Returns the tally of a table of amounts. `grams` are those of one piece, by product."""
    table = values.table

    def lines_of(rows: Table) -> pd.DataFrame:
        return _lines(replace(rows, decimal=values.decimal), unit, grams)

    read = lines_of(table)
    others = [lines_of(rows).assign(reason=reason) for reason, rows in table.left_out]
    left_out = pd.concat([read[:0].assign(reason=""), *others])
    filtered = pd.concat([read, left_out[left_out["reason"] == BY_VALUE]])
    positions = table.filtering.values()
    return Tally(
        unit,
        Sum(len(read), float(read["amount"].sum())),
        _sums(left_out, "reason"),
        {position: _sums(filtered, position) for position in positions},
        {position: _sums(read, position) for position in positions},
    )


def _lines(rows: Table, unit: str, grams: dict[str, float]) -> pd.DataFrame:
    """Returns each row's `amount`, or 0 if it has none, and its cell at each filter's position."""
    name = rows.layout.amount or ""
    if name not in rows.columns:
        rows = one_row_a_date(rows)
    pieces = Pieces(names_in(rows, "product"), grams, unit) if unit in GRAMS else None
    values = typed_values(replace(rows, pieces=pieces))
    size = float(factor(Unit(values.unit.measure or unit), Unit(unit)) or 0)
    cells = {position: rows.cells(key).to_pylist() for key, position in rows.filtering.items()}
    lines = pd.DataFrame(cells, index=range(len(rows.rows)))
    return lines.assign(amount=np.nan_to_num(values.columns[name]) * size)


def _sums(lines: pd.DataFrame, by: str | int) -> dict[str, Sum]:
    groups = lines["amount"].groupby(lines[by], sort=False)
    return {str(key): Sum(len(amounts), float(amounts.sum())) for key, amounts in groups}


def shown(value: str) -> str:
    """Returns a value of a filter's column as it is written in a sentence."""
    return quoted(value) if value else _("(empty)")


def notices_of(guess: Guess, tally: Tally) -> list[Notice]:
    """Returns notices of the values that were left out, and of all that a page would ask."""
    table = guess.table
    notices = []

    def tell(kind: str, position: int, sums: dict[str, Sum]) -> None:
        parts = [f"{shown(value)} ({sums[value].in_words(tally.unit)})" for value in sums]
        if parts:
            details = {"header": table.title(position), "values": listed(parts, MOST_VALUES)}
            notices.append(Notice(kind, details))

    for its_filter, (position, sums) in zip(
        guess.recipe.filters, tally.by_value.items(), strict=True
    ):
        left_out = {value: sums[value] for value in sums if its_filter.counts(value) is False}
        tell("values_left_out", position, left_out)
        doubtful = {
            value: lines
            for value, lines in tally.read_by_value[position].items()
            if value in guess.new_values.get(position, ())
            and not is_known_to_count(table, position, value)
        }
        tell("values_counted", position, doubtful)
    kind = "blocked_unused" if "blocked" in table.layout.columns else "part_unused"
    notices += [Notice(kind, {"header": table.title(part.position)}) for part in guess.parts]
    notices += [Notice("counted_in_full", {"header": table.title(at)}) for at in guess.hints]
    return notices
