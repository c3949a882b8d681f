"""xlsx, ods and xls workbooks to sheets of cells."""

import io
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mbptm.base.problems import InputError, refusal
from mbptm.files.sheets.archive import checked_archive
from mbptm.files.sheets.sheet import Held, Sheet, refuse_oversize
from mbptm.files.sheets.text import text_array

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HELD = {int: Held.NUMBER, float: Held.NUMBER, date: Held.DATE, datetime: Held.DATE}
_HELD |= {time: Held.DURATION, timedelta: Held.DURATION}


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(data: bytes) -> list[Sheet]:
    """The sheets that a person who opens the workbook can see."""
    try:
        return _zipped(data) if data.startswith(_ZIP) else _xls(data)
    except InputError:
        raise
    except Exception as error:  # Each parser has many ways of its own to say "damaged".
        locked = "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data
        raise refusal("password" if locked else "damaged") from error


def _zipped(data: bytes) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(checked_archive(data))
    return [
        _sheet(each.name, book.get_sheet_by_name(each.name).to_python(skip_empty_area=False))
        for each in book.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet and each.visible == SheetVisibleEnum.Visible
    ]


def _xls(data: bytes) -> list[Sheet]:
    """Read with xlrd, because calamine would give an error value as an empty cell."""
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return [
        _sheet(sheet.name, [list(map(value, row)) for row in sheet.get_rows()])
        for sheet in book.sheets()
        if not sheet.visibility
    ]


def _sheet(name: str, rows: list[list[Any]]) -> Sheet:
    shape = len(rows), len(rows[0]) if rows else 0
    refuse_oversize(*shape)
    values = [value for row in rows for value in row]
    held = np.array([_HELD.get(type(value), Held.TEXT) for value in values], dtype=np.uint8)
    at = np.arange(len(values)).reshape(shape)
    return Sheet.of(name, text_array(list(_as_text(values))), at, held)


def _as_text(values: list[Any]) -> Iterable[str]:
    for value in values:
        if isinstance(value, datetime) and value.time() == time():
            value = value.date()
        yield repr(value).removesuffix(".0") if type(value) is float else str(value)
