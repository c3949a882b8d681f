"""xlsx, through calamine.

calamine knows no number formats, gives errors and uncalculated formulas as empty cells, and panics
on a date out of range. So it gets a copy without styles, in which each such cell is marked text.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from html import escape
from typing import Any
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_cell_to_rowcol

from mbptm.files.sheets.sheet import MAX_COLUMNS, Held, Merge, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array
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
_TAG = rb"<(?:\w+:)?"
_FILLED_CELL = re.compile(_TAG + rb'c (?:[^>]* )?r="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_CELL = re.compile(rb"<((?:\w+:)?)c(\s[^>]*+|)(?<!/)>(.*?)</\1c>", re.DOTALL)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_FORMULA = re.compile(_TAG + rb"f[\s/>]")
_HAS_VALUE = re.compile(_TAG + rb"v[\s/>]")
_VALUE = re.compile(_TAG + rb"v(?:\s[^>]*)?>([^<]*)<")
_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)\s*" + _TAG + rb"v>(?!(?:0|0\.0|)<)")
_ROW = re.compile(_TAG + rb"row(\s[^>]*|)>")
_COLUMN = re.compile(_TAG + rb"col(\s[^>]*)>")
_YES = ("1", "true")


def xlsx_sheets(parts: dict[str, bytes]) -> list[Sheet]:
    book, paths = _xml(parts["xl/workbook.xml"]), _sheet_paths(parts)
    styles = _xml(parts.get("xl/styles.xml", b"<none/>"))
    formats, struck_styles = _formats(styles), _struck_styles(styles)
    from_1904 = any(each.get("date1904") in _YES for each in book.iterfind("{*}workbookPr"))
    # A program that cannot calculate writes 0, and leaves the work to whoever opens the file.
    left_undone = all(each.get("fullCalcOnLoad") in _YES for each in book.iterfind("{*}calcPr"))
    placeholders = left_undone and not any(_RESULT.search(parts[path]) for path in paths.values())
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for path, xml in parts.items():
            if path in paths.values():
                _refuse_if_oversize(xml)
                xml = _marked(xml, formats, from_1904, placeholders)
            if path != "xl/styles.xml":
                archive.writestr(path, xml)
    opened = CalamineWorkbook.from_filelike(io.BytesIO(copy.getvalue()))
    return [
        _sheet(opened.get_sheet_by_name(each.name), parts[paths[each.name]], struck_styles)
        for each in opened.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible
    ]


def _xml(part: bytes) -> ElementTree.Element:
    return ElementTree.fromstring(part.strip())


def _sheet_paths(parts: dict[str, bytes]) -> dict[str, str]:
    links = _xml(parts["xl/_rels/workbook.xml.rels"])
    targets = {each.get("Id"): each.get("Target", "").removeprefix("/") for each in links}
    return {
        sheet.get("name", ""): path
        for sheet in _xml(parts["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet")
        for name, link in sheet.items()
        if name.endswith("}id") and (path := f"xl/{targets[link].removeprefix('xl/')}") in parts
    }


def _formats(root: ElementTree.Element) -> dict[bytes, Format]:
    """By the number of the style, where the format has a meaning."""
    own = root.iterfind("{*}numFmts/{*}numFmt")
    codes = BUILT_IN_FORMATS | {
        int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in own
    }
    used = (int(each.get("numFmtId", 0)) for each in root.iterfind("{*}cellXfs/{*}xf"))
    formats = (format_of(codes.get(number, "General")) for number in used)
    return {b"%d" % style: each for style, each in enumerate(formats) if each != Format()}


def _struck_styles(root: ElementTree.Element) -> set[bytes]:
    """Returns the numbers of the styles whose font is struck through."""
    struck_fonts = {
        number
        for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(each.get("val", "1") in _YES for each in font.iterfind("{*}strike"))
    }
    fonts = (int(each.get("fontId", 0)) for each in root.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % style for style, font in enumerate(fonts) if font in struck_fonts}


def _refuse_if_oversize(xml: bytes) -> None:
    """calamine allocates a sheet's whole rectangle, however few cells it holds."""
    letters, last_row = set(), b"0"
    for cell in _FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        last_row = cell[2]
    columns = (xl_cell_to_rowcol(f"{name.decode()}1")[1] + 1 for name in letters)
    refuse_oversize(int(last_row), max(columns, default=0))


