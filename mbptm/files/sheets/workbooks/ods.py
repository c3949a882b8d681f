"""ods. It stores how each value was shown, which calamine drops along with errors."""

import io
import re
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


def ods_sheets(xml: bytes) -> list[Sheet]:
    sheets, unseen = list[Sheet](), set[str | None]()
    sheet, row = SparseSheet(""), 0
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{_TABLE}table-row":
            row += _read_row(sheet, row, element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheet.name = element.get(f"{_TABLE}name", "")
            if element.get(f"{_TABLE}style-name") not in unseen:
                sheets.append(sheet.sheet())
            sheet, row = SparseSheet(""), 0
        elif element.tag == f"{_STYLE}style" and any(
            each.get(f"{_TABLE}display") == "false" for each in element
        ):
            unseen.add(element.get(f"{_STYLE}name"))
    return sheets


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _read_row(sheet: SparseSheet, row: int, element: Element) -> int:
    """Gives the number of rows that the element stands for."""
    down, column = _count(element, "rows-repeated"), 0
    if element.get(f"{_TABLE}visibility", "visible") != "visible":
        sheet.hide(row, down)
    for cell in element:
        across = _count(cell, "columns-repeated")
        if cell.tag == f"{_TABLE}table-cell":
            sheet.put(row, column, _cell(cell), down, across)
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
