"""A rectangle of text cells: what every kind of file is first turned into."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Ints
from mbptm.base.problems import InputError, Problem, refusal
from mbptm.files.sheets.text import OUTER_SPACE, Text, flags, text_array

MAX_MEGABYTES = 100
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
MAX_CELL_LENGTH = 100_000


class Held(IntEnum):
    """What a workbook held in a cell. Its text then has a decimal point, or is an ISO date."""

    TEXT, NUMBER, MONEY, DATE, DURATION, ERROR = range(6)


class Merge(NamedTuple):
    """Cells that show as one. The ends are past the last."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """Cells without their outer spaces. Row 0 is the spreadsheet's row 1."""

    name: str
    text: Text
    at: Ints
    """For each row and column, the cell's position in `text`."""
    held: Ints
    """For each position, a `Held`."""
    separator: str | None = None
    """None for a workbook."""
    widths: Ints | None = None
    """How many cells each line of a text file had, if that varied."""
    across: bool = False
    """Rows and columns are swapped, because the file has its products side by side."""
    hidden: Sequence[int] = ()
    """The rows that are hidden or filtered out."""
    hidden_columns: Sequence[int] = ()
    struck: Sequence[tuple[int, int]] = ()
    """The row and the column of each cell that is struck through."""
    merges: Sequence[Merge] = ()

    @classmethod
    def of(cls, name: str, cells: Text, at: Ints, held: Ints | None = None, **rest: Any) -> Self:
        held = np.zeros(len(cells), dtype=np.uint8) if held is None else held
        if (pc.max(pc.binary_length(cells)).as_py() or 0) > MAX_CELL_LENGTH:
            too_long = flags(pc.greater(pc.utf8_length(cells), MAX_CELL_LENGTH))[at]
            for row, column in np.argwhere(too_long)[:1].tolist():
                raise long_cell(row, letter=letter(column))
        return cls(name, pc.utf8_trim(cells, OUTER_SPACE), at, held, **rest)

    @cached_property
    def filled(self) -> Flags:
        return flags(pc.not_equal(self.text, ""))[self.at]

    def row(self, row: int) -> list[str]:
        return list(self.text.take(self.at[row]).to_pylist())

    def cell(self, row: int, position: int) -> str:
        return str(self.text[self.at[row, position]].as_py())

    def cells(self, rows: Ints, positions: Ints | int) -> Text:
        at = self.at[rows, positions]
        # A clean file's column lies in one piece, and needs no copy.
        if at.size and (np.diff(at) == 1).all():
            return self.text[at[0] : at[-1] + 1]
        return self.text.take(at)

    def transposed(self) -> Self:
        merges = [Merge(each.left, each.right, each.top, each.bottom) for each in self.merges]
        return replace(
            self,
            at=self.at.T,
            widths=None,
            across=True,
            hidden=self.hidden_columns,
            hidden_columns=self.hidden,
            struck=[(column, row) for row, column in self.struck],
            merges=merges,
        )

    def with_cells(self, rows: Ints, position: int, texts: Sequence[str]) -> Self:
        """Returns the sheet with these texts in one column, one for each of the rows."""
        at = self.at.copy()
        at[rows, position] = len(self.text) + np.arange(len(texts))
        text = pa.concat_arrays([self.text, text_array(texts)])
        held = np.append(self.held, np.full(len(texts), Held.TEXT))
        return replace(self, text=text, at=at, held=held)


def long_cell(row: int, **place: str) -> InputError:
    details = {"most": MAX_CELL_LENGTH, **place}
    return InputError([Problem("cell_too_long", row=row + 1, details=details)])


def refuse_oversize(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise refusal("too_many_rows", most=MAX_ROWS)
    if columns > MAX_COLUMNS:
        raise refusal("too_many_columns", most=MAX_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise refusal("too_many_cells", rows=rows, last=letter(columns - 1), most=MAX_CELLS)


def letter(column: int) -> str:
    """The spreadsheet's name for a column: 0 is A, 26 is AA."""
    ahead, last = divmod(column, 26)
    return (letter(ahead - 1) if ahead else "") + chr(ord("A") + last)
