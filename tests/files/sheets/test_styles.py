"""Styles that a cell does not state itself, and lengths of time."""

import io
import zipfile

import pytest

from mbptm.files.sheets.workbooks.opening import markup_sheets, workbook_sheets

ODS_NAMES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in [
        *[(name, name) for name in ("office", "style", "table", "text")],
        ("number", "datastyle"),
    ]
)
STRIKE = '<style:text-properties style:text-line-through-style="{}"/>'
NAMED_STYLES = f"""
<style:style style:name="Void" style:family="table-cell">{STRIKE.format("solid")}</style:style>
"""
STYLES = f"""
<number:date-style style:name="N1"><number:month/><number:year/></number:date-style>
<number:date-style style:name="N2"><number:day/><number:month/></number:date-style>
<style:style style:name="month" style:family="table-cell" style:data-style-name="N1"/>
<style:style style:name="day" style:family="table-cell" style:data-style-name="N2"/>
<style:style style:name="struck" style:family="table-cell">{STRIKE.format("solid")}</style:style>
<style:style style:name="heir" style:family="table-cell" style:parent-style-name="Void"/>
<style:style style:name="loop" style:family="table-cell" style:parent-style-name="loop"/>
<style:style style:name="undone" style:family="table-cell" style:parent-style-name="Void">
{STRIKE.format("none")}</style:style>
"""


def ods(*tables):
    content = STYLES + "".join(f"<table:table>{table}</table:table>" for table in tables)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", f"<all {ODS_NAMES}>{content}</all>")
        archive.writestr("styles.xml", f"<all {ODS_NAMES}>{NAMED_STYLES}</all>")
    return workbook_sheets(file.getvalue())


def named(attribute, value):
    return f' table:{attribute}="{value}"' if value else ""


def column(style="", across=1):
    repeated = named("number-columns-repeated", across)
    return f"<table:table-column{named('default-cell-style-name', style)}{repeated}/>"


def row(*cells, style=""):
    start = f"<table:table-row{named('default-cell-style-name', style)}>"
    return f"{start}{''.join(cells)}</table:table-row>"


def cell(style="", across=1, **value):
    attributes = named("style-name", style) + named("number-columns-repeated", across)
    for kind, stored in value.items():
        attributes += f' office:value-type="{kind}" office:{kind}-value="{stored}"'
    return f"<table:table-cell{attributes}><text:p>shown</text:p></table:table-cell>"


@pytest.mark.parametrize(
    ("of_column", "of_row", "of_cell", "is_struck"),
    [
        ("struck", "", "", True),
        ("", "struck", "", True),
        ("struck", "", "Default", False),
        ("struck", "Default", "", False),
        ("", "struck", "Default", False),
        ("Void", "", "", True),
        ("", "", "heir", True),
        ("", "", "undone", False),
        ("", "", "loop", False),
    ],
)
def test_an_ods_cell_is_struck_by_the_nearest_style(of_column, of_row, of_cell, is_struck):
    [sheet] = ods(column(of_column) + row(cell(of_cell), style=of_row))
    assert bool(sheet.struck) == is_struck


def test_equal_cells_side_by_side_each_take_their_own_columns_style():
    columns = column(across=2) + column("struck", across=2) + column()
    first, second = ods(columns + row(cell(), cell(across=6)), row(cell(across=6)))
    assert first.row(0) == ["shown"] * 7
    assert first.struck == [(0, 2), (0, 3)]
    assert second.struck == []


def test_a_month_in_an_ods_file_is_not_its_first_day():
    [sheet] = ods(column("month") + column("day") + row(cell(across=2, date="2027-02-01")))
    assert sheet.row(0) == ["02/2027", "2027-02-01"]


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        ("PT07H30M00S", "7:30"),
        ("PT100H00M00S", "100:00"),
        ("PT8760H01M05S", "8760:01:05"),
        ("PT07H59M59.999999997S", "8:00"),
        ("P1DT2H", "26:00"),
        ("P0Y0M0DT8H0M0.000S", "8:00"),
        ("PT480M", "8:00"),
        ("-PT12H00M00S", "-0.5"),
        ("P1M", "shown"),
    ],
)
def test_no_length_of_time_makes_an_ods_file_damaged(stored, text):
    [sheet] = ods(row(cell(time=stored)))
    assert sheet.row(0) == [text]


def xml2003(of_column, of_row, of_cell, data='<Data Type="Number">17</Data>'):
    [sheet] = markup_sheets(f"""
        <Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
        <Style ID="void"><Font StrikeThrough="1"/><NumberFormat Format="0000"/></Style>
        <Style ID="heir" Parent="void"/>
        <Style ID="undone" Parent="void"><Font/><NumberFormat/></Style>
        <Style ID="month"><NumberFormat Format="mmm\\-yy"/></Style>
        </Styles><Worksheet><Table><Column Index="2" StyleID="{of_column}"/>
        <Row StyleID="{of_row}"><Cell Index="2" StyleID="{of_cell}">{data}</Cell></Row>
        </Table></Worksheet></Workbook>""")
    return sheet


@pytest.mark.parametrize(
    ("styles", "applies"),
    [
        (("void", "", ""), True),
        (("", "void", ""), True),
        (("", "", "heir"), True),
        (("", "", "undone"), False),
        (("void", "", "Default"), False),
        (("void", "Default", ""), False),
    ],
)
def test_a_cell_of_excel_2003_has_the_nearest_style(styles, applies):
    sheet = xml2003(*styles)
    assert (sheet.cell(0, 1), bool(sheet.struck)) == ("0017" if applies else "17", applies)


def test_a_month_in_excel_2003_is_not_its_first_day():
    sheet = xml2003("month", "", "", '<Data Type="DateTime">2027-02-01T00:00:00.000</Data>')
    assert sheet.cell(0, 1) == "02/2027"


@pytest.mark.parametrize("end", ["</tbody>", "<tbody>", "<tfoot>", "</table><table>"])
def test_a_web_page_strikes_a_group_of_rows_to_its_end(end):
    group = '<tbody style="text-decoration: line-through"><tr><td>b<tr><td>c'
    [sheet] = markup_sheets(f"<table><tr><td>a{group}{end}<tr><td>d")
    assert sheet.struck == [(1, 0), (2, 0)]
