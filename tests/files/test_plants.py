import shutil

import pandas as pd
import pytest

from mbptm import InputError, read_plant, solve_schedule
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.files.exports.schedule import schedule_csv, schedule_workbook
from mbptm.files.notation import dates
from mbptm.files.plants import PLANT
from mbptm.files.reading import read
from mbptm.files.settled import Options
from mbptm.planning.draft import Draft, draft_of
from mbptm.planning.opening import imported
from mbptm.planning.samples import sample_plant
from tests.plants import EXPECTED, MONDAY, PLANTS, plant, plant_case, plant_workbook

BRAZILIAN = {
    "produtos.csv": "Produto;Limite nas lojas (kg);Limite de estoque (kg);"
    "Estoque inicial (kg)\n"
    "0017;10,5;1.200;3\nSacola;;40;0",
    "lotes.csv": "Lote;Extrusora;Setup (min);Tempo mínimo;Produto;Taxa (kg/h)\n"
    "L1;E1;20;30;0017;21,6\n;;;;Sacola;8",
    "pedidos.csv": "Pedidos de janeiro\nProduto;Data;Demanda (t)\n"
    "0017;12/01/2027;0,25\nSacola;13/01/2027;0,1",
    "calendario.csv": "Extrusora;Data;Minutos\nE1;12/01/2027;480\nE1;13/01/2027;240",
}
BRAZILIAN_PLANT = plant(
    [("0017", 10.5, 1200, 0, 3), ("Sacola", None, 40, 0, 0)],
    [("L1", "E1", 20, 30, "0017", 21.6), ("L1", "E1", 20, 30, "Sacola", 8)],
    [("0017", "2027-01-12", 250, 0), ("Sacola", "2027-01-13", 100, 0)],
    [("E1", "2027-01-12", 480), ("E1", "2027-01-13", 240)],
    None,
    None,
    "hour",
).replace(unit="kg")


@pytest.fixture
def folder(tmp_path):
    """Writes the Brazilian plant with some files changed, and returns its folder."""

    def write(**changes):
        changed = {f"{name}.csv": text for name, text in changes.items()}
        for name, text in (BRAZILIAN | changed).items():
            (tmp_path / name).write_text(text, encoding="cp1252")
        return tmp_path

    return write


@pytest.mark.parametrize("name", EXPECTED)
def test_each_known_plant_reads_as_its_tables_say(name):
    settings = {key: value for key, value in EXPECTED[name].items() if key != "lateness_bound"}
    assert read_plant(PLANTS / name).plant(**settings) == plant_case(name)


def test_files_with_other_names_are_known_by_their_headers(tmp_path):
    for number, path in enumerate((PLANTS / "small").iterdir()):
        shutil.copy(path, tmp_path / f"export {number}.csv")
    assert read_plant(tmp_path).plant() == read_plant(PLANTS / "small").plant()


def test_brazilian_headers_numbers_and_dates_give_the_same_plant(folder):
    found = read_plant(folder())
    assert found.plant() == BRAZILIAN_PLANT
    assert found.decimal == "comma"
    assert "The orders table was converted to kg." in map(str, found.notices)


def test_a_files_name_may_have_accents():
    files = {"calendário.csv": b"a;b;c\nE1;12/01/2027;480"}
    assert read(files, PLANT, Options()).found.taken_for == {"calendário": "calendar"}


def test_orders_may_have_one_column_a_date(folder):
    wide = "Produto;12/01/2027;13/01/2027;16/01/2027;Total\n"
    wide += "0017;250;;;250\nSacola;0;100;-;100\nTotal;250;100;0;350"
    assert read_plant(folder(pedidos=wide)).plant() == BRAZILIAN_PLANT
    with pytest.raises(InputError, match='Orders table, row 3, product: "Saco" is not in'):
        read_plant(folder(pedidos=wide.replace("Sacola", "Saco")))
    with pytest.raises(InputError, match='row 3, column C, demand: "cem" is not a number'):
        read_plant(folder(pedidos=wide.replace("0;100;-", "0;cem;-")))


