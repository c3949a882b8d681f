import pytest

from mbptm.files.products import BATCH
from mbptm.files.reading import read
from mbptm.files.settled import Options
from mbptm.planning.opening import imported
from tests.files.lists import CLEAN, FILES, HEADER, problems, rows, text, typed

CURRENT = typed(("Old", "1", "2", "3", "4"), outlet_total="1,5", stock_total="", max_time="480")


def loaded(source):
    return imported(read({"": source}, BATCH, Options()), CURRENT, "Week 12")


def test_a_file_replaces_the_products_and_keeps_the_limits():
    draft = loaded(FILES / "excel-brazil.csv")
    assert rows(draft.model) == CLEAN
    assert draft.limits == CURRENT.limits
    assert draft.decimal == "comma"
    assert draft.title == "Week 12"


def test_three_decimals_do_not_become_a_doubt():
    assert rows(loaded(text(HEADER, "A,1.125,2.5,3,4")).model) == [["A", 1.125, 2.5, 3, 4]]


def test_the_totals_follow_the_files_unit():
    batch = loaded(text("product,rate (g/min),demand (g)", "A,1,2")).model
    assert (batch.outlet_total, batch.unit) == (1500, "g")
    assert batch.rate_per == "minute"


def test_a_file_with_bad_cells_loads_for_mending():
    draft = loaded(FILES / "word-for-a-number.csv")
    assert problems(draft) == [("not_a_number", 2, "demand", "ask sales")]
    mended = draft.tables["table"].replace("ask sales", "950")
    assert rows(draft.with_tables(table=mended).model) == CLEAN


@pytest.mark.parametrize(
    ("lines", "column", "cell"),
    [
        ([HEADER, "A,21,6,1,2,3", "B,1,2,3,4"], "rate", "A,21,6,1,2,3"),
        (["product,rate (kg/day),demand", "A,240,2"], "rate", "240 (kg/day)"),
        (["product|rate (g/h)|demand (kg)", "A|1.500|2"], "rate", "1.500 (g/h)"),
    ],
)
def test_a_cell_that_was_a_problem_in_the_file_stays_one_in_the_grid(lines, column, cell):
    assert problems(loaded(text(*lines))) == [("not_a_number", 1, column, cell)]


def test_an_amount_in_a_unit_that_does_not_convert_stays_a_problem_in_the_grid():
    draft = loaded(text("product,rate,demand,unit", "A,1 kg,5,box", "B,1,2,kg"))
    [(kind, row, column, _cell)] = problems(draft)
    assert (kind, row, column) == ("unit_clash", 1, "demand")
