import csv
import io
import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mbptm import read_products, solve
from tests.batches import SETTINGS
from tests.files.lists import (
    CLEAN,
    FILES,
    HEADER,
    kinds,
    names,
    notices,
    places,
    read,
    refused,
    rows,
    text,
)

EXPECTED = json.loads((FILES / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED["same_as_clean"])
def test_a_list_as_people_save_it_gives_the_clean_plan(name):
    found = read_products(FILES / name)
    assert rows(found) == CLEAN
    assert solve(found.batch(**{key: EXPECTED[key] for key in SETTINGS})).time == EXPECTED["time"]


@pytest.mark.parametrize(("name", "named"), EXPECTED["refused_naming"].items())
def test_a_refusal_names_its_cause(name, named):
    message = str(refused(FILES / name)).lower()
    assert [word for word in named if word.lower() not in message] == []


def test_problems_come_together_with_the_spreadsheets_rows():
    error = refused(text("Week 12", "", HEADER, "A,0,x,3,4", "", "B,,2,-3,4", "A,1,2,3,4"))
    assert places(error) == [
        ("zero", 4, "rate", "0"),
        ("not_a_number", 4, "demand", "x"),
        ("empty", 6, "rate", ""),
        ("negative", 6, "outlet_limit", "-3"),
        ("twice", 7, "product", "A"),
    ]
    assert str(error).endswith('"A" is already in row 4.')


def test_empty_cells_are_no_demand_and_no_limit_and_say_so():
    found = read(HEADER, "A,1,,,4", "B,1,NULL,3,")
    assert rows(found) == [["A", 1, 0, None, 4], ["B", 1, 0, 3, None]]
    assert notices(found) == [
        "2 empty demands count as 0.",
        "1 empty outlet limit means no limit.",
        "1 empty stock limit means no limit.",
    ]


def test_no_limit_may_be_said_in_words_but_only_of_a_limit():
    assert rows(read(HEADER, "A,1,2,Unlimited,sem limite")) == [["A", 1, 2, None, None]]
    error = refused(text(HEADER, "A,1,unlimited,none,n/a"))
    assert kinds(error) == ["not_a_number"] * 3


def test_a_missing_limit_column_is_no_limit():
    found = read("product,rate,demand,stock limit,price", "A,1,2,3,4.20")
    assert rows(found) == [["A", 1, 2, None, 3]]
    assert "The file has no outlet limit column, so there is no such limit." in notices(found)


def test_names_stay_as_typed_less_outer_spaces():
    typed = ["0017", "NA", "1E5", "null", "TRUE", "1.50", "a  b"]
    assert names(read(HEADER, *(f" {name}\xa0,1,2,3,4" for name in typed))) == typed
    assert names(read(HEADER, '"=""0017""",1,2,3,4')) == ["0017"]


def test_names_that_look_alike_are_one_product():
    assert kinds(refused(text(HEADER, "p\xe3o,1,2,3,4", "pa\u0303o,1,2,3,4"))) == ["twice"]


@pytest.mark.parametrize(
    ("cells", "ticks"),
    [
        (["Sim", "NÃO", ""], [True, False, True]),
        (["x", "", "X"], [True, False, True]),
        (["", "", ""], [True, True, True]),
    ],
)
def test_an_empty_cell_means_no_only_where_nothing_but_ticks_is_written(cells, ticks):
    lines = [f"P{number},1,2,3,4,{cell}" for number, cell in enumerate(cells)]
    assert read(f"{HEADER},in batch", *lines).products["in_batch"].tolist() == ticks


@pytest.mark.parametrize(
    ("column", "cell", "kind"),
    [
        ("lanes", "1,5", "other_style_than"),
        ("lanes", "1.5", "not_whole"),
        ("lanes", "2 kg", "not_a_number"),
        ("in_batch", "maybe", "not_yes_or_no"),
    ],
)
def test_a_bad_cell_gets_one_problem(column, cell, kind):
    error = refused(text(f"{HEADER},{column}", f'A,1.5,2.5,3,4,"{cell}"'))
    assert places(error) == [(kind, 2, column, cell)]


def test_given_limits_replace_the_files_but_its_units_stay():
    batch = read_products(FILES / "excel-brazil.csv").batch(max_time=5, rate_per="minute", unit="g")
    assert (batch.max_time, batch.rate_per, batch.unit) == (5, "hour", "kg")


HEADERS = [
    HEADER.split(","),
    ["Item", "Production rate (kg/h)", "Open orders", "OutletLimit", "Max. stock"],
    ["Produto", "Taxa de produção", "Demanda (kg)", "Limite nas lojas", "Limite de estoque"],
    ["Producto", "Velocidad", "Demanda", "Límite de tiendas", "Capacidad del almacén"],
    ["i", "p", "UD", "UO", "UI"],
]
NAMES = st.text('abNAE0157çãé ,;|"*/.', min_size=1, max_size=10).map(str.strip).filter(bool)


def amounts(least):
    whole = st.integers(least, 10**7).map(Decimal)
    return st.builds(Decimal.scaleb, whole, st.sampled_from([0, 0, -1, -2, -3]))


@st.composite
def saved_lists(draw):
    """A list, and the bytes of it in one of the ways that people save it."""

    def one_of(*options):
        return draw(st.sampled_from(options))

    limit = st.none() | amounts(0)
    row = st.tuples(NAMES, amounts(1), amounts(0), limit, limit)
    products = draw(st.lists(row, max_size=5, unique_by=lambda row: row[0]))
    # One cell shows the number style, without which a file may rightly be asked about.
    products.append(("Bobina", *map(Decimal, ["21.65", "1500", "1", "2"])))

    mark, group = one_of(".", ".,", ". ", ".'", ",", ",.", ",\xa0").ljust(2, "_")
    marks = {ord("."): mark, ord(","): group.strip("_")}

    def cells(name, *numbers):
        return [name, *("" if n is None else f"{n:,f}".translate(marks) for n in numbers)]

    table = [list(map(one_of(str, str.upper, " {} ".format), one_of(*HEADERS)))]
    table += [cells(*product) for product in products]
    if draw(st.booleans()):
        table.append(cells("Total", None, sum(product[2] for product in products), None, None))
    order = draw(st.permutations(range(5)))
    table = [[row[at] for at in order] for row in table]
    if draw(st.booleans()):
        table = [[*row, "white" if number else "Colour"] for number, row in enumerate(table)]
    if one_of(False, False, False, True):
        table = list(zip(*table, strict=True))
    else:
        table = one_of([], [["Relatório de produção"], []]) + table + one_of([], [[], ["Page 1"]])

    separator, line_end = one_of(*",;\t|"), one_of("\n", "\r\n", "\r")
    file = io.StringIO(newline="")
    file.write(one_of("", "", f"sep={separator}{line_end}"))
    quoting = one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(file, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(table)
    encoding = one_of("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    expected = [[name, *(n if n is None else float(n) for n in rest)] for name, *rest in products]
    return expected, file.getvalue().encode(encoding)


@given(saved_lists())
def test_a_random_list_in_a_random_style_reads_back_equal(saved):
    expected, data = saved
    assert rows(read_products(data)) == expected
