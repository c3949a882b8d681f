"""Unpacks the zip archive that an xlsx or ods file is."""

import io
import zipfile

from mbptm.base.problems import refusal
from mbptm.files.sheets.sheet import MEGABYTE

MAX_UNPACKED_MEGABYTES = 500
XLSX_WORKBOOK = "xl/workbook.xml"
"""The part that every xlsx file has."""
ODS_CONTENT = "content.xml"
"""The part that every ods file has."""
ODS_STYLES = "styles.xml"
"""The part of an ods file with the styles that have a name in the spreadsheet's menu."""

_ENCRYPTED_FLAG = 0x1
_ODS_ENCRYPTION = b"<manifest:encryption-data"


def unzipped(data: bytes) -> dict[str, bytes]:
    """Returns the content of each part of the archive, by its path.

    Raises:
        InputError: If the archive unpacks to too much, is no workbook or has a password.
    """
    parts = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_MEGABYTES * MEGABYTE:
            raise refusal("unpacks_too_large", most=MAX_UNPACKED_MEGABYTES)
        if {XLSX_WORKBOOK, ODS_CONTENT}.isdisjoint(archive.namelist()):
            raise refusal("not_a_list")
        for member in members:
            with archive.open(member) as stream:
                # Asking for the stated size holds back a member that lies about it.
                content = stream.read(member.file_size)
            if member.flag_bits & _ENCRYPTED_FLAG or _ODS_ENCRYPTION in content:
                raise refusal("password")
            parts[member.filename] = content
    return parts
