"""Small product lists, and short ways to read them."""

import io
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from mbptm import Batch, InputError, read_products
from mbptm.batch.data import PRODUCTS
from mbptm.files import reading
from mbptm.files.plants import PLANT
from mbptm.files.products import BATCH
from mbptm.files.settled import Options
from mbptm.planning.batch.planned import planned
from mbptm.planning.draft import Draft, draft_of, numbered
from mbptm.planning.opening import opened
from mbptm.planning.samples import sample
from tests.batches import CASES, FIELDS, table

FILES = CASES / "files"
WORKBOOKS = Path(__file__).parent / "workbooks"
HEADER = ",".join(FIELDS)
CLEAN = [
    ["Sacola 38x48 branca", 21.6, 1200.5, 300, 1500],
    ["Saco de lixo 100 L reforçado", 34.25, 950, 1100, 2000],
    ["0017", 12, 0, 400, 800.75],
    ["NA", 8.5, 2500, 0, 250],
    ['Bobina 12" 20*30*2', 18, 640, 150, 1000],
]
RISKY_NAMES = [
    *("=1+1", "+55 bag", "-20 °C", "@home", "'=guarded", '="0017"', "0017", "1E5", "{=A1}"),
    *("<b>bold</b> & <script>", "<r>rich</r>", "![x](http://localhost/x) *20*", "http://localhost"),
    *('a;b,"c"', "two\nlines", "_x0041_"),
]


def text(*lines):
    """The bytes of a text file with these lines."""
    return "".join(f"{line}\n" for line in lines).encode()


def read(*lines, **options):
    return read_products(text(*lines), **options)


def rows(found):
    """The five main columns of a list or a batch, with None for no limit."""
    cells = found.products[FIELDS].astype(object)
    return cells.where(cells.notna(), None).to_numpy().tolist()


def names(found):
    return found.products["product"].tolist()


def notices(found):
    return [str(notice) for notice in found.notices]


def refused(source, **options):
    """The error with which a list is refused."""
    with pytest.raises(InputError) as caught:
        read_products(source, **options)
    return caught.value


def places(error):
    """The kind, row, column and value of each problem of an error or a reading."""
    return [
        (problem.kind, problem.row, problem.column, problem.value) for problem in error.problems
    ]


def kinds(error):
    return [problem.kind for problem in error.problems]


def xlsx(**sheets):
    """A workbook with a sheet of plain cells for each argument."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def risky_batch():
    """A batch whose names a spreadsheet or a browser could take for formulas or markup."""
    products = table(*[(1.125, 0.5, None, 1234.5)] * len(RISKY_NAMES), product=RISKY_NAMES)
    products = products.assign(lanes=2, in_batch=products["product"] != "1E5")
    return Batch(products, 1.125, None, 480, "hour", unit="kg")


def typed(*lines, **limits):
    """The draft of a batch with these five cells typed into each row of its grid."""
    cells = [(*line, "", True) for line in lines]
    return Draft(
        BATCH, {"table": numbered(pd.DataFrame(cells, columns=PRODUCTS.within([]).names))}, limits
    )


def plan_of(batch, **fields):
    """What the pages and the exports take, for a batch and any other fields of its draft."""
    return planned(draft_of(BATCH, batch, **fields))


def catalogue(**cells):
    """The sample with an extruder. `width={4: "30o"}` types that into row 4 of its grid."""
    draft = sample("Catalogue of 40 products")
    grid = draft.tables["table"].copy()
    for column, by_row in cells.items():
        for row, cell in by_row.items():
            grid.loc[row, column] = cell
    return draft.with_tables(table=grid)


def opened_into(draft, file):
    """The draft after the bytes of a file are opened on the Plan page."""
    return opened(reading.read({"file": file}, BATCH, Options()), draft, "file").draft


def problems(draft):
    with pytest.raises(InputError) as caught:
        _ = draft.model
    return places(caught.value)


def formatted(*cells, merges=(), hidden=()):
    """A workbook of one sheet. A pair is a value and its number format."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for merged in merges:
            sheet.merge_range(merged, "")
        for row, line in enumerate(cells):
            sheet.set_row(row, options={"hidden": row + 1 in hidden})
            for column, cell in enumerate(line):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(row, column, value, book.add_format({"num_format": code}))
    return file.getvalue()


def plant_with(**tables):
    """The ERP cases' plant as read with some tables replaced, by lines of text or a workbook."""
    files = {path.name: path for path in (CASES / "erp" / "plant").iterdir()}
    for name, content in tables.items():
        files[f"{name}.csv"] = content if isinstance(content, bytes) else text(*content)
    return reading.read(files, PLANT, Options())


def table_of(found, name):
    """The name, day of the month and amount in each row of the orders or the calendar."""
    assert [str(problem) for problem in found.problems] == []
    table = found.model.tables[name].drop(columns="outlet_sales", errors="ignore")
    return table.assign(date=table["date"].dt.day).iloc[:, :3].to_numpy().tolist()
