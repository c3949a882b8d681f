"""Tells a workbook's format by its content, and gives the sheets that a person can see."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from mbptm.base.problems import InputError, refusal
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.workbooks.archive import unpacked
from mbptm.files.sheets.workbooks.html import html_sheet
from mbptm.files.sheets.workbooks.ods import ods_sheets
from mbptm.files.sheets.workbooks.xls import xls_sheets
from mbptm.files.sheets.workbooks.xlsx import xlsx_sheets
from mbptm.files.sheets.workbooks.xml2003 import NAMESPACE, xml2003_sheets

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = r"(?i)\s*<(\?xml|!|html|head|body|meta|style|div|table|(\w+:)?workbook)"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def workbook_sheets(data: bytes) -> list[Sheet]:
    with _refusing_damage(locked="EncryptedPackage".encode("utf-16-le") in data):
        if data.startswith(_OLE):
            return xls_sheets(data)
        parts = unpacked(data)
        return ods_sheets(parts["content.xml"]) if "content.xml" in parts else xlsx_sheets(parts)


def markup_sheets(text: str) -> list[Sheet] | None:
    """None if the text is neither HTML nor XML."""
    if not re.match(_MARKUP, text):
        return None
    with _refusing_damage(locked=False):
        if NAMESPACE in text and re.search(r"<(\w+:)?Workbook\b", text):
            return xml2003_sheets(text)
        if re.search(r"(?i)<t[dh]\b", text):
            return [html_sheet(text)]
    raise refusal("not_a_list")


@contextmanager
def _refusing_damage(*, locked: bool) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Each parser has many ways of its own to say "damaged", and calamine's panic is no Exception.
    except BaseException as error:
        raise refusal("password" if locked or "encrypted" in str(error) else "damaged") from error
