"""The parts of an xlsx or ods file."""

import io
import zipfile

from mbptm.base.problems import refusal

MAX_UNPACKED_MEGABYTES = 500


def unpacked(data: bytes) -> dict[str, bytes]:
    parts = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_MEGABYTES * 10**6:
            raise refusal("unpacks_too_large", most=MAX_UNPACKED_MEGABYTES)
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise refusal("not_a_list")
        for member in members:
            with archive.open(member) as stream:
                # Asking for the stated size holds back a member that lies about it.
                parts[member.filename] = stream.read(member.file_size)
            if member.flag_bits & 1 or b"<manifest:encryption-data" in parts[member.filename]:
                raise refusal("password")
    return parts
