"""Columns of text, in PyArrow."""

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
_LONG = 200_000

OUTER_SPACE = " \t\r\n\0\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
NUMBER_LIKE = re.compile(r"'?[-+−–(]?[.,]?\d[\d.,'\s]*[-−)]?([a-zA-Zµ/\"]{1,8}|[eE][-+]\d+)?")


def side_by_side(work: Callable[[Any], Result], parts: Iterable[Any]) -> list[Result]:
    """Works on all of them at once: PyArrow leaves the interpreter free."""
    with ThreadPoolExecutor(_THREADS) as threads:
        return list(threads.map(work, parts))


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
    return NUMBER_LIKE.fullmatch(cell.strip()) is not None


def replaced(cells: "pd.Series[str]", new: Mapping[str, str]) -> "pd.Series[str]":
    return cells.map({text: new.get(text, text) for text in cells.unique()}).astype("str")


def as_series(cells: Text) -> "pd.Series[str]":
    return pd.Series(cells, dtype="str")
