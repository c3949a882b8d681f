"""CSV in the two styles that Excel knows: commas with decimal points, or ; with decimal commas."""

import codecs
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.language import is_english
from mbptm.batch.solver import Plan
from mbptm.files.notation.names import guarded
from mbptm.files.notation.numbers import read_numbers, written
from mbptm.files.sheets.text import Text, in_threads, text_array
from mbptm.words.catalogue import _
from mbptm.words.labels import heading

_SEPARATORS = {"point": ",", "comma": ";"}
"""What stands between cells, for each decimal mark."""
_LINE_END = "\r\n"


def table_csv(table: pd.DataFrame, decimal: str, units: Mapping[str, str] | None = None) -> bytes:
    """Returns the table as CSV, in UTF-8 with the byte order mark that Excel needs.

    Text stays text, and NaN is an empty cell. `decimal` is "point" or "comma", and `units` has
    the unit for each header that is to show one.
    """
    separator = _SEPARATORS[decimal]
    # Looked up here, because the threads that write the columns do not know the language.
    ticks = {True: _("yes"), False: _("no")}
    columns = in_threads(
        lambda column: _cells(column, decimal, ticks), [table[name] for name in table]
    )
    titles = [_title(name, units or {}) for name in table.columns]
    header = separator.join(_quoted(text_array(titles)).to_pylist()) + _LINE_END
    return codecs.BOM_UTF8 + header.encode() + joined_lines(columns, separator, _LINE_END)


def with_doubts_marked(table: pd.DataFrame) -> pd.DataFrame:
    """Returns a table of inputs with a question mark after each unread text like 1.200.

    Otherwise whoever opens the file would take it for one of its two values, without a word.
    """
    marked = {}
    for name, cells in table.items():
        if cells.dtype == object:
            texts = cells.where(_is_text(cells), "").astype("str")
            marked[str(name)] = cells.mask(read_numbers(text_array(texts)).ambiguous, texts + "?")
    return table.assign(**marked)


def _is_text(cells: "pd.Series[Any]") -> "pd.Series[bool]":
    return cells.map(lambda cell: isinstance(cell, str)).astype(bool)


def distribution_of(plan: Plan) -> pd.DataFrame:
    """Returns the plan's distribution, with the list's codes beside the names if it has any."""
    catalogue = plan.batch.catalogue
    if "code" not in catalogue:
        return plan.distribution
    table = plan.distribution.copy(deep=False)
    table.insert(1, "code", catalogue["code"][catalogue["in_batch"]].array)
    return table


def joined_lines(columns: list[Text], separator: str, line_end: str) -> bytes:
    """Returns the columns as lines of UTF-8 text.

    All is joined within Arrow, since a table may have a million rows.
    """
    nothing = _scalar("")
    rows = pc.binary_join_element_wise(*columns, _scalar(separator))
    lines = pc.binary_join_element_wise(rows, nothing, _scalar(line_end))
    as_one_list = pa.LargeListArray.from_arrays([0, len(lines)], lines)
    [text] = pc.binary_join(as_one_list, nothing)
    return text.as_buffer().to_pybytes()


def _scalar(text: str) -> pa.Scalar:
    return pa.scalar(text, pa.large_string())


def _title(name: str, units: Mapping[str, str]) -> str:
    """Returns a column's header. In English that is its own name, on which programs rely."""
    if not is_english():
        return heading(name, units.get(name))
    return f"{name} ({units[name]})" if name in units else name


def _cells(column: "pd.Series[Any]", decimal: str, ticks: Mapping[bool, str]) -> Text:
    if column.dtype.kind == "b":
        return text_array(column.map(ticks))
    if column.dtype.kind in "if":
        text = written(column.to_numpy())
        return pc.replace_substring(text, ".", ",") if decimal == "comma" else text
    if column.dtype == object and (is_text := _is_text(column)).any():
        numbers = _cells(column.mask(is_text).astype(float), decimal, ticks)
        texts = _cells(column.where(is_text).astype("str"), decimal, ticks)
        return pc.if_else(is_text.to_numpy(), texts, numbers)
    text = text_array(column.astype("str").fillna(""))
    return _quoted(guarded(text))


def _quoted(cells: Text) -> Text:
    """Returns the cells with quotes around each that has any separator.

    Any counts, since Excel's own depends on the country.
    """
    needs_quotes = pc.match_substring_regex(cells, '[",;|\t\r\n]')
    if not pc.any(needs_quotes).as_py():
        return cells
    escaped = pc.replace_substring(cells, '"', '""')
    in_quotes = pc.replace_substring_regex(escaped, r"(?s)^(.+)$", r'"\1"')
    return pc.if_else(needs_quotes, in_quotes, cells)
