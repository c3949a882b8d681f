"""Reads xls files through xlrd, which knows each cell's format."""

import io
from typing import Any

import xlrd

from mbptm.files.sheets.sheet import Held, Merge, Sheet
from mbptm.files.sheets.workbooks.cells import (
    BUILT_IN_FORMATS,
    UNCALCULATED,
    Cell,
    Format,
    format_of,
    number_cell,
)
from mbptm.files.sheets.workbooks.sparse import SparseSheet

_AUTHOR_THAT_CANNOT_CALCULATE = "None"
"""The author that xlwt states. It gives every formula an empty text as its result."""
_VISIBLE = 0


def xls_sheets(data: bytes) -> list[Sheet]:
    """Returns the visible sheets of an xls file."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_sheet(book, source) for source in book.sheets() if source.visibility == _VISIBLE]


def _sheet(book: Any, source: Any) -> Sheet:
    sheet = SparseSheet(source.name)
    for row, cells in enumerate(source.get_rows()):
        for column, cell in enumerate(cells):
            sheet.put(row, column, _cell(book, cell)._replace(is_struck=_is_struck(book, cell)))
        if row in source.rowinfo_map and source.rowinfo_map[row].hidden:
            sheet.hide_row(row)
    for column, shown_as in source.colinfo_map.items():
        if shown_as.hidden:
            sheet.hide_column(column)
    sheet.merges += [Merge(*edges) for edges in source.merged_cells]
    return sheet.finished()


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code[cell.value], Held.ERROR)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return number_cell(cell.value, _format(book, cell), from_1904=bool(book.datemode))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Cell(str(bool(cell.value)))
    is_empty_text = cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
    if is_empty_text and book.user_name == _AUTHOR_THAT_CANNOT_CALCULATE:
        return UNCALCULATED
    return Cell(cell.value)


def _format(book: Any, cell: Any) -> Format:
    number = book.xf_list[cell.xf_index].format_key
    stated_code = book.format_map[number].format_str if number in book.format_map else None
    return format_of(stated_code or BUILT_IN_FORMATS.get(number, "General"))


def _is_struck(book: Any, cell: Any) -> bool:
    style = book.xf_list[cell.xf_index]
    return bool(book.font_list[style.font_index].struck_out)
