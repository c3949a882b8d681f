import io
import re
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

from mbptm import Batch, random_batch, read_products
from mbptm.base.settings import UNITS
from mbptm.planning.batch.workbook import plan_workbook
from tests.batches import batches, case, table
from tests.files.lists import plan_of, risky_batch


def part(batch, name):
    archive = zipfile.ZipFile(io.BytesIO(plan_workbook(plan_of(batch))))
    return archive.read(name).decode()


def restored(batch):
    return read_products(plan_workbook(plan_of(batch))).batch()


def test_the_sheets_hold_the_plan():
    book = CalamineWorkbook.from_filelike(io.BytesIO(plan_workbook(plan_of(case("paper-2")))))
    assert book.sheet_names == ["Summary", "Distribution", "Products", "Limits"]
    summary = book.get_sheet_by_name("Summary", load_merged_cells=False).to_python()
    distribution = book.get_sheet_by_name("Distribution", load_merged_cells=False).to_python()
    assert summary[1][:2] == ["Minutes", 55]
    assert summary[-1][0].startswith("Outlets and stock together run out: minute 56")
    assert distribution[1:] == [
        ["P1", 3300, 1000, 400, 1900, 0],
        ["P2", 2200, 500, 600, 1100, 0],
        ["Total", 5500, 1500, 1000, 3000, 0],
    ]


@pytest.mark.parametrize(("count", "last_row"), [(2, 3), (100, 26)])
def test_the_chart_stacks_the_three_destinations_of_the_first_products(count, last_row):
    chart = part(random_batch(count), "xl/charts/chart1.xml")
    assert '<c:grouping val="stacked"/>' in chart
    assert re.findall(r"<c:val><c:numRef><c:f>(.*?)<", chart) == [
        f"Distribution!${column}$2:${column}${last_row}" for column in "CDE"
    ]


def test_names_stay_text_and_come_back_unchanged():
    batch = risky_batch()
    for number in (1, 2, 3):
        assert not re.search("<f[ >]|<hyperlink", part(batch, f"xl/worksheets/sheet{number}.xml"))
    assert restored(batch) == batch


@pytest.mark.parametrize("unit", UNITS)
def test_uploading_it_restores_the_unit(unit):
    batch = Batch(table((1, 2, 3, 4)), outlet_total=5, stock_total=6, max_time=7, unit=unit)
    assert restored(batch) == batch


@settings(max_examples=20)
@given(batches())
def test_uploading_it_restores_the_whole_batch(batch):
    assert restored(batch) == batch


def test_every_printed_page_has_the_plans_name_and_the_date():
    book = zipfile.ZipFile(io.BytesIO(plan_workbook(plan_of(risky_batch(), title="Smith & Co"))))
    sheets = [book.read(name).decode() for name in book.namelist() if "worksheets/sheet" in name]
    header = f"&amp;LSmith &amp;&amp; Co&amp;C&amp;A&amp;R{date.today()}"
    assert len(sheets) == 4
    assert all(header in sheet for sheet in sheets)
