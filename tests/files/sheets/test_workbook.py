import io
import zipfile

import pytest

from mbptm import read_products
from mbptm.files.sheets.workbooks.cells import format_of, number_cell
from tests.batches import FIELDS
from tests.files.lists import (
    CLEAN,
    WORKBOOKS,
    formatted,
    kinds,
    names,
    notices,
    places,
    refused,
    rows,
    xlsx,
)

# Saved by LibreOffice, with the sheets Notes, Old (hidden), Bags and Errors.
each_format = pytest.mark.parametrize("name", ["list.xlsx", "list.xls", "list.ods"])


@each_format
def test_the_list_is_found_by_content_among_the_visible_sheets(name):
    listed = read_products((WORKBOOKS / name).read_bytes())
    assert rows(listed) == CLEAN
    assert notices(listed)[0] == 'The list is from the sheet "Bags".'


@each_format
def test_errors_and_dates_do_not_pass_for_empty_cells_or_numbers(name):
    assert places(refused(WORKBOOKS / name, sheet="errors")) == [
        ("not_a_number", 2, "demand", "#DIV/0!"),
        ("not_a_number", 2, "stock_limit", "#N/A"),
        ("not_a_number", 3, "rate", "2026-05-01"),
    ]


@each_format
def test_a_workbook_that_is_cut_off_is_refused_as_damaged(name):
    assert kinds(refused((WORKBOOKS / name).read_bytes()[:3000])) == ["damaged"]


@pytest.mark.parametrize("name", ["locked.xls", "locked.ods"])
def test_a_locked_workbook_is_refused_for_its_password(name):
    assert kinds(refused(WORKBOOKS / name)) == ["password"]


def test_a_locked_xlsx_is_a_package_inside_the_old_format():
    data = (WORKBOOKS / "list.xls").read_bytes()
    package = "EncryptedPackage".encode("utf-16-le")
    workbook = "Workbook".encode("utf-16-le").ljust(len(package), b"\0")
    assert kinds(refused(data.replace(workbook, package))) == ["password"]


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


LIMITS_IN_TONNES = [["Outlet total (t)", 1.125], ["Stock total"], ["Time limit (min)", 480]]


def test_the_limits_sheet_is_converted_to_the_lists_unit():
    header = [f"{name} (kg)" for name in FIELDS]
    listed = read_products(xlsx(Bags=[header, ["A", 1, 2, 3, 4]], Limits=LIMITS_IN_TONNES))
    assert listed.settings == {
        "outlet_total": 1125,
        "stock_total": None,
        "max_time": 480,
        "unit": "kg",
    }


def test_limits_with_a_unit_are_refused_beside_a_list_without_one():
    data = xlsx(Bags=[FIELDS, ["A", 1, 2, 3, 4]], Limits=LIMITS_IN_TONNES)
    assert kinds(refused(data)) == ["unit_alone"]


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ('#,##0.0" t"', "1500 t"),
        ("0\\ \\k\\g", "1500 kg"),
        ('0.0,"t"', "1.5 t"),
        ('0 "mil"', "1500 mil"),
        ("000000", "001500"),
        ("0.0%", "150000%"),
        ('_-* #,##0_-;[Red]-#,##0;"-"', "1500"),
        ("[$R$-416] #,##0.00", "1500"),
        ("0.00E+00", "1500"),
        ("[$-416]d/mmm;@", "1904-02-08"),
        ("[h]:mm", "36000:00"),
    ],
)
def test_a_number_keeps_the_meaning_of_its_format(code, text):
    assert number_cell(1500, format_of(code)).text == text


@pytest.mark.parametrize("value", [-1, 1e300])
def test_a_date_format_on_a_number_out_of_range_does_no_harm(value):
    data = formatted([*FIELDS, "x"], ["A", 1, 2, 3, 4, (value, "dd/mm/yyyy")])
    assert rows(read_products(data)) == [["A", 1, 2, 3, 4]]


def test_a_name_from_a_formula_without_a_result_is_no_name():
    assert str(refused(xlsx(Bags=[FIELDS, ['="A"&1', 1, 2, 3, 4]]))).startswith(
        "Row 2, column A, product: this formula has never been calculated. Open the file"
    )


@pytest.mark.parametrize("ending", ["ods", "xls", "xlsx", "xml", "html"])
def test_every_format_keeps_zeros_units_merges_and_hidden_rows(ending):
    """All but the XML were saved by LibreOffice. The demand of 0 is a calculated formula."""
    listed = read_products(WORKBOOKS / f"formats.{ending}", skip_hidden=True)
    assert rows(listed) == [["0017", 1.5, 0, 250, 40], ["0019", 2, 10, 30, 40]]


def test_an_error_that_an_ods_file_stores_as_0_is_still_an_error():
    with zipfile.ZipFile(WORKBOOKS / "list.ods") as source:
        content = source.read("content.xml")
    as_error = b'office:value-type="string" office:string-value="" calcext:value-type="error"'
    as_zero = b'office:value-type="float" office:value="0"'
    assert as_error in content
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        target.writestr("content.xml", content.replace(as_error, as_zero))
    assert '"#DIV/0!" is the error of a formula' in str(refused(copy.getvalue(), sheet="errors"))


def test_a_web_page_without_closing_tags_has_its_title_and_spans():
    page = (
        "<h1>Quantities in tonnes</h1><script>a<b</script><table><tr><th>Product<th>Rate<th>Demand"
        "<th>Stock<br>limit<tr><td>A &amp; B<td>1<td x:num='2.125'>2.1<td rowspan=2>4"
        "<tr><td>C<td>1<td>&nbsp;"
    )
    listed = read_products(b"<html>" + page.encode())
    assert rows(listed) == [["A & B", 1, 2.125, None, 4], ["C", 1, 0, None, 4]]
    assert listed.settings["unit"] == "t"