def test_dates_that_could_be_either_are_asked_about(folder):
    files = {
        name: BRAZILIAN[f"{name}.csv"].replace("13/", "12/").replace("E1;12/01/2027;240", "")
        for name in ("pedidos", "calendario")
    }
    with pytest.raises(
        InputError, match='row 3, date: "12/01/2027" could have the day or the month'
    ):
        read_plant(folder(**files))
    orders = read_plant(folder(**files), date_order="month-first").plant().tables["orders"]
    assert orders["date"].dt.month.tolist() == [12, 12]


def test_a_date_in_the_other_order_is_a_problem(folder):
    with pytest.raises(InputError, match='"01/13/2027" is no date if read day-first'):
        read_plant(folder(pedidos="Produto;Data;Demanda\n0017;01/13/2027;1"))


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-04",
        "2027/1/4",
        "20270104",
        "2027-01-04 08:30:00",
        "4 Jan 2027",
        "04-jan-27",
        "January 4, 2027",
        "4 de janeiro de 2027",
        "46391",
        "46391,5",
        "4 jan 2027 14h30",
        "2027-01-04T08:30:00Z",
    ],
)
def test_a_date_that_shows_its_month_needs_no_order(text):
    assert dates.read_dates([], [text], None)[0] == {text: MONDAY}


@pytest.mark.parametrize("text", ["", "4/1/2027", "31/02/2027", "4/1", "soon", "1.234,5"])
def test_text_that_is_not_exactly_one_date_is_not_read(text):
    assert dates.read_dates([], [text], None)[0] == {}


def test_problems_have_the_files_row_numbers(folder):
    header = "Pedidos\n\nProduto;Data;Demanda\n"
    orders = header + "0017;32/01/2027;1\n\n18;13/01/2027;2\nSacola;13/01/2027;-2"
    with pytest.raises(InputError) as error:
        read_plant(folder(pedidos=orders))
    assert {(problem.row, problem.value) for problem in error.value.problems} == {
        (4, "32/01/2027"),
        (6, "18"),
        (7, "-2"),
    }


def test_a_missing_table_and_an_unknown_column_are_named(folder):
    path = folder(pedidos="Produto;Data;X9\n0017;12/01/2027;250\nSacola;13/01/2027;100")
    with pytest.raises(InputError, match="Orders table, demand: no header"):
        read_plant(path)
    assert read_plant(path, columns={"orders.demand": "X9"}).plant() == BRAZILIAN_PLANT
    (path / "lotes.csv").unlink()
    with pytest.raises(InputError, match="Batches table: no file or sheet"):
        read_plant(path)


def test_one_file_replaces_one_table_in_the_drafts_unit():
    current = draft_of(PLANT, BRAZILIAN_PLANT)
    files = {"orders.csv": b"product,date,demand (g)\nSacola,2027-01-12,500"}
    draft = imported(read(files, PLANT, Options(), current.kept), current, "")
    assert draft.tables["orders"].to_numpy().tolist() == [["Sacola", "2027-01-12", "0.5", ""]]
    assert draft.unit == "kg"
    assert draft.tables["batches"] is current.tables["batches"]


@pytest.mark.parametrize("number", [0, 1])
def test_a_samples_workbook_reads_back(number):
    model = sample_plant(number).model
    choices = {"aim": model.aim, "carry_over": model.carry_over}
    assert read_plant(plant_workbook(model)).plant(rate_per="hour", **choices) == model


