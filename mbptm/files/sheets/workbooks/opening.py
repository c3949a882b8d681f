"""Tells a workbook's format by its content, and gives the sheets that a person can see."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from mbptm.base.problems import InputError, refusal
from mbptm.files.sheets.sheet import Sheet
from mbptm.files.sheets.workbooks.archive import ODS_CONTENT, ODS_STYLES, unzipped
from mbptm.files.sheets.workbooks.html import html_sheet
from mbptm.files.sheets.workbooks.ods import ods_sheets
from mbptm.files.sheets.workbooks.xls import xls_sheets
from mbptm.files.sheets.workbooks.xlsx import xlsx_sheets
from mbptm.files.sheets.workbooks.xml2003 import NAMESPACE, xml2003_sheets

_ZIP_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"
_LOCKED_XLSX = "EncryptedPackage".encode("utf-16-le")
"""An xlsx file with a password is a package of this name, in a file that starts as xls does."""
_MARKUP_START = re.compile(r"(?i)\s*<(\?xml|!|html|head|body|meta|style|div|table|(\w+:)?workbook)")


def is_workbook(data: bytes) -> bool:
    """Says whether a file starts as an xlsx, ods or xls file does."""
    return data.startswith((_ZIP_START, _XLS_START))


def workbook_sheets(data: bytes) -> list[Sheet]:
    """Returns the visible sheets of an xlsx, ods or xls file.

    Raises:
        InputError: If the file is damaged, too large, locked or no workbook.
    """
    with _refusing_damage(is_locked=_LOCKED_XLSX in data):
        if data.startswith(_XLS_START):
            return xls_sheets(data)
        parts = unzipped(data)
        if ODS_CONTENT in parts:
            return ods_sheets(parts[ODS_CONTENT], parts.get(ODS_STYLES))
        return xlsx_sheets(parts)


def markup_sheets(text: str) -> list[Sheet] | None:
    """Returns the sheets of a web page or of Excel 2003's XML, or None if the text is no markup.

    Raises:
        InputError: If the markup is damaged, too large or without a table.
    """
    if not _MARKUP_START.match(text):
        return None
    with _refusing_damage(is_locked=False):
        if NAMESPACE in text and re.search(r"<(\w+:)?Workbook\b", text):
            return xml2003_sheets(text)
        if re.search(r"(?i)<t[dh]\b", text):
            return [html_sheet(text)]
    raise refusal("not_a_list")


@contextmanager
def _refusing_damage(*, is_locked: bool) -> Iterator[None]:
    """Turns whatever a parser raises into the refusal of a damaged or a locked file."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Each parser has many ways of its own to say "damaged", and calamine's panic is no Exception.
    except BaseException as error:
        needs_password = is_locked or "encrypted" in str(error)
        raise refusal("password" if needs_password else "damaged") from error
