"""CSV in the two styles that Excel knows: commas with decimal points, or ; with decimal commas."""

import codecs
from collections.abc import Mapping

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mbptm.base.language import is_english
from mbptm.base.problems import InputError
from mbptm.batch.data import PRODUCTS, Batch
from mbptm.batch.solver import Plan
from mbptm.files.drafts.draft import Draft
from mbptm.files.notation.names import guarded
from mbptm.files.notation.numbers import written
from mbptm.files.notation.units import Unit, heading_units
from mbptm.files.sheets.text import Text, side_by_side, text_array
from mbptm.words.catalogue import _
from mbptm.words.labels import heading

SEPARATORS = {"point": ",", "comma": ";"}


def table_csv(table: pd.DataFrame, decimal: str, units: Mapping[str, str] | None = None) -> bytes:
    """UTF-8 with the mark that Excel needs. Text stays text; NaN is an empty cell.

    In English the headers are the columns' names, on which programs rely.
    """
    separator, units, ticks = SEPARATORS[decimal], units or {}, {True: _("yes"), False: _("no")}
    columns = side_by_side(
        lambda column: _cells(column, decimal, ticks), [table[name] for name in table]
    )
    titles = [heading(name, units.get(name)) for name in table.columns]
    if is_english():
        titles = [f"{name} ({units[name]})" if name in units else name for name in table.columns]
    header = separator.join(_quoted(text_array(titles)).to_pylist())
    lines = joined(columns, separator, "\r\n")
    return codecs.BOM_UTF8 + f"{header}\r\n".encode() + lines


def products_csv(draft: Draft[Batch], decimal: str) -> bytes:
    """The product list with its units in the headers. Unfinished cells go out as typed."""
    try:
        table = draft.model.catalogue
    except InputError:
        table = draft.tables[PRODUCTS.name]
    units = heading_units(PRODUCTS, Unit(draft.unit, draft.rate_per))
    return table_csv(table, decimal, units)


def distribution_of(plan: Plan) -> pd.DataFrame:
    """With the list's codes beside the names, if it has any."""
    table, listed = plan.distribution, plan.batch.catalogue
    if "code" not in listed:
        return table
    table = table.copy(deep=False)
    table.insert(1, "code", listed["code"][listed["in_batch"]].array)
    return table


def joined(columns: list[Text], separator: str, line_end: str) -> bytes:
    """The columns as lines of text."""
    between, end, nothing = (pa.scalar(s, pa.large_string()) for s in (separator, line_end, ""))
    lines = pc.binary_join_element_wise(*columns, between)
    lines = pc.binary_join_element_wise(lines, nothing, end)
    whole = pa.LargeListArray.from_arrays([0, len(lines)], lines)
    return pc.binary_join(whole, nothing)[0].as_buffer().to_pybytes()


def _cells(column: "pd.Series[str]", decimal: str, ticks: Mapping[bool, str]) -> Text:
    if column.dtype.kind == "b":
        return text_array(column.map(ticks))
    if column.dtype.kind in "if":
        text = written(column.to_numpy())
        return pc.replace_substring(text, ".", ",") if decimal == "comma" else text
    return _quoted(guarded(text_array(column.astype("str").fillna(""))))


def _quoted(cells: Text) -> Text:
    """Quotes around a cell with any separator, since Excel's own depends on the country."""
    risky = pc.match_substring_regex(cells, '[",;|\t\r\n]')
    if not pc.any(risky).as_py():
        return cells
    escaped = pc.replace_substring(cells, '"', '""')
    return pc.if_else(risky, pc.replace_substring_regex(escaped, r"(?s)^(.+)$", r'"\1"'), cells)
