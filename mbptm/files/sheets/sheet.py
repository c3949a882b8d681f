"""A rectangle of text cells: what every kind of file is first turned into."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from string import ascii_uppercase
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Ints
from mbptm.base.problems import InputError, Problem, refusal
from mbptm.files.sheets.text import OUTER_SPACE, Text, flags, text_array

MEGABYTE = 10**6
MAX_MEGABYTES = 100
MAX_ROWS = 2_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 20_000_000
MAX_CELL_LENGTH = 100_000


class Held(IntEnum):
    """What a workbook held in a cell. Its text then has a decimal point, or is an ISO date."""

    TEXT = 0
    NUMBER = 1
    MONEY = 2
    DATE = 3
    DURATION = 4
    ERROR = 5


class Merge(NamedTuple):
    """A range of cells that show as one. `bottom` and `right` are one past its last cell."""

    top: int
    bottom: int
    left: int
    right: int

    def transposed(self) -> "Merge":
        """Returns the range with rows and columns swapped."""
        return Merge(top=self.left, bottom=self.right, left=self.top, right=self.bottom)


@dataclass(frozen=True)
class Sheet:
    """The cells of one sheet, without their outer spaces. Row 0 is the spreadsheet's row 1.

    The cells lie in one flat array, and the one in a row and a column is `text[at[row, column]]`.
    So a sheet can be turned or patched without a copy of its texts.
    """

    name: str
    text: Text
    """The texts of all cells, in any order."""
    at: Ints
    """The index of each cell in `text`, by row and column."""
    held: Ints
    """A `Held` for each entry of `text`."""
    separator: str | None = None
    """What parts the cells of a text file. It is None for a workbook."""
    widths: Ints | None = None
    """How many cells each line of a text file had, if that varied."""
    across: bool = False
    """Whether rows and columns are swapped, because the file has its products side by side."""
    hidden: Sequence[int] = ()
    """The rows that are hidden or filtered out."""
    hidden_columns: Sequence[int] = ()
    struck: Sequence[tuple[int, int]] = ()
    """The row and the column of each cell that is struck through."""
    merges: Sequence[Merge] = ()

    @classmethod
    def of(cls, name: str, cells: Text, at: Ints, held: Ints | None = None, **rest: Any) -> Self:
        """Returns a sheet of the cells, trimmed. Without `held`, all of them are text.

        Raises:
            InputError: If a cell is too long.
        """
        _refuse_long_cell(cells, at)
        if held is None:
            held = np.full(len(cells), Held.TEXT, dtype=np.uint8)
        return cls(name, pc.utf8_trim(cells, OUTER_SPACE), at, held, **rest)

    @cached_property
    def filled(self) -> Flags:
        """Says of each cell whether it holds anything, by row and column."""
        return flags(pc.not_equal(self.text, ""))[self.at]

    def row(self, row: int) -> list[str]:
        """Returns the texts of one row, from left to right."""
        return list(self.text.take(self.at[row]).to_pylist())

    def cell(self, row: int, position: int) -> str:
        """Returns the text in a row and in the column at `position`."""
        return str(self.text[self.at[row, position]].as_py())

    def cells(self, rows: Ints, positions: Ints | int) -> Text:
        """Returns one text for each of the rows, from one column or from a column for each."""
        at = self.at[rows, positions]
        # A clean file's column lies in one piece, and needs no copy.
        if at.size and (np.diff(at) == 1).all():
            return self.text[at[0] : at[-1] + 1]
        return self.text.take(at)

    def transposed(self) -> Self:
        """Returns the sheet with rows and columns swapped, and marked as `across`."""
        return replace(
            self,
            at=self.at.T,
            widths=None,
            across=True,
            hidden=self.hidden_columns,
            hidden_columns=self.hidden,
            struck=[(column, row) for row, column in self.struck],
            merges=[merge.transposed() for merge in self.merges],
        )

    def with_cells(self, rows: Ints, position: int, texts: Sequence[str]) -> Self:
        """Returns the sheet with these texts in one column, one for each of the rows."""
        at = self.at.copy()
        at[rows, position] = len(self.text) + np.arange(len(texts))
        text = pa.concat_arrays([self.text, text_array(texts)])
        held = np.append(self.held, np.full(len(texts), Held.TEXT))
        return replace(self, text=text, at=at, held=held)


def long_cell(row: int, **place: str) -> InputError:
    """Returns the refusal of a cell that is too long. `row` counts from 0."""
    details = {"most": MAX_CELL_LENGTH, **place}
    return InputError([Problem("cell_too_long", row=row + 1, details=details)])


def refuse_oversize(rows: int, columns: int) -> None:
    """Raises `InputError` if a sheet of this many rows and columns is too large to read."""
    if rows > MAX_ROWS:
        raise refusal("too_many_rows", most=MAX_ROWS)
    if columns > MAX_COLUMNS:
        raise refusal("too_many_columns", most=MAX_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise refusal("too_many_cells", rows=rows, last=letter(columns - 1), most=MAX_CELLS)


def letter(column: int) -> str:
    """Returns the spreadsheet's name for a column: 0 is A, and 26 is AA."""
    ahead, last = divmod(column, len(ascii_uppercase))
    start = letter(ahead - 1) if ahead else ""
    return start + ascii_uppercase[last]


def _refuse_long_cell(cells: Text, at: Ints) -> None:
    # Bytes are quicker to count than letters, and never fewer.
    most_bytes = pc.max(pc.binary_length(cells)).as_py() or 0
    if most_bytes <= MAX_CELL_LENGTH:
        return
    is_too_long = flags(pc.greater(pc.utf8_length(cells), MAX_CELL_LENGTH))[at]
    if is_too_long.any():
        row, column = np.argwhere(is_too_long)[0].tolist()
        raise long_cell(row, letter=letter(column))
