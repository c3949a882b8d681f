import io
import zipfile

import pytest

from mbptm import read_products
from tests.batches import FIELDS
from tests.files.lists import CLEAN, WORKBOOKS, kinds, names, notices, places, refused, rows, xlsx

# Saved by LibreOffice, with the sheets Notes, Old (hidden), Bags and Errors.
each_format = pytest.mark.parametrize("name", ["list.xlsx", "list.xls", "list.ods"])


@each_format
def test_the_list_is_found_by_content_among_the_visible_sheets(name):
    found = read_products((WORKBOOKS / name).read_bytes())
    assert rows(found) == CLEAN
    assert notices(found)[0] == 'The list is from the sheet "Bags".'


@each_format
def test_errors_and_dates_do_not_pass_for_empty_cells_or_numbers(name):
    assert places(refused(WORKBOOKS / name, sheet="errors")) == [
        ("not_a_number", 2, "demand", "#DIV/0!"),
        ("not_a_number", 2, "stock_limit", "#N/A"),
        ("not_a_number", 3, "rate", "2026-05-01"),
    ]


@each_format
def test_a_damaged_workbook(name):
    assert kinds(refused((WORKBOOKS / name).read_bytes()[:3000])) == ["damaged"]


@pytest.mark.parametrize("name", ["locked.xls", "locked.ods"])
def test_a_locked_workbook(name):
    assert kinds(refused(WORKBOOKS / name)) == ["password"]


def test_a_locked_xlsx_is_a_package_inside_the_old_format():
    data = (WORKBOOKS / "list.xls").read_bytes()
    old, new = (name.encode("utf-16-le") for name in ("Workbook" + "\0" * 8, "EncryptedPackage"))
    assert kinds(refused(data.replace(old, new))) == ["password"]


def test_the_sheet_can_be_chosen():
    data = xlsx(May=[FIELDS, ["A", 1, 2, 3, 4]], Março=[FIELDS, ["B", 1, 2, 3, 4]])
    assert names(read_products(data)) == ["A"]
    assert names(read_products(data, sheet="marco")) == ["B"]
    assert str(refused(data, sheet="June")).endswith('The sheets are: "May", "Março".')


def test_numbers_have_no_style_but_text_cells_do():
    data = xlsx(Bags=[FIELDS, [17, 1.125, "2,5", "1.500", 4]])
    assert rows(read_products(data)) == [["17", 1.125, 2.5, 1500, 4]]


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell():
    source = zipfile.ZipFile(io.BytesIO(xlsx(Bags=[FIELDS, ["A", 1, 2, 3, "=2+2"]])))
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"</f><v>0</v>", b"</f><v/>"))
    assert places(refused(copy.getvalue())) == [
        ("not_a_number", 2, "stock_limit", "#UNCALCULATED!")
    ]


def test_the_limits_sheet_is_converted_to_the_lists_unit():
    limits = [["Outlet total (t)", 1.125], ["Stock total"], ["Time limit (min)", 480]]
    header = [f"{name} (kg)" for name in FIELDS]
    found = read_products(xlsx(Bags=[header, ["A", 1, 2, 3, 4]], Limits=limits))
    assert found.settings == {
        "outlet_total": 1125,
        "stock_total": None,
        "max_time": 480,
        "unit": "kg",
    }
    assert kinds(refused(xlsx(Bags=[FIELDS, ["A", 1, 2, 3, 4]], Limits=limits))) == ["unit_alone"]
