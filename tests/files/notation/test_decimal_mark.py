import pytest

from tests.files.lists import HEADER, kinds, notices, places, read, refused, rows, text


def demands(separator, *cells):
    """The lines of a list that has one product for each of these cells of demand."""
    lines = [HEADER.replace(",", separator)]
    for number, cell in enumerate(cells):
        lines.append(separator.join([f"P{number}", "1", f'"{cell}"', "3", "4"]))
    return lines


def demand_of(listed):
    return listed.products["demand"].tolist()


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.234,56", 1234.56),
        ("1,234.56", 1234.56),
        ("1 234,5", 1234.5),
        ("1\u202f234", 1234),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        (".07", 0.07),
        ("1,5E+3", 1500),
        (" -   ", 0),
        ("--", 0),
        ("'12", 12),
        ('=""12,5""', 12.5),
    ],
)
def test_a_cell_with_one_reading_needs_no_hint(cell, value):
    assert demand_of(read(*demands("\t", cell))) == [value]


@pytest.mark.parametrize("cell", ["1,2,3", "12 34", "1.23.4", "(5", "5%", "1/2", "10-20", "nan"])
def test_what_is_no_number_is_not_made_into_one(cell):
    assert places(refused(text(*demands("\t", cell)))) == [("not_a_number", 2, "demand", cell)]


def test_one_cell_decides_for_the_whole_file():
    listed = read(*demands("\t", "1.500", "2,5"))
    assert demand_of(listed) == [1500, 2.5]
    assert listed.decimal == "comma"
    assert notices(listed) == []


def test_a_fraction_that_looks_like_thousands_is_pointed_out():
    listed = read(*demands(";", "1.500", "2.5"))
    assert demand_of(listed) == [1.5, 2.5]
    assert notices(listed) == ['"1.500" was read as 1.5: other cells have a decimal point.']


def test_a_fraction_that_suits_the_separator_is_pointed_out_only_beside_thousands():
    assert notices(read(*demands(";", "1.500", "1,100", "2,5"))) == [
        '"1,100" was read as 1.1: other cells have a decimal comma.'
    ]
    assert notices(read(*demands(";", "1,100", "2,5"))) == []


@pytest.mark.parametrize(("separator", "value"), [(";", 1500), (",", 1.5)])
def test_without_a_telling_cell_the_separator_decides_and_says_so(separator, value):
    listed = read(*demands(separator, "1.500"))
    assert demand_of(listed) == [value]
    assert notices(listed)[0].startswith(f'"1.500" was read as {value}: the file\'s separator')


def test_with_no_hint_the_user_is_asked():
    lines = demands("\t", "1.500", "2.500")
    assert places(refused(text(*lines))) == [("style_unknown", 2, "demand", "1.500")]
    assert demand_of(read(*lines, decimal="comma")) == [1500, 2500]
    assert demand_of(read(*lines, decimal="point")) == [1.5, 2.5]


def test_a_cell_that_contradicts_most_others_is_refused():
    error = refused(text(*demands(";", "1,5", "2.5", "3,5", "1.500")))
    assert places(error) == [("other_style_than", 3, "demand", "2.5")]


def test_a_cell_that_contradicts_the_chosen_mark_is_refused():
    error = refused(text(*demands(";", "1,5")), decimal="point")
    assert kinds(error) == ["other_style"]


def test_a_dash_as_a_limit_is_0_and_says_so():
    listed = read(HEADER, "A,1,2,-,4")
    assert rows(listed) == [["A", 1, 2, 0, 4]]
    assert notices(listed) == ["A dash as outlet limit means 0."]


def test_a_huge_limit_does_not_become_no_limit():
    assert kinds(refused(text(HEADER, "A,1,2,3,1e999"))) == ["too_large"]
