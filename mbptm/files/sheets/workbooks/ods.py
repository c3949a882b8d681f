"""Reads ods files. They store how each value was shown, which calamine drops along with errors."""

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

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_MOST_SPACES = 100


class _Styles(NamedTuple):
    """The names of the styles that hide a sheet, and of those that strike a cell through."""

    hidden: set[str]
    struck: set[str]


def ods_sheets(xml: bytes) -> list[Sheet]:
    """Returns the visible sheets in an ods file's content.xml."""
    sheets = []
    styles = _Styles(hidden=set(), struck=set())
    sheet = SparseSheet("")
    row = column = 0
    # An element comes when it ends, so a table comes after its columns and rows.
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            down = _count(element, "rows-repeated")
            _put_row(sheet, row, down, element, styles)
            row += down
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            across = _count(element, "columns-repeated")
            if _is_hidden(element):
                sheet.hide_column(column, across)
            column += across
        elif element.tag == f"{_TABLE}table":
            sheet.name = element.get(f"{_TABLE}name", "")
            if element.get(f"{_TABLE}style-name") not in styles.hidden:
                sheets.append(sheet.finished())
            sheet = SparseSheet("")
            row = column = 0
        elif element.tag == f"{_STYLE}style":
            _note_style(element, styles)
    return sheets


def _note_style(style: Element, styles: _Styles) -> None:
    name = style.get(f"{_STYLE}name", "")
    for properties in style:
        if properties.get(f"{_TABLE}display") == "false":
            styles.hidden.add(name)
        if properties.get(f"{_STYLE}text-line-through-style", "none") != "none":
            styles.struck.add(name)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _put_row(sheet: SparseSheet, row: int, down: int, element: Element, styles: _Styles) -> None:
    """Puts the cells of a row's element into the `down` equal rows that it stands for."""
    if _is_hidden(element):
        sheet.hide_row(row, down)
    row_style = element.get(f"{_TABLE}default-cell-style-name")
    column = 0
    for cell in element:
        across = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell":
            is_struck = cell.get(f"{_TABLE}style-name", row_style) in styles.struck
            sheet.put(row, column, _cell(cell)._replace(is_struck=is_struck), down, across)
            sheet.merge(row, column, _count(cell, "rows-spanned"), _count(cell, "columns-spanned"))
        column += across


def _cell(cell: Element) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    value = cell.get(f"{_OFFICE}value")
    shown = "\n".join(_text(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p"))
    if cell.get(f"{_TABLE}formula"):
        if ERROR_VALUE.fullmatch(shown) or "error" in cell.attrib.values():
            return Cell(shown or "#VALUE!", Held.ERROR)
        shows_nothing = len(cell) == 0
        gives_empty_text = kind == "string" and not value
        if shows_nothing and not gives_empty_text and float(value or 0) == 0:
            return UNCALCULATED
    if kind == "date":
        return date_cell(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "time":
        return duration_cell(pd.Timedelta(cell.attrib[f"{_OFFICE}time-value"]))
    if kind == "boolean":
        return Cell(cell.attrib[f"{_OFFICE}boolean-value"].capitalize())
    if kind == "string" or value is None:
        return Cell(cell.get(f"{_OFFICE}string-value") or shown)
    return number_cell(float(value), format_of(_format_code(kind, shown)))


def _format_code(kind: str | None, shown: str) -> str:
    """Returns the code of a number format that would show a value like this."""
    if re.fullmatch(r"0\d+", shown):
        return "0" * len(shown)
    if kind == "percentage":
        return "0%"
    if kind == "currency":
        return "$0"
    after_number = re.sub(r'^[-\d.,\s]*|"', "", shown)
    return f'0"{after_number}"'


def _text(element: Element) -> str:
    """Returns all text within an element. Spaces, tabs and new lines are elements of their own."""
    space_count = min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    gaps = {f"{_TEXT}s": " " * space_count, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return gaps.get(element.tag, "") + (element.text or "") + inner
