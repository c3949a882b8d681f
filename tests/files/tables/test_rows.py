import pytest

from tests.files.lists import HEADER, names, notices, places, read, refused, text

A = "A,1,10,20,30"
B = "B,3,20,40,50"


@pytest.mark.parametrize(
    "total",
    [
        "Total,4,30,60,80",
        "TOTAL GERAL:,,30,,",
        "Somatório,4,30,60,80",
        "All products,4,30,60,80",
        "Total (2 items),2,30,60,80",
        "White Total,4,30,60,80",
        "Total,9,99,99,99",
        "Média,2,15,30,40",
        ",4,30,60,80",
    ],
)
def test_a_totals_row_is_left_out_with_a_notice(total):
    found = read(HEADER, A, B, total)
    assert names(found) == ["A", "B"]
    assert notices(found)[0].startswith("Left out as a total: row 4")


def test_a_total_may_stand_above_its_products_or_be_labelled_in_another_column():
    assert names(read(HEADER, "Total,4,30,60,80", A, B)) == ["A", "B"]
    assert names(read(f"code,{HEADER}", f"1,{A}", f"2,{B}", "Total,,4,31,61,81")) == ["A", "B"]


def test_subtotals_are_left_out_even_of_one_product():
    lines = [A, "White Total,1,10,20,30", B, "C,1,1,1,1", "Black Total,4,21,41,51"]
    assert names(read(HEADER, *lines, "Grand Total,5,31,61,81")) == ["A", "B", "C"]


@pytest.mark.parametrize(
    "lines",
    [
        [A, B, "Total Clean 30 L,5,70,10,10"],
        [A, "Total Clean,1,10,20,30"],
        [A, "Total,5,7,9,11", B],
        [A, B, "Limpeza Total,2,5,5,5"],
        [A, B, "Média,2,5,5,5"],
        [f"Total {size} L,1,10,20,30" for size in (15, 30, 50, 100)],
        [A, "Page bag,1,2,3,4", "Max bag,1,,,"],
    ],
)
def test_a_product_is_not_left_out_for_its_name(lines):
    assert names(read(HEADER, *lines)) == [line.split(",")[0] for line in lines]


@pytest.mark.parametrize(
    "footer",
    [
        "Page 1 of 1",
        "(2 rows affected)",
        "Fonte: ERP,,,,",
        "Total de itens:,2,,,",
        "Emitido em 04/01/2027,,,,Página 1",
        "\nAsk sales before Friday",
        "\nOutlet total (kg),1500,,,\nTime limit (min),480,,,",
        ",-,-,-,-",
    ],
)
def test_a_footer_is_left_out_with_a_notice(footer):
    found = read(HEADER, A, B, footer)
    assert names(found) == ["A", "B"]
    assert [notice.kind for notice in found.notices] == ["notes_left_out"]


def test_the_title_and_header_of_each_further_page_are_left_out_in_silence():
    rule = "-----,---,---,---,---"
    found = read("Stock,,,,Sheet 9", HEADER, rule, A, "", "Stock,,,,Sheet 10", HEADER, rule, B)
    assert names(found) == ["A", "B"]
    assert notices(found) == []


def test_a_name_without_numbers_is_a_product_that_lacks_them():
    assert places(refused(text(HEADER, A, "C,,,,", B))) == [("empty", 3, "rate", "")]


@pytest.mark.parametrize(
    ("line", "kind"),
    [("C,21,6,1,2,3", "row_too_long"), ("C,21,6,1,2,", "row_too_long"), ("C", "row_too_short")],
)
def test_a_line_whose_cells_may_have_slid_gets_one_problem(line, kind):
    assert places(refused(text(HEADER, A, line, B))) == [(kind, 3, None, line)]
