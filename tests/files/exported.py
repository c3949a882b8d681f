"""A small plant with codes, as an ERP exports it, and short ways to read changed exports."""

import shutil

from mbptm.files.plants import PLANT
from mbptm.files.reading import read
from mbptm.files.settled import Options
from mbptm.planning.opening import opened, ready_for_files
from mbptm.planning.samples import empty_plant
from tests.batches import CASES
from tests.files.lists import text

EXPORTS = CASES / "exports"
SMALL, LARGE, BIN = "Sacola 30x40", "Sacola 40x50", "Saco lixo 50L"
"""The products with the codes 1001, 1002 and 1003. They have 40, 0 and 75 kg in stock."""
ORDERS_HEADER = "order,product,date,demand (kg)"


def files_of(tables):
    """Each table is a workbook's bytes or the lines of a CSV file."""
    return {
        f"{name}.csv": content if isinstance(content, bytes) else text(*content)
        for name, content in tables.items()
    }


def reading_with(options=None, **tables):
    """The plant as read with some of its files replaced or added."""
    files = {path.name: path for path in (EXPORTS / "plant").iterdir()}
    return read(files | files_of(tables), PLANT, options or Options())


def plant_draft(**tables):
    return opened(reading_with(**tables), empty_plant(), "Plant").draft


def with_files(draft, **tables):
    """The draft after some later files were opened into it."""
    draft = ready_for_files(draft)
    reading = read(files_of(tables), PLANT, Options(skip_optional=True), draft.kept)
    assert not reading.blocking, refusal(reading)
    return opened(reading, draft, "Files").draft


def plant_of(found):
    assert not found.problems, refusal(found)
    return found.model


def orders_in(found):
    """The product, day of the month and amount of each open order of a reading or a draft."""
    orders = plant_of(found).tables["orders"].query("demand > 0")
    return list(zip(orders["product"], orders["date"].dt.day, orders["demand"], strict=True))


def stock_in(found):
    return plant_of(found).tables["products"]["opening_stock"].tolist()


def told(reading):
    """All the notices, as one text."""
    return " ".join(map(str, reading.notices))


def refusal(reading):
    """All the problems, as one text."""
    return " ".join(map(str, reading.problems))


def case_folder(cases, name, parent):
    """A copy of the cases' plain plant, with one case's files in place of its own."""
    folder = shutil.copytree(cases / "plant", parent / name, copy_function=shutil.copy)
    folder.chmod(0o700)
    for path in (cases / name).iterdir():
        (folder / f"{path.stem}.csv").unlink(missing_ok=True)
        shutil.copy(path, folder)
    return folder
