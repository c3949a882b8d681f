"""Columns of text in PyArrow, which works through a million cells without a loop in Python."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.exact import Flags

Result = TypeVar("Result")
Text = Any
"""A PyArrow array of strings. PyArrow ships no type information."""

_THREADS = 4
_CELLS_A_TASK = 200_000

OUTER_SPACE = " \t\r\n\0\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
"""What is trimmed from both ends of a cell: spaces, and the invisible marks that exports leave."""
NUMBER_LIKE = re.compile(r"'?[-+−–(]?[.,]?\d[\d.,'\s]*[-−)]?([a-zA-Zµ/\"]{1,8}|[eE][-+]\d+)?")
"""Matches roughly what a number looks like in any notation, with its sign and a short unit."""


def in_threads(work: Callable[[Any], Result], parts: Iterable[Any]) -> list[Result]:
    """Returns the result of `work` for each part, in order.

    The parts are worked on in threads, which pays because PyArrow leaves the interpreter free.
    """
    with ThreadPoolExecutor(_THREADS) as threads:
        return list(threads.map(work, parts))


def text_array(cells: Sequence[str] | Any) -> Text:
    """Returns a list or a series of strings as a PyArrow array in one piece."""
    array = pa.array(cells, pa.large_string())
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array


def flags(booleans: Any) -> Flags:
    """Returns PyArrow's booleans as a NumPy array that may be written to."""
    return np.array(booleans.to_numpy(zero_copy_only=False), dtype=bool)


def matches(cells: Text, pattern: str) -> Flags:
    """Says of each cell whether the whole of it matches an RE2 pattern."""
    find = partial(pc.match_substring_regex, pattern=f"^(?:{pattern})$")
    if len(cells) < _CELLS_A_TASK:
        return flags(find(cells))
    starts = range(0, len(cells), _CELLS_A_TASK)
    parts = [cells[start : start + _CELLS_A_TASK] for start in starts]
    return np.concatenate([flags(matched) for matched in in_threads(find, parts)])


def patched(cells: Text, where: Flags, new: Sequence[str]) -> Text:
    """Returns the cells, with those that `where` flags replaced by the `new` texts in order."""
    return pc.replace_with_mask(cells, pa.array(where), text_array(new)) if new else cells


def number_like(cell: str) -> bool:
    """Says whether a cell looks like a number.

    This is a rough test, for finding a file's layout before its numbers are read.
    """
    return NUMBER_LIKE.fullmatch(cell.strip()) is not None


def replaced(cells: "pd.Series[str]", new: Mapping[str, str]) -> "pd.Series[str]":
    """Returns the cells, with each text that is a key of `new` replaced by its value."""
    replacements = {text: new.get(text, text) for text in cells.unique()}
    return cells.map(replacements).astype("str")


def as_series(cells: Text) -> "pd.Series[str]":
    """Returns PyArrow's strings as a pandas series, numbered from 0."""
    return pd.Series(cells, dtype="str")
