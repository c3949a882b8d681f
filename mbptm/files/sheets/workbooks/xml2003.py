"""Reads Excel 2003's XML, which ERPs often name .xls."""

from datetime import datetime
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from mbptm.files.sheets.sheet import Held, Sheet
from mbptm.files.sheets.workbooks.cells import (
    ISO_LENGTH,
    UNCALCULATED,
    Cell,
    date_cell,
    duration_cell,
    format_of,
    number_cell,
)
from mbptm.files.sheets.workbooks.sparse import SparseSheet
from mbptm.files.sheets.workbooks.styles import ColumnStyles, inherited

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
"""The XML namespace by which such a file is known."""

_NAMED_FORMATS = {
    "Percent": "0%",
    **dict.fromkeys(["Currency", "Euro Currency"], "$0"),
    **dict.fromkeys(["Standard", "Fixed", "Scientific", "General Number"], "General"),
    **dict.fromkeys(["Short Time", "Medium Time", "Long Time"], "h:mm"),
    **dict.fromkeys(["Short Date", "Medium Date", "Long Date", "General Date"], "d"),
}
"""A code of the same meaning for each format that the file gives by name."""
_DAY_OF_TIMES = datetime(1899, 12, 31)
"""A length of time is stored as the moment that long after the start of this day."""
_FIRST_YEAR_OF_DATES = "1901"


class _Styles(NamedTuple):
    """What each style states itself, by its ID."""

    codes: dict[str, str]
    """The code of its number format."""
    strikes: dict[str, str]
    """Whether it strikes through, as 1 or 0."""
    parents: dict[str, str]


def xml2003_sheets(text: str) -> list[Sheet]:
    """Returns the visible sheets of a workbook in Excel 2003's XML."""
    workbook = fromstring(text.strip())
    styles = _read_styles(workbook)
    return [
        _sheet(source, styles)
        for source in workbook.iterfind("{*}Worksheet")
        if "Hidden" not in source.findtext("{*}WorksheetOptions/{*}Visible", "")
    ]


def _read_styles(workbook: Element) -> _Styles:
    styles = _Styles(codes={}, strikes={}, parents={})
    for style in workbook.iterfind("{*}Styles/{*}Style"):
        style_id = _attribute(style, "ID")
        for number_format in style.iterfind("{*}NumberFormat"):
            code = _attribute(number_format, "Format")
            styles.codes[style_id] = _NAMED_FORMATS.get(code, code)
        for font in style.iterfind("{*}Font"):
            styles.strikes[style_id] = _attribute(font, "StrikeThrough")
        if parent := _attribute(style, "Parent"):
            styles.parents[style_id] = parent
    return styles


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{{{NAMESPACE}}}{name}") or element.get(name, "")


def _position(element: Element, next_free: int) -> int:
    """Returns an element's row or column from 0. It states one, from 1, only after a gap."""
    index = _attribute(element, "Index")
    return int(index) - 1 if index else next_free


def _extent(element: Element, name: str) -> int:
    """Returns how many rows or columns an element covers. It states those beyond its first."""
    return int(_attribute(element, name) or 0) + 1


def _sheet(source: Element, styles: _Styles) -> Sheet:
    sheet = SparseSheet(_attribute(source, "Name"))
    columns = _read_columns(sheet, source)
    row = 0
    for element in source.iterfind("{*}Table/{*}Row"):
        row = _position(element, row)
        _put_row(sheet, row, element, styles, columns)
        row += _extent(element, "Span")
    return sheet.finished()


def _put_row(
    sheet: SparseSheet, row: int, element: Element, styles: _Styles, columns: ColumnStyles
) -> None:
    if _attribute(element, "Hidden") == "1":
        sheet.hide_row(row)
    row_style = _attribute(element, "StyleID")
    column = 0
    for cell in element.iterfind("{*}Cell"):
        column = _position(cell, column)
        down = _extent(cell, "MergeDown")
        across = _extent(cell, "MergeAcross")
        style = _attribute(cell, "StyleID") or row_style or columns.at(column)
        is_struck = inherited(style, styles.strikes, styles.parents) == "1"
        content = _cell(cell, inherited(style, styles.codes, styles.parents) or "General")
        sheet.put(row, column, content._replace(is_struck=is_struck))
        sheet.merge(row, column, down, across)
        column += across


def _read_columns(sheet: SparseSheet, source: Element) -> ColumnStyles:
    """Hides the sheet's hidden columns, and returns the styles of all."""
    columns = ColumnStyles()
    column = 0
    for element in source.iterfind("{*}Table/{*}Column"):
        column = _position(element, column)
        across = _extent(element, "Span")
        if _attribute(element, "Hidden") == "1":
            sheet.hide_column(column, across)
        columns.add(column, across, _attribute(element, "StyleID"))
        column += across
    return columns


def _cell(cell: Element, code: str) -> Cell:
    data = cell.find("{*}Data")
    kind = "" if data is None else _attribute(data, "Type")
    text = "" if data is None else "".join(data.itertext())
    if not text.strip():
        lacks_result = _attribute(cell, "Formula") and kind != "String"
        return UNCALCULATED if lacks_result else Cell("")
    try:
        if kind == "Number":
            return number_cell(float(text), format_of(code))
        if kind == "DateTime":
            return _date_or_duration_cell(text, code)
    except ValueError:
        pass  # Some programs call every cell of a column a number, even 1.234,5.
    return Cell(text, Held.ERROR if kind == "Error" else Held.TEXT)


def _date_or_duration_cell(iso: str, code: str) -> Cell:
    length = datetime.fromisoformat(iso[:ISO_LENGTH]) - _DAY_OF_TIMES
    looks_like_time = length.days == 0 or format_of(code).held == Held.DURATION
    if looks_like_time and iso < _FIRST_YEAR_OF_DATES:
        return duration_cell(length)
    return date_cell(iso, hides_day=format_of(code).hides_day)
