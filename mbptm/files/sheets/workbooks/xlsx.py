"""Reads xlsx files through calamine.

calamine knows no number formats, gives errors and uncalculated formulas as empty cells, and panics
on a date out of range. So it gets a copy without styles, in which each such cell is marked text:
`_MARK`, then the digit of its `Held`, then its text.

The sheets' XML is searched with patterns, since parsing it would take far longer.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_cell_to_rowcol

from mbptm.files.sheets.sheet import MAX_COLUMNS, Held, Merge, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array
from mbptm.files.sheets.workbooks.archive import XLSX_WORKBOOK
from mbptm.files.sheets.workbooks.cells import (
    BUILT_IN_FORMATS,
    UNCALCULATED,
    Cell,
    Format,
    date_cell,
    format_of,
    number_cell,
)

_MARK = "\U000f0000"
"""A character for private use, with which no real cell starts."""
_STYLES = "xl/styles.xml"
_LINKS = "xl/_rels/workbook.xml.rels"
_YES = ("1", "true")

# A cell is <c r="B2" s="STYLE" t="TYPE"><f>FORMULA</f><v>VALUE</v></c>, and any tag may have a
# prefix. The types are n for a number, e for an error, d for a date, and str or inlineStr for text.
_TAG = rb"<(?:\w+:)?"
_FILLED_CELL = re.compile(_TAG + rb'c (?:[^>]* )?r="(?P<column>[A-Z]+)(?P<row>\d+)"[^>]*+(?<!/)>')
_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>\s[^>]*+|)(?<!/)>(?P<content>.*?)</(?P=prefix)c>",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_ERROR_OR_DATE = re.compile(rb' t="[ed]"')
_FORMULA = re.compile(_TAG + rb"f[\s/>]")
_HAS_VALUE = re.compile(_TAG + rb"v[\s/>]")
_VALUE = re.compile(_TAG + rb"v(?:\s[^>]*)?>(?P<text>[^<]*)<")
_FORMULA_END = rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)"
_REAL_RESULT = re.compile(_FORMULA_END + rb"\s*" + _TAG + rb"v>(?!(?:0|0\.0|)<)")
"""Matches a formula whose result is neither 0 nor empty."""
_ROW = re.compile(_TAG + rb"row(?P<attributes>\s[^>]*|)>")
_COLUMNS = re.compile(_TAG + rb"col(?P<attributes>\s[^>]*)>")


def xlsx_sheets(parts: dict[str, bytes]) -> list[Sheet]:
    """Returns the visible sheets of an xlsx file, from its parts by their paths."""
    workbook = _parse(parts[XLSX_WORKBOOK])
    styles = _parse(parts.get(_STYLES, b"<none/>"))
    paths = _sheet_paths(workbook, parts)
    sheet_parts = {name: parts[path] for name, path in paths.items()}
    marker = _Marker(
        formats=_formats(styles),
        from_1904=_counts_from_1904(workbook),
        has_placeholders=_has_placeholders(workbook, list(sheet_parts.values())),
    )
    struck_styles = _struck_styles(styles)

    book = CalamineWorkbook.from_filelike(_marked_copy(parts, set(paths.values()), marker))
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    sources = (book.get_sheet_by_name(name, load_merged_cells=True) for name in names)
    return [_sheet(source, sheet_parts[source.name], struck_styles) for source in sources]


def _parse(part: bytes) -> Element:
    return fromstring(part.strip())


def _sheet_paths(workbook: Element, parts: dict[str, bytes]) -> dict[str, str]:
    """Returns the path of each sheet's part, by the sheet's name."""
    targets = {link.get("Id"): link.get("Target", "") for link in _parse(parts[_LINKS])}
    paths = {}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        for attribute, link_id in sheet.items():
            if attribute.endswith("}id"):
                path = "xl/" + targets[link_id].removeprefix("/").removeprefix("xl/")
                if path in parts:
                    paths[sheet.get("name", "")] = path
    return paths


def _counts_from_1904(workbook: Element) -> bool:
    return any(setting.get("date1904") in _YES for setting in workbook.iterfind("{*}workbookPr"))


def _has_placeholders(workbook: Element, sheet_parts: list[bytes]) -> bool:
    """Says whether the results of all formulas only stand in for real ones.

    A program that cannot calculate writes 0, and leaves the work to whoever opens the file.
    """
    settings = workbook.iterfind("{*}calcPr")
    is_left_undone = all(setting.get("fullCalcOnLoad") in _YES for setting in settings)
    return is_left_undone and not any(_REAL_RESULT.search(xml) for xml in sheet_parts)


def _formats(styles: Element) -> dict[bytes, Format]:
    """Returns the formats that have a meaning, by the number of their style."""
    codes = BUILT_IN_FORMATS | {
        int(stated.attrib["numFmtId"]): stated.attrib["formatCode"]
        for stated in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = {
        number: format_of(codes.get(int(style.get("numFmtId", 0)), "General"))
        for number, style in _cell_styles(styles)
    }
    return {number: shown_as for number, shown_as in formats.items() if shown_as != Format()}


def _struck_styles(styles: Element) -> set[bytes]:
    """Returns the numbers of the styles whose font is struck through."""
    struck_fonts = {
        number
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in _YES for strike in font.iterfind("{*}strike"))
    }
    return {
        number
        for number, style in _cell_styles(styles)
        if int(style.get("fontId", 0)) in struck_fonts
    }


def _cell_styles(styles: Element) -> Iterator[tuple[bytes, Element]]:
    """Yields each style with its number, spelt as a cell's attribute has it."""
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        yield b"%d" % number, style


