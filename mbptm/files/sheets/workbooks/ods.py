"""ods. It stores how each value was shown, which calamine drops along with errors."""

import io
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

import pandas as pd

from mbptm.base.problems import ERROR_VALUE
from mbptm.files.sheets.sheet import Held, Sheet
from mbptm.files.sheets.workbooks.cells import (
    UNCALCULATED,
    Cell,
    date_cell,
    duration_cell,
    format_of,
    number_cell,
)
from mbptm.files.sheets.workbooks.sparse import SparseSheet

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("office", "style", "table", "text")
)
_MOST_SPACES = 100


class _Styles(NamedTuple):
    """The names of the styles that hide a sheet, and of those that strike a cell through."""

    hidden: set[str]
    struck: set[str]


def ods_sheets(xml: bytes) -> list[Sheet]:
    sheets, styles = list[Sheet](), _Styles(hidden=set(), struck=set())
    sheet, row, column = SparseSheet(""), 0, 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            row += _read_row(sheet, row, element, styles)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            across = _count(element, "columns-repeated")
            if _is_hidden(element):
                sheet.hide_column(column, across)
            column += across
        elif element.tag == f"{_TABLE}table":
            sheet.name = element.get(f"{_TABLE}name", "")
            if element.get(f"{_TABLE}style-name") not in styles.hidden:
                sheets.append(sheet.sheet())
            sheet, row, column = SparseSheet(""), 0, 0
        elif element.tag == f"{_STYLE}style":
            _note_style(element, styles)
    return sheets


def _note_style(style: Element, styles: _Styles) -> None:
    name = style.get(f"{_STYLE}name", "")
    if any(each.get(f"{_TABLE}display") == "false" for each in style):
        styles.hidden.add(name)
    if any(each.get(f"{_STYLE}text-line-through-style", "none") != "none" for each in style):
        styles.struck.add(name)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _read_row(sheet: SparseSheet, row: int, element: Element, styles: _Styles) -> int:
    """Returns the number of rows that the element stands for."""
    down, column = _count(element, "rows-repeated"), 0
    if _is_hidden(element):
        sheet.hide(row, down)
    row_style = element.get(f"{_TABLE}default-cell-style-name")
    for cell in element:
        across = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell":
            is_struck = cell.get(f"{_TABLE}style-name", row_style) in styles.struck
            sheet.put(row, column, _cell(cell)._replace(is_struck=is_struck), down, across)
            sheet.merge(row, column, _count(cell, "rows-spanned"), _count(cell, "columns-spanned"))
        column += across
    return down


def _cell(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = "\n".join(map(_text, cell.iterfind(f"{_TEXT}p")))
    value = cell.get(f"{_OFFICE}value")
    if cell.get(f"{_TABLE}formula"):
        if ERROR_VALUE.fullmatch(shown) or "error" in cell.attrib.values():
            return Cell(shown or "#VALUE!", Held.ERROR)
        if not len(cell) and not float(value or 0) and (kind != "string" or value):
            return UNCALCULATED
    if kind == "date":
        return date_cell(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "time":
        return duration_cell(pd.Timedelta(cell.attrib[f"{_OFFICE}time-value"]))
    if kind == "boolean":
        return Cell(cell.attrib[f"{_OFFICE}boolean-value"].capitalize())
    if kind == "string" or value is None:
        return Cell(cell.get(f"{_OFFICE}string-value") or shown)
    return number_cell(float(value), format_of(_code(kind, shown)))


def _code(kind: str | None, shown: str) -> str:
    """A number format that would show a value like this."""
    if re.fullmatch(r"0\d+", shown):
        return "0" * len(shown)
    after = re.sub(r'^[-\d.,\s]*|"', "", shown)
    return {"percentage": "0%", "currency": "$0"}.get(kind or "", f'0"{after}"')


def _text(element: Element) -> str:
    spaces = min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    gaps = {f"{_TEXT}s": " " * spaces, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return gaps.get(element.tag, "") + (element.text or "") + inner
