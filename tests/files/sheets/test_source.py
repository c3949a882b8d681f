import io
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from mbptm import read_products
from tests.batches import FIELDS
from tests.files.lists import CLEAN, FILES, HEADER, WORKBOOKS, kinds, refused, rows, text


def test_a_path_bytes_and_an_open_file_read_alike():
    path = FILES / "clean.csv"
    data = path.read_bytes()
    for source in (path, str(path), data, io.BytesIO(data), io.StringIO(data.decode())):
        assert rows(read_products(source)) == CLEAN


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        (b"", "empty_file"),
        (b"\xef\xbb\xbf \r\n", "empty_file"),
        (b",,,\n,,,\n", "empty_file"),
        (text(HEADER), "no_products"),
        (b"%PDF-1.7\n", "pdf"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not_a_list"),
        (b"<html><table>", "not_a_list"),
        (b'[{"product": "A"}]', "not_a_list"),
        (b"Ask sales\nbefore Friday\n", "no_table"),
        (FILES / "absent.csv", "cannot_open"),
        (FILES, "cannot_open"),
    ],
)
def test_what_is_no_list_is_refused_by_name(source, kind):
    assert kinds(refused(source)) == [kind]


def too_many_bytes(path):
    with path.open("wb") as file:
        file.truncate(3 * 10**9)


def too_many_rows(path):
    path.write_bytes(text(HEADER) + b"A,1,2,3,4\n" * 2_000_000)


def one_very_wide_line(path):
    path.write_bytes(text(HEADER) + b"A,1,2,3,4\n" * 50_000 + b"," * 50_000)


def zip_bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", "")
        with archive.open("xl/worksheets/sheet1.xml", "w") as member:
            for _ in range(501):
                member.write(b" " * 10**6)


def far_cell_in_xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, FIELDS)
        sheet.write("XFD1048576", "x")


def far_cell_in_ods(path):
    far = (
        b'<table:table-row><table:table-cell table:number-columns-repeated="16000"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    end = b"</table:table>"  # LibreOffice has filled the sheet with empty rows up to here.
    with zipfile.ZipFile(WORKBOOKS / "list.ods") as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(end, far + end, 1))


READ_IN_CAPPED_MEMORY = """
import resource, sys
import mbptm

# On top of what the libraries reserve, which grows with the number of processors.
mbptm.read_products(b"product,rate,demand\\nA,1,2")
taken = int(open("/proc/self/statm").read().split()[5]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_DATA, (taken + 400 * 10**6,) * 2)
try:
    mbptm.read_products(sys.argv[1])
except mbptm.InputError as error:
    print(error.problems[0].kind)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
@pytest.mark.parametrize(
    ("write", "kind"),
    [
        (too_many_bytes, "file_too_large"),
        (too_many_rows, "too_many_rows"),
        (one_very_wide_line, "too_many_columns"),
        (zip_bomb, "unpacks_too_large"),
        (far_cell_in_xlsx, "too_many_cells"),
        (far_cell_in_ods, "too_many_cells"),
    ],
)
def test_what_is_too_large_is_refused_in_little_memory(write, kind, tmp_path):
    path = tmp_path / "list"
    write(path)
    command = [sys.executable, "-c", READ_IN_CAPPED_MEMORY, path]
    process = subprocess.run(command, capture_output=True, text=True)
    path.unlink()
    assert process.stderr == ""
    assert process.stdout.strip() == kind
