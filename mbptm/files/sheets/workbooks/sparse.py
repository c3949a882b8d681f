"""Gathers a sheet cell by cell."""

from array import array
from itertools import product

import numpy as np

from mbptm.files.sheets.sheet import MAX_COLUMNS, MAX_ROWS, Held, Merge, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array
from mbptm.files.sheets.workbooks.cells import Cell


class SparseSheet:
    """A sheet that is being read, which takes memory only for the cells that hold something.

    Rows and columns count from 0. `down` and `across` are numbers of rows and of columns.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.merges: list[Merge] = []
        self._hidden_rows: list[range] = []
        self._hidden_columns: list[range] = []
        self._struck: list[tuple[int, int]] = []
        self._height = 0
        self._width = 0
        # Every cell that is never put points at the empty one in front.
        self._text = [""]
        self._held = array("B", [Held.TEXT])
        # Where each text after that one lies.
        self._rows = array("q")
        self._columns = array("q")

    def put(self, row: int, column: int, cell: Cell, down: int = 1, across: int = 1) -> None:
        """Puts the same cell into `down` rows and `across` columns, unless it is empty.

        Raises:
            InputError: If that makes the sheet too large.
        """
        if not cell.text:
            return
        self._height = max(self._height, row + down)
        self._width = max(self._width, column + across)
        refuse_oversize(self._height, self._width)
        rows = range(row, row + down)
        columns = range(column, column + across)
        for filled_row in rows:
            self._rows.extend([filled_row] * across)
            self._columns.extend(columns)
        if cell.is_struck:
            self._struck += product(rows, columns)
        self._text += [cell.text] * (down * across)
        self._held.extend([cell.held] * (down * across))

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        """Notes a merged range by its first cell, unless it is only that cell."""
        if down > 1 or across > 1:
            self.merges.append(Merge(row, row + down, column, column + across))

    def hide_row(self, row: int, down: int = 1) -> None:
        """Notes that `down` rows, from this one on, are hidden."""
        self._hidden_rows.append(range(row, min(row + down, MAX_ROWS)))

    def hide_column(self, column: int, across: int = 1) -> None:
        """Notes that `across` columns, from this one on, are hidden."""
        self._hidden_columns.append(range(column, min(column + across, MAX_COLUMNS)))

    def finished(self) -> Sheet:
        """Returns the sheet, which ends at the last row and column that hold something."""
        at = np.zeros((self._height, self._width), dtype=np.int64)
        at[np.array(self._rows), np.array(self._columns)] = np.arange(1, len(self._text))
        return Sheet.of(
            self.name,
            text_array(self._text),
            at,
            np.array(self._held),
            hidden=[row for rows in self._hidden_rows for row in rows if row < self._height],
            hidden_columns=[column for columns in self._hidden_columns for column in columns],
            struck=self._struck,
            merges=self.merges,
        )
