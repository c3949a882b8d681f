"""An export has rows that are no open orders, and more than one column of amounts."""

import io

import pytest
import xlsxwriter

from mbptm.files.settled import Options
from tests.files.exported import (
    BIN,
    LARGE,
    ORDERS_HEADER,
    SMALL,
    orders_in,
    reading_with,
    refusal,
    told,
)
from tests.files.lists import WORKBOOKS

FIRST = f"1,{SMALL},2027-01-12,100"
SECOND = f"2,{LARGE},2027-01-13,150"
BOTH = [(SMALL, 12, 100), (LARGE, 13, 150)]


def workbook(*lines, struck=(), hidden=()):
    """`struck` has cells such as "B3", and `hidden` has the letters of columns."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        strike = book.add_format({"font_strikeout": True})
        for row, line in enumerate(lines, 1):
            for letter, cell in zip("ABCDEF", line.split(","), strict=False):
                place = f"{letter}{row}"
                sheet.write(place, cell, strike if place in struck else None)
        for letter in hidden:
            sheet.set_column(f"{letter}:{letter}", options={"hidden": True})
    return file.getvalue()


@pytest.mark.parametrize("negative", ["-4,5", "4,5-", "(4,5)", "\N{MINUS SIGN}4,5", "4,5 -"])
def test_a_negative_balance_is_nothing_open(negative):
    header = "Pedido;Produto;Entrega;Qtde (kg);Saldo a entregar (kg)"
    rows = [f"1;{SMALL};2027-01-12;120;100", f"2;{BIN};2027-01-13;50;{negative}"]
    found = reading_with(orders=[header, *rows])
    assert orders_in(found) == [(SMALL, 12, 100)]
    assert "nothing is open: row 3" in told(found)


@pytest.mark.parametrize("header", ["Saldo", "Open qty", "Pendiente"])
def test_a_balance_alone_is_the_demand(header):
    assert orders_in(reading_with(orders=[f"order,product,date,{header}", FIRST, SECOND])) == BOTH


@pytest.mark.parametrize(
    ("header", "amounts"),
    [("Qtde,UM,Qtde 2,UM 2", "4,CX,100,KG"), ("Qtde,UM,Qtde 2,UM 2", "100,KG,4,CX")],
)
def test_of_two_quantities_the_one_that_converts_is_taken(header, amounts):
    found = reading_with(orders=[f"Produto,Entrega,{header}", f"{SMALL},2027-01-12,{amounts}"])
    assert orders_in(found) == [(SMALL, 12, 100)]


def test_a_unit_that_does_not_convert_is_named():
    rows = [f"{SMALL},2027-01-12,100,KG", f"{BIN},2027-01-12,4,FD"]
    assert '"FD"' in refusal(reading_with(orders=["Produto,Entrega,Qtde,UM", *rows]))


def test_a_struck_row_is_left_out_and_named():
    void = f"3,{BIN},2027-01-14,9"
    orders = workbook(ORDERS_HEADER, FIRST, void, SECOND, struck=["A3", "B3", "C3", "D3"])
    found = reading_with(orders=orders)
    assert orders_in(found) == BOTH
    assert "struck" in told(found).lower()


def test_a_row_with_only_its_date_struck_is_read_and_named():
    found = reading_with(orders=workbook(ORDERS_HEADER, FIRST, SECOND, struck=["C3"]))
    assert orders_in(found) == BOTH
    assert "struck" in told(found).lower()


@pytest.mark.parametrize("heading", ["CANCELADOS", "Pedidos faturados", "Shipped:", "ANULADOS"])
def test_rows_under_a_closed_heading_are_left_out_up_to_an_open_one(heading):
    lines = [FIRST, f"{heading},,,", f"3,{BIN},2027-01-14,9", "EM ABERTO,,,", SECOND]
    found = reading_with(orders=[ORDERS_HEADER, *lines])
    assert orders_in(found) == BOTH
    assert "cancelled or closed orders: row 4" in told(found)


def test_a_hidden_column_beside_a_visible_one_is_asked_about():
    orders = workbook("product,date,demand,new qty", f"{SMALL},2027-01-12,7,100", hidden="C")
    assert "hidden" in refusal(reading_with(orders=orders))
    answer = Options(columns={"orders": {"demand": "new qty"}})
    assert orders_in(reading_with(answer, orders=orders)) == [(SMALL, 12, 100)]


@pytest.mark.parametrize("between", [[], [ORDERS_HEADER], ["", ORDERS_HEADER]])
def test_an_export_pasted_twice_counts_once(between):
    found = reading_with(orders=[ORDERS_HEADER, FIRST, SECOND, *between, FIRST, SECOND])
    assert orders_in(found) == BOTH
    assert "twice" in told(found)


def test_one_line_twice_may_be_two_deliveries_and_is_kept():
    found = reading_with(orders=[ORDERS_HEADER, FIRST, FIRST, SECOND])
    assert orders_in(found) == [(SMALL, 12, 100), (SMALL, 12, 100), (LARGE, 13, 150)]


@pytest.mark.parametrize("stand_in", ["1753-01-01", "1900-01-01", "30/12/1899", "9999-12-31"])
def test_a_databases_stand_in_for_no_date_is_no_date(stand_in):
    found = reading_with(orders=[ORDERS_HEADER, FIRST, SECOND, f"3,{BIN},{stand_in},9"])
    assert orders_in(found) == BOTH
    assert stand_in in told(found)


@pytest.mark.parametrize("month", ["jan/27", "Jan-27", "ene-27", "01/2027"])
def test_a_month_is_not_taken_for_a_day(month):
    assert month in refusal(reading_with(orders=[ORDERS_HEADER, FIRST, f"3,{BIN},{month},9"]))


@pytest.mark.parametrize(
    "lines",
    [
        [f"{SMALL} (1),,,100", FIRST, f"{LARGE} (1),,,150", SECOND],
        [f",{SMALL} (1),,100", FIRST, f",{LARGE} (1),,150", SECOND],
        [f"{SMALL} (1),,,100", "1,,2027-01-12,100", f"{LARGE} (1),,,150", "2,,2027-01-13,150"],
        ["Padaria Central (2),,,250", FIRST, SECOND],
    ],
)
def test_a_grouped_export_reads_like_a_plain_one(lines):
    assert orders_in(reading_with(orders=[ORDERS_HEADER, *lines])) == BOTH


def test_overlapping_shifts_name_both_rows():
    shifts = ["E1,2027-01-11,6:00 AM,2:00 PM", "E1,2027-01-11,1:30 PM,10:00 PM"]
    [problem] = reading_with(calendar=["extruder,date,start,end", *shifts]).problems
    assert (problem.kind, problem.row) == ("shifts_overlap", 3)
    assert "row 2" in str(problem)


@pytest.mark.parametrize("title", ["Open orders,,,", "Carteira de pedidos,,,2027-01-11"])
def test_a_title_does_not_turn_the_order_numbers_into_the_demand(title):
    assert orders_in(reading_with(orders=[title, "Order,Product,Date,Qty", FIRST, SECOND])) == BOTH


@pytest.mark.parametrize("ending", ["ods", "xls", "xlsx", "xml", "html"])
def test_every_format_tells_which_rows_are_struck_through(ending):
    """All but the XML were saved by LibreOffice. The second order is struck through."""
    found = reading_with(orders=(WORKBOOKS / f"struck.{ending}").read_bytes())
    assert orders_in(found) == BOTH


@pytest.mark.parametrize("ending", ["ods", "xls", "xlsx", "xml"])
def test_every_workbook_tells_which_columns_are_hidden(ending):
    found = reading_with(orders=(WORKBOOKS / f"struck.{ending}").read_bytes())
    assert 'A hidden column was not used: "old price"' in told(found)


@pytest.mark.parametrize(
    ("header", "still_open", "closed"),
    [
        ("Etapa", "Separar estoque", "Faturado"),
        ("Estatus", "Parcialmente surtido", "Surtido"),
        ("Status", "Em aberto", "Pedido de venda encerrado"),
        ("Status", "Sales order", "Quotation sent"),
        ("LineStatus", "O", "C"),
    ],
)
def test_a_status_leaves_out_what_is_closed_or_only_quoted(header, still_open, closed):
    rows = [f"{FIRST},{still_open}", f"{SECOND},{closed}"]
    assert orders_in(reading_with(orders=[f"{ORDERS_HEADER},{header}", *rows])) == [
        (SMALL, 12, 100)
    ]


def test_a_rows_unit_beats_the_word_units_in_a_header():
    header = "Folio,Fecha de entrega,Código,Unidad,Unidades,Unidades pendientes"
    found = reading_with(orders=[header, "7,2027-01-12,1001,KG,500,300"])
    assert orders_in(found) == [(SMALL, 12, 300)]
    assert found.model.tables["orders"]["order"].tolist() == ["7"]


def test_two_columns_of_status_both_count():
    rows = [f"{FIRST},N,Open", f"{SECOND},Y,Open", f"3,{BIN},2027-01-14,9,N,Closed"]
    found = reading_with(orders=[f"{ORDERS_HEADER},Canceled,Row Status", *rows])
    assert orders_in(found) == [(SMALL, 12, 100)]
