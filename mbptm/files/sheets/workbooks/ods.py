"""Reads ods files. They store how each value was shown, which calamine drops along with errors."""

import io
import re
from xml.etree.ElementTree import Element, iterparse

from mbptm.base.problems import ERROR_VALUE
from mbptm.files.sheets.sheet import Held, Sheet
from mbptm.files.sheets.workbooks.cells import (
    UNCALCULATED,
    Cell,
    Format,
    date_cell,
    format_of,
    number_cell,
)
from mbptm.files.sheets.workbooks.ods_styles import STYLE_TAGS, TABLE, CellStyle, Styles
from mbptm.files.sheets.workbooks.sparse import SparseSheet
from mbptm.files.sheets.workbooks.styles import ColumnStyles

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_MOST_SPACES = 100
_DURATION = re.compile(
    r"(?P<minus>-)?P(?:0+Y)?(?:0+M)?(?:(?P<days>\d+)D)?"
    r"(?:T(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>\d+(?:\.\d*)?)S)?)?"
)
"""Matches a length of time as ISO 8601 writes it, like PT168H30M00S."""
_DAYS_IN = {"days": 1, "hours": 1 / 24, "minutes": 1 / (24 * 60), "seconds": 1 / (24 * 60 * 60)}


def ods_sheets(content: bytes, named_styles: bytes | None) -> list[Sheet]:
    """Returns the visible sheets of an ods file, from its content.xml and any styles.xml."""
    styles = Styles()
    if named_styles:
        for _, element in iterparse(io.BytesIO(named_styles)):
            styles.note(element)
    sheets = []
    sheet = SparseSheet("")
    columns = ColumnStyles()
    row = column = 0
    # An element comes when it ends, so a table comes after its columns and rows.
    for _, element in iterparse(io.BytesIO(content)):
        if element.tag == f"{TABLE}table-row":
            _put_row(sheet, row, element, styles, columns)
            row += _count(element, "rows-repeated")
            element.clear()
        elif element.tag == f"{TABLE}table-column":
            across = _count(element, "columns-repeated")
            if _is_hidden(element):
                sheet.hide_column(column, across)
            columns.add(column, across, _default_style(element))
            column += across
        elif element.tag == f"{TABLE}table":
            sheet.name = element.get(f"{TABLE}name", "")
            if element.get(f"{TABLE}style-name") not in styles.hidden_sheets:
                sheets.append(sheet.finished())
            sheet = SparseSheet("")
            columns = ColumnStyles()
            row = column = 0
        elif element.tag in STYLE_TAGS:
            styles.note(element)
    return sheets


def _default_style(row_or_column: Element) -> str:
    return row_or_column.get(f"{TABLE}default-cell-style-name", "")


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"


def _put_row(
    sheet: SparseSheet, row: int, element: Element, styles: Styles, columns: ColumnStyles
) -> None:
    """Puts the cells of a row's element into all the equal rows that it stands for."""
    down = _count(element, "rows-repeated")
    if _is_hidden(element):
        sheet.hide_row(row, down)
    row_style = _default_style(element)
    column = 0
    for cell in element:
        across = _count(cell, "columns-repeated")
        if cell.tag == f"{TABLE}table-cell":
            stated_style = cell.get(f"{TABLE}style-name", row_style)
            # One element stands for equal cells side by side, whatever their columns' styles.
            for stretch in columns.stretches(column, across):
                style = styles.of_cell(stated_style or columns.at(stretch.start))
                content = _cell(cell, style)._replace(is_struck=style.is_struck)
                sheet.put(row, stretch.start, content, down, len(stretch))
            sheet.merge(row, column, _count(cell, "rows-spanned"), _count(cell, "columns-spanned"))
        column += across


def _cell(cell: Element, style: CellStyle) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    value = cell.get(f"{_OFFICE}value")
    shown = "\n".join(_text(paragraph) for paragraph in cell.iterfind(f"{_TEXT}p"))
    if cell.get(f"{TABLE}formula"):
        if ERROR_VALUE.fullmatch(shown) or "error" in cell.attrib.values():
            return Cell(shown or "#VALUE!", Held.ERROR)
        shows_nothing = len(cell) == 0
        gives_empty_text = kind == "string" and not value
        if shows_nothing and not gives_empty_text and float(value or 0) == 0:
            return UNCALCULATED
    if kind == "date":
        return date_cell(cell.attrib[f"{_OFFICE}date-value"], hides_day=style.hides_day)
    if kind == "time":
        return _duration_cell(cell.attrib[f"{_OFFICE}time-value"], shown)
    if kind == "boolean":
        return Cell(cell.attrib[f"{_OFFICE}boolean-value"].capitalize())
    if kind == "string" or value is None:
        return Cell(cell.get(f"{_OFFICE}string-value") or shown)
    return number_cell(float(value), format_of(_format_code(kind, shown)))


def _duration_cell(iso: str, shown: str) -> Cell:
    """Returns the cell for a length of time. One that cannot be read is the text that it shows."""
    parts = _DURATION.fullmatch(iso)
    if not parts:
        return Cell(shown or iso)
    days = sum(float(parts[unit] or 0) * length for unit, length in _DAYS_IN.items())
    return number_cell(-days if parts["minus"] else days, Format(Held.DURATION))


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