def _marked(xml: bytes, formats: dict[bytes, Format], from_1904: bool, placeholders: bool) -> bytes:
    def meaning(stated: dict[bytes, bytes], inside: bytes) -> Cell | None:
        kind, value = stated.get(b"t", b"n"), _VALUE.search(inside)
        text = value[1].decode() if value else ""
        gives_text = kind == b"inlineStr" or (kind == b"str" and _HAS_VALUE.search(inside))
        if _FORMULA.search(inside) and (placeholders or not (text or gives_text)):
            return UNCALCULATED
        if kind == b"e":
            return Cell(text, Held.ERROR)
        if kind == b"d":
            return date_cell(text)
        shown_as = formats.get(stated.get(b"s", b"0"))
        return (
            number_cell(float(text), shown_as, from_1904)
            if shown_as and kind == b"n" and text
            else None
        )

    def mark(found: re.Match[bytes]) -> bytes:
        stated = dict(_ATTRIBUTE.findall(found[2]))
        if not (cell := meaning(stated, found[3])):
            return found[0]
        tag, place = found[1].decode(), f' r="{stated[b"r"].decode()}"' if b"r" in stated else ""
        text = f"{_MARK}{cell.held:d}{escape(cell.text)}"
        return f'<{tag}c{place} t="str"><{tag}v>{text}</{tag}v></{tag}c>'.encode()

    plain = not formats and not _FORMULA.search(xml) and not re.search(rb' t="[ed]"', xml)
    return xml if plain else _CELL.sub(mark, xml)


def _sheet(source: CalamineSheet, xml: bytes, struck_styles: set[bytes]) -> Sheet:
    rows = source.to_python(skip_empty_area=False)
    shape = len(rows), len(rows[0]) if rows else 0
    refuse_oversize(*shape)
    text, held = list[str](), bytearray()
    for cell in (_cell(value) for row in rows for value in row):
        text.append(cell[0])
        held.append(cell[1])
    merges = [
        Merge(top, bottom + 1, left, right + 1)
        for (top, left), (bottom, right) in source.merged_cell_ranges or ()
    ]
    at = np.arange(len(text)).reshape(shape)
    hidden = list(_hidden_rows(xml)) if b' hidden="1' in xml or b' hidden="t' in xml else []
    return Sheet.of(
        source.name,
        text_array(text),
        at,
        np.array(held),
        hidden=hidden,
        hidden_columns=list(_hidden_columns(xml)),
        struck=list(_cells_in_styles(xml, struck_styles)) if struck_styles else [],
        merges=merges,
    )


def _cell(value: Any) -> tuple[str, int]:
    if type(value) in (float, int):
        return repr(value).removesuffix(".0"), Held.NUMBER
    text = str(value)
    return (text[2:], int(text[1])) if text.startswith(_MARK) else (text, Held.TEXT)


def _hidden_rows(xml: bytes) -> Iterator[int]:
    number = 0
    for row in _ROW.finditer(xml):
        stated = dict(_ATTRIBUTE.findall(row[1]))
        number = int(stated.get(b"r", number + 1))
        if stated.get(b"hidden", b"").decode() in _YES:
            yield number - 1


def _hidden_columns(xml: bytes) -> Iterator[int]:
    above_the_cells = xml[: xml.find(b"sheetData")]
    for columns in _COLUMN.finditer(above_the_cells):
        stated = dict(_ATTRIBUTE.findall(columns[1]))
        if stated.get(b"hidden", b"").decode() in _YES or stated.get(b"width") == b"0":
            yield from range(int(stated[b"min"]) - 1, min(int(stated[b"max"]), MAX_COLUMNS))


def _cells_in_styles(xml: bytes, styles: set[bytes]) -> Iterator[tuple[int, int]]:
    for cell in _CELL.finditer(xml):
        stated = dict(_ATTRIBUTE.findall(cell[2]))
        if stated.get(b"s") in styles and b"r" in stated:
            yield xl_cell_to_rowcol(stated[b"r"].decode())