def test_exports_keep_names_as_text_and_the_workbook_restores_the_plant():
    name = "=1+1 <b>"
    odd = plant(
        [(name, 5, None, 0, 0)],
        [(name, name, 5, 0, name, 50)],
        [(name, MONDAY, 9, 0)],
        [(name, MONDAY, 12)],
        7.125,
        None,
        "hour",
    )
    schedule = solve_schedule(odd)
    assert read_plant(schedule_workbook(schedule)).plant() == odd
    assert schedule_csv(schedule.runs, "point").endswith(b"2027-01-04,'=1+1 <b>,'=1+1 <b>,5,7\r\n")
    assert schedule_csv(schedule.flows, "comma").endswith(
        b";5,833333;5,833333;0;0;0;0;3,166667\r\n"
    )
    sheet = run_sheets(schedule).decode()
    assert "1. =1+1 &lt;b&gt;: change over for 5 min, then run for 7 min." in sheet
    assert "<b>" not in sheet


def test_a_drafts_problems_have_the_grids_rows_and_cells_as_typed():
    draft = draft_of(PLANT, BRAZILIAN_PLANT)
    rows = [["", "", "", ""], ["0017", "13/1/27", "1,5", ""], ["0017", "30/2/27", "1.500", ""]]
    orders = pd.DataFrame(rows, [2, 5, 6], draft.tables["orders"].columns)
    with pytest.raises(InputError) as error:
        _ = Draft(PLANT, draft.tables | {"orders": orders}).model
    assert {(problem.table, problem.row, problem.value) for problem in error.value.problems} == {
        ("orders", 6, "30/2/27"),
        ("orders", 6, "1.500"),
    }


def test_an_erp_order_list_gives_its_quantity_and_its_due_date(folder):
    rows = "1001;02/01/2027;12/01/2027;0017;250\n1002;02/01/2027;13/01/2027;Sacola;100"
    path = folder(pedidos=f"Pedido;Data;Entrega;Produto;Qtde (kg)\n{rows}")
    numbered = BRAZILIAN_PLANT.tables["orders"].assign(order=["1001", "1002"])
    assert read_plant(path).plant() == BRAZILIAN_PLANT.replace(orders=numbered)
    path = folder(pedidos=f"Pedido;Previsão;Entrega;Produto;Qtde (kg)\n{rows}")
    with pytest.raises(InputError, match="date: more than one column fits"):
        read_plant(path)
    answered = read_plant(path, columns={"orders.date": "Entrega"}).plant()
    assert answered.tables["orders"].equals(numbered)


def test_hours_become_minutes_and_lanes_become_rows(folder):
    batches = "Lote;Extrusora;Setup (h);Produto;Taxa (kg/h);Pistas\nL1;E1;0,5;0017;9;2"
    calendar = "Extrusora;Data;Horas\nE1;12/01/2027;8\nE1;13/01/2027;4,1"
    tables = read_plant(folder(lotes=batches, calendario=calendar)).plant().tables
    assert tables["batches"]["changeover"].tolist() == [30, 30]
    assert tables["calendar"]["minutes"].tolist() == [480, 246]


@pytest.mark.parametrize(
    ("file", "text", "named"),
    [
        ("produtos", "Produto;Estoque\n0017;1\nSacola;2", 'stock limit: .* could be "Estoque"'),
        ("lotes", "Lote;Extrusora;Parada;Produto;Taxa\nL1;E1;20;0017;9", "changeover: .*Parada"),
        ("pedidos", "Produto;13/01/2027;14/01/207\n0017;1;2", 'C, date: "14/01/207" is not a date'),
        ("pedidos", "Produto;12/jan;32/jan\n0017;1;2", '"32/jan" is not a date'),
        ("pedidos 2", "Produto;Data;Demanda\n0017;13/01/2027;1", "more than one file or sheet"),
        (
            "calendario",
            BRAZILIAN["calendario.csv"] + "\ne-1;14/01/2027;9",
            '"e-1" has other capitals',
        ),
    ],
)
def test_numbers_are_never_dropped_in_silence(folder, file, text, named):
    with pytest.raises(InputError, match=named):
        read_plant(folder(**{file: text}))
