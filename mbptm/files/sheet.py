"""A rectangle of text cells: what every kind of file is first turned into."""

import re
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.exact import Flags, Ints
from mbptm.base.problems import refusal

T = TypeVar("T")
Text = Any
"""A PyArrow array of strings. PyArrow ships no type information."""

MAX_MEGABYTES = 100
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000

_LONG = 200_000

OUTER_SPACE = " \t\r\n\0\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
_NUMBER_LIKE = re.compile(r"[-+]?[.,]?\d[\d.,'\s]*([a-zA-Z/]{1,8})?")


@dataclass(frozen=True)
class Sheet:
    """Cells without their outer spaces. Row 0 is the spreadsheet's row 1."""

    name: str
    text: Text
    at: Ints
    """For each row and column, the cell's position in `text`."""
    typed: Flags
    """For each position, whether a workbook held it as a number; it then has a decimal point."""
    separator: str | None = None
    """None for a workbook."""
    widths: Ints | None = None
    """How many cells each line of a text file had, if that varied."""
    across: bool = False
    """Rows and columns are swapped, because the file has its products side by side."""

    @classmethod
    def of(cls, name: str, cells: Text, at: Ints, typed: Flags | None = None, **rest: Any) -> Self:
        typed = np.zeros(len(cells), dtype=bool) if typed is None else typed
        return cls(name, pc.utf8_trim(cells, OUTER_SPACE), at, typed, **rest)

    @cached_property
    def filled(self) -> Flags:
        return flags(pc.not_equal(self.text, ""))[self.at]

    def row(self, row: int) -> list[str]:
        return list(self.text.take(self.at[row]).to_pylist())

    def transposed(self) -> Self:
        return replace(self, at=self.at.T, widths=None, across=True)


def side_by_side(work: Callable[[Any], T], parts: Iterable[Any]) -> list[T]:
    """Works on all of them at once: PyArrow leaves the interpreter free."""
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(work, parts))


def refuse_oversize(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise refusal("too_many_rows", most=MAX_ROWS)
    if rows * columns > MAX_CELLS:
        raise refusal("too_many_cells", rows=rows, last=letter(columns - 1), most=MAX_CELLS)


def text_array(cells: Sequence[str] | Any) -> Text:
    array = pa.array(cells, pa.large_string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def flags(booleans: Any) -> Flags:
    return np.array(booleans.to_numpy(zero_copy_only=False), dtype=bool)


def matches(cells: Text, pattern: str) -> Flags:
    """Which cells match the whole of an RE2 pattern."""
    find = partial(pc.match_substring_regex, pattern=f"^(?:{pattern})$")
    if len(cells) < _LONG:
        return flags(find(cells))
    pieces = [cells[start : start + _LONG] for start in range(0, len(cells), _LONG)]
    return np.concatenate([flags(found) for found in side_by_side(find, pieces)])


def patched(cells: Text, where: Flags, new: Sequence[str]) -> Text:
    """The cells, with those at `where` replaced in order."""
    return pc.replace_with_mask(cells, pa.array(where), text_array(new)) if new else cells


def number_like(cell: str) -> bool:
    """A rough test, for finding a file's layout before its numbers are read."""
    return _NUMBER_LIKE.fullmatch(cell.strip()) is not None


def letter(column: int) -> str:
    """The spreadsheet's name for a column: 0 is A, 26 is AA."""
    ahead, last = divmod(column, 26)
    return (letter(ahead - 1) if ahead else "") + chr(ord("A") + last)
