import pytest

from tests.files.lists import HEADER, names, places, read, refused, rows, text


@pytest.mark.parametrize(
    "lines",
    [
        [HEADER.replace(",", ";"), "A, B, C;1,5;2,5;3,5;4,5"],
        [HEADER, '"A, B, C" , 1.5, "2.5", 3.5, 4.5'],
        [HEADER, '"A, B, C",1.5,2.5,3.5,4.5,'],
        [f"|{HEADER.replace(',', '|')}|", "|---|--:|---|---|---|", "| A, B, C |1.5|2.5|3.5|4.5|"],
    ],
)
def test_the_separator_is_found_and_padding_is_dropped(lines):
    assert rows(read(*lines)) == [["A, B, C", 1.5, 2.5, 3.5, 4.5]]


def test_a_pasted_block_may_lack_its_last_tabs():
    assert rows(read(HEADER.replace(",", "\t"), "A\t1,5\t2")) == [["A", 1.5, 2, None, None]]


def test_inches_need_no_quotes():
    assert names(read(HEADER, 'Roll 12",1,2,3,4', 'Roll 14",1,2,3,4')) == ['Roll 12"', 'Roll 14"']


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    error = refused(text("sep=,", HEADER, '"two\nlines",1,2,3,4', "B,x,2,3,4"))
    assert places(error) == [("not_a_number", 3, "rate", "x")]


def test_an_open_quote_is_refused_with_its_row():
    error = refused(text(HEADER, "A,1,2,3,4", '"B,1,2,3,4', "C,1,2,3,4"))
    assert places(error) == [("open_quote", 3, None, None)]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (['sep="', HEADER], 'The first line, "sep="", names a separator'),
        ([HEADER, f"{'x' * 150_000},1,2,3,4"], "Row 2, column A: a cell is too long"),
        (["Title", HEADER, f"{'x' * 200_000},1,2,3,4"], "Row 3: a cell is too long"),
        ([HEADER, '"A,1,2,3,4', *["B,1,2,3,4"] * 20_000], "Row 2: a quotation mark"),
        ([HEADER, "x" * 300_000], "Row 2: a cell is too long"),
        (["," * 20_000], "The file has too many columns; the most is 16,384."),
    ],
    ids=["separator", "long cell", "below a title", "open quote", "long line", "wide line"],
)
def test_what_cannot_be_cells_is_named(lines, message):
    assert str(refused(text(*lines))).startswith(message)


@pytest.mark.parametrize("count", [3000, 110_000])
def test_only_the_first_problems_are_listed(count):
    error = refused(text(HEADER, *(f"P{row},x,y,3,4" for row in range(count))))
    assert len(error.problems) == 1000
    assert error.problems[-1].row == 501
    assert str(error).endswith("…and at least 800 more problems.")
