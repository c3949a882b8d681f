"""Excel 2003's XML, which ERPs often name .xls."""

from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, fromstring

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

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_NAMED_FORMATS = {"Percent": "0%", "Currency": "$0", "Euro Currency": "$0"}
_NAMED_FORMATS |= dict.fromkeys(["Standard", "Fixed", "Scientific", "General Number"], "General")
_NAMED_FORMATS |= {f"{size} Time": "h:mm" for size in ("Short", "Medium", "Long")}
_NAMED_FORMATS |= {f"{size} Date": "d" for size in ("Short", "Medium", "Long", "General")}
_DAY_OF_TIMES = datetime(1899, 12, 31)


def xml2003_sheets(text: str) -> list[Sheet]:
    root = fromstring(text.strip())
    codes = {
        _get(style, "ID"): _get(each, "Format")
        for style in root.iterfind("{*}Styles/{*}Style")
        for each in style.iterfind("{*}NumberFormat")
    }
    struck_styles = {
        _get(style, "ID")
        for style in root.iterfind("{*}Styles/{*}Style")
        if any(_get(font, "StrikeThrough") == "1" for font in style.iterfind("{*}Font"))
    }
    return [
        _sheet(sheet, codes, struck_styles)
        for sheet in root.iterfind("{*}Worksheet")
        if "Hidden" not in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    ]


def _get(element: Element, name: str) -> str:
    return element.get(f"{{{NAMESPACE}}}{name}") or element.get(name, "")


def _sheet(source: Element, codes: dict[str, str], struck_styles: set[str]) -> Sheet:
    sheet, row = SparseSheet(_get(source, "Name")), 0
    for line in source.iterfind("{*}Table/{*}Row"):
        row, column = int(_get(line, "Index") or row + 1) - 1, 0
        if _get(line, "Hidden") == "1":
            sheet.hide(row)
        for cell in line.iterfind("{*}Cell"):
            column = int(_get(cell, "Index") or column + 1) - 1
            down, across = (int(_get(cell, f"Merge{way}") or 0) + 1 for way in ("Down", "Across"))
            code = codes.get(_get(cell, "StyleID"), "General")
            is_struck = (_get(cell, "StyleID") or _get(line, "StyleID")) in struck_styles
            content = _cell(cell, _NAMED_FORMATS.get(code, code))
            sheet.put(row, column, content._replace(is_struck=is_struck))
            sheet.merge(row, column, down, across)
            column += across
        row += int(_get(line, "Span") or 0) + 1
    _hide_columns(sheet, source)
    return sheet.sheet()


def _hide_columns(sheet: SparseSheet, source: Element) -> None:
    column = 0
    for each in source.iterfind("{*}Table/{*}Column"):
        column = int(_get(each, "Index") or column + 1) - 1
        across = int(_get(each, "Span") or 0) + 1
        if _get(each, "Hidden") == "1":
            sheet.hide_column(column, across)
        column += across


def _cell(cell: Element, code: str) -> Cell:
    data = cell.find("{*}Data")
    kind, text = ("", "") if data is None else (_get(data, "Type"), "".join(data.itertext()))
    if not text.strip():
        return UNCALCULATED if _get(cell, "Formula") and kind != "String" else Cell("")
    try:
        if kind == "Number":
            return number_cell(float(text), format_of(code))
        if kind == "DateTime":
            since: timedelta = datetime.fromisoformat(text[:19]) - _DAY_OF_TIMES
            is_time = not since.days or format_of(code).held == Held.DURATION
            return duration_cell(since) if is_time and text < "1901" else date_cell(text)
    except ValueError:
        pass  # Some programs call every cell of a column a number, even 1.234,5.
    return Cell(text, Held.ERROR if kind == "Error" else Held.TEXT)