@dataclass(frozen=True)
class _Marker:
    """Rewrites the cells that calamine would misread as marked text."""

    formats: dict[bytes, Format]
    from_1904: bool
    has_placeholders: bool

    def marked(self, xml: bytes) -> bytes:
        """Returns a sheet's XML with those cells rewritten."""
        may_be_misread = self.formats or _FORMULA.search(xml) or _ERROR_OR_DATE.search(xml)
        return _CELL.sub(self._marked_cell, xml) if may_be_misread else xml

    def _marked_cell(self, element: re.Match[bytes]) -> bytes:
        attributes = _attributes(element)
        cell = self._meaning(attributes, element["content"])
        if cell is None:
            return element[0]
        prefix = element["prefix"].decode()
        place = f' r="{attributes[b"r"].decode()}"' if b"r" in attributes else ""
        text = f"{_MARK}{cell.held:d}{escape(cell.text)}"
        return f'<{prefix}c{place} t="str"><{prefix}v>{text}</{prefix}v></{prefix}c>'.encode()

    def _meaning(self, attributes: dict[bytes, bytes], content: bytes) -> Cell | None:
        """Returns what a cell really holds, or None if calamine reads it rightly."""
        kind = attributes.get(b"t", b"n")
        value = _VALUE.search(content)
        text = value["text"].decode() if value else ""
        if _FORMULA.search(content):
            gives_text = kind == b"inlineStr" or (kind == b"str" and _HAS_VALUE.search(content))
            if self.has_placeholders or not (text or gives_text):
                return UNCALCULATED
        if kind == b"e":
            return Cell(text, Held.ERROR)
        if kind == b"d":
            return date_cell(text)
        shown_as = self.formats.get(attributes.get(b"s", b"0"))
        if shown_as and kind == b"n" and text:
            return number_cell(float(text), shown_as, self.from_1904)
        return None


def _marked_copy(parts: dict[str, bytes], sheet_paths: set[str], marker: _Marker) -> io.BytesIO:
    """Returns the file that calamine gets."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for path, xml in parts.items():
            if path in sheet_paths:
                _refuse_oversize_xml(xml)
                xml = marker.marked(xml)
            if path != _STYLES:
                archive.writestr(path, xml)
    copy.seek(0)
    return copy


def _refuse_oversize_xml(xml: bytes) -> None:
    """Refuses a sheet that reaches too far.

    calamine allocates a sheet's whole rectangle, however few cells it holds.
    """
    columns = set()
    last_row = b"0"
    for cell in _FILLED_CELL.finditer(xml):
        column, last_row = cell.groups()
        columns.add(column)
    width = max((_column_number(letters) for letters in columns), default=0)
    refuse_oversize(int(last_row), width)


def _column_number(letters: bytes) -> int:
    """Returns 1 for A, and 27 for AA."""
    _, column = xl_cell_to_rowcol(f"{letters.decode()}1")
    return column + 1


def _sheet(source: CalamineSheet, xml: bytes, struck_styles: set[bytes]) -> Sheet:
    rows = source.to_python(skip_empty_area=False)
    height = len(rows)
    width = len(rows[0]) if rows else 0
    refuse_oversize(height, width)
    texts = []
    held = bytearray()
    for row in rows:
        for value in row:
            text, kind = _unmarked(value)
            texts.append(text)
            held.append(kind)
    merges = [
        Merge(top, bottom + 1, left, right + 1)
        for (top, left), (bottom, right) in source.merged_cell_ranges or ()
    ]
    return Sheet.of(
        source.name,
        text_array(texts),
        np.arange(len(texts)).reshape(height, width),
        np.array(held),
        hidden=list(_hidden_rows(xml)),
        hidden_columns=list(_hidden_columns(xml)),
        struck=list(_cells_in_styles(xml, struck_styles)) if struck_styles else [],
        merges=merges,
    )


def _unmarked(value: Any) -> tuple[str, int]:
    """Returns the text and the `Held` of a value from calamine."""
    if type(value) in (float, int):
        return repr(value).removesuffix(".0"), Held.NUMBER
    text = str(value)
    if not text.startswith(_MARK):
        return text, Held.TEXT
    held_digit = text[1]
    return text[2:], int(held_digit)


def _attributes(element: re.Match[bytes]) -> dict[bytes, bytes]:
    return dict(_ATTRIBUTE.findall(element["attributes"]))


def _is_hidden(attributes: dict[bytes, bytes]) -> bool:
    return attributes.get(b"hidden", b"").decode() in _YES


def _hidden_rows(xml: bytes) -> Iterator[int]:
    # Most sheets hide nothing, and this is far quicker than a look at each row.
    if b' hidden="1' not in xml and b' hidden="t' not in xml:
        return
    number = 0
    for row in _ROW.finditer(xml):
        attributes = _attributes(row)
        number = int(attributes.get(b"r", number + 1))
        if _is_hidden(attributes):
            yield number - 1


def _hidden_columns(xml: bytes) -> Iterator[int]:
    above_the_cells = xml[: xml.find(b"sheetData")]
    for columns in _COLUMNS.finditer(above_the_cells):
        attributes = _attributes(columns)
        if _is_hidden(attributes) or attributes.get(b"width") == b"0":
            first = int(attributes[b"min"])
            last = min(int(attributes[b"max"]), MAX_COLUMNS)
            yield from range(first - 1, last)


def _cells_in_styles(xml: bytes, styles: set[bytes]) -> Iterator[tuple[int, int]]:
    """Yields the row and the column of each cell that has one of the styles."""
    for cell in _CELL.finditer(xml):
        attributes = _attributes(cell)
        if attributes.get(b"s") in styles and b"r" in attributes:
            yield xl_cell_to_rowcol(attributes[b"r"].decode())
