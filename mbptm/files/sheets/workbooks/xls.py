"""xls, through xlrd, which knows each cell's format."""

import io
from typing import Any

import xlrd

from mbptm.files.sheets.sheet import Held, Merge, Sheet
from mbptm.files.sheets.workbooks.cells import (
    BUILT_IN_FORMATS,
    UNCALCULATED,
    Cell,
    format_of,
    number_cell,
)
from mbptm.files.sheets.workbooks.sparse import SparseSheet

_CANNOT_CALCULATE = "None"
"""The author that xlwt states. It gives every formula an empty text as its result."""


def xls_sheets(data: bytes) -> list[Sheet]:
    options = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=data, **options)
    return [_sheet(book, sheet) for sheet in book.sheets() if not sheet.visibility]


def _sheet(book: Any, source: Any) -> Sheet:
    sheet = SparseSheet(source.name)
    for row, cells in enumerate(source.get_rows()):
        for column, cell in enumerate(cells):
            font = book.font_list[book.xf_list[cell.xf_index].font_index]
            sheet.put(row, column, _cell(book, cell)._replace(is_struck=bool(font.struck_out)))
        if row in source.rowinfo_map and source.rowinfo_map[row].hidden:
            sheet.hide(row)
    for column, shown_as in source.colinfo_map.items():
        if shown_as.hidden:
            sheet.hide_column(column)
    sheet.merges += [Merge(*corners) for corners in source.merged_cells]
    return sheet.sheet()


def _cell(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Cell(xlrd.error_text_from_code[cell.value], Held.ERROR)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        key = book.xf_list[cell.xf_index].format_key
        own = book.format_map[key].format_str if key in book.format_map else None
        code = own or BUILT_IN_FORMATS.get(key, "General")
        return number_cell(cell.value, format_of(code), bool(book.datemode))
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name == _CANNOT_CALCULATE:
        return UNCALCULATED
    return Cell(str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
