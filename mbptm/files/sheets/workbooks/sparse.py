"""Gathers a sheet cell by cell."""

from array import array
from itertools import product

import numpy as np

from mbptm.files.sheets.sheet import MAX_COLUMNS, MAX_ROWS, Held, Merge, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array
from mbptm.files.sheets.workbooks.cells import Cell


class SparseSheet:
    def __init__(self, name: str) -> None:
        self.name, self.merges = name, list[Merge]()
        self._hidden, self._hidden_columns = list[range](), list[range]()
        self._struck = list[tuple[int, int]]()
        self._height = self._width = 0
        # Every cell that is never put points at the empty one in front.
        self._text, self._held = [""], array("B", [Held.TEXT])
        self._rows, self._columns = array("q"), array("q")

    def put(self, row: int, column: int, cell: Cell, down: int = 1, across: int = 1) -> None:
        """The same cell in `down` rows and `across` columns."""
        if not cell.text:
            return
        self._height, self._width = max(self._height, row + down), max(self._width, column + across)
        refuse_oversize(self._height, self._width)
        for each in range(row, row + down):
            self._rows.extend([each] * across)
            self._columns.extend(range(column, column + across))
        if cell.is_struck:
            self._struck += product(range(row, row + down), range(column, column + across))
        self._text += [cell.text] * (down * across)
        self._held.extend([cell.held] * (down * across))

    def merge(self, row: int, column: int, down: int, across: int) -> None:
        if down > 1 or across > 1:
            self.merges.append(Merge(row, row + down, column, column + across))

    def hide(self, row: int, down: int = 1) -> None:
        self._hidden.append(range(row, min(row + down, MAX_ROWS)))

    def hide_column(self, column: int, across: int = 1) -> None:
        self._hidden_columns.append(range(column, min(column + across, MAX_COLUMNS)))

    def sheet(self) -> Sheet:
        at = np.zeros((self._height, self._width), dtype=np.int64)
        at[np.array(self._rows), np.array(self._columns)] = np.arange(1, len(self._text))
        hidden = [row for rows in self._hidden for row in rows if row < self._height]
        text, held = text_array(self._text), np.array(self._held)
        return Sheet.of(
            self.name,
            text,
            at,
            held,
            hidden=hidden,
            hidden_columns=[each for columns in self._hidden_columns for each in columns],
            struck=self._struck,
            merges=self.merges,
        )
