"""Checks and mends an xlsx or ods archive before calamine sees it.

calamine allocates a sheet's whole rectangle, however few cells it holds, and it reads error
values as empty cells, which would pass for "no demand" or "no limit".
"""

import io
import re
import zipfile

from xlsxwriter.utility import xl_cell_to_rowcol

from mbptm.base.problems import refusal
from mbptm.files.sheets.sheet import refuse_oversize

MAX_UNPACKED_MEGABYTES = 500

_XLSX_FILLED_CELL = re.compile(rb'<(?:\w+:)?c (?:[^>]* )?r="([A-Z]+)(\d+)"[^>]*+(?<!/)>')
_XLSX_NOT_CALCULATED = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b(?:[^>]*/>|[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")


def checked_archive(data: bytes) -> io.BytesIO:
    """A copy of the workbook that is safe to open, with its error values as text."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        members = source.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_MEGABYTES * 10**6:
            raise refusal("unpacks_too_large", most=MAX_UNPACKED_MEGABYTES)
        if not {"xl/workbook.xml", "content.xml"} & set(source.namelist()):
            raise refusal("not_a_list")
        for member in members:
            with source.open(member) as stream:
                # Asking for the stated size holds back a member that lies about it.
                content = stream.read(member.file_size)
            if member.flag_bits & 1 or b"<manifest:encryption-data" in content:
                raise refusal("password")
            if member.filename.startswith("xl/worksheets/"):
                content = _xlsx_sheet(content)
            elif member.filename == "content.xml":
                content = _ods_sheets(content)
            target.writestr(member.filename, content)
    copy.seek(0)
    return copy


def _xlsx_sheet(xml: bytes) -> bytes:
    letters, last_row = set(), b"0"
    for cell in _XLSX_FILLED_CELL.finditer(xml):
        letters.add(cell[1])
        last_row = cell[2]
    columns = (xl_cell_to_rowcol(f"{name.decode()}1")[1] + 1 for name in letters)
    refuse_oversize(int(last_row), max(columns, default=0))
    if b"<f" in xml:
        xml = _XLSX_NOT_CALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', xml)
    return xml.replace(b' t="e"', b' t="str"')


def _ods_sheets(xml: bytes) -> bytes:
    rows = column = columns = 0
    for tag in _ODS_TAG.finditer(xml):
        repeated = re.search(rb'number-(?:rows|columns)-repeated="(\d+)"', tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            rows = columns = 0
        elif tag[1] == b"table-row":
            rows, column = rows + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                columns = max(columns, column)
                refuse_oversize(rows, columns)
    return xml.replace(b'office:string-value="" calcext:value-type="error"', b"")
