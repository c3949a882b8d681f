import io
import zipfile
from dataclasses import replace

import pytest

from mbptm import InputError, read_plant, solve_schedule
from mbptm.files.exports.schedule import schedule_workbook
from mbptm.files.plants import PLANT
from mbptm.files.reading import read
from mbptm.files.settled import Options
from mbptm.planning.draft import draft_of, restored
from mbptm.planning.opening import imported, opened
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.plant.template import plant_template
from mbptm.planning.samples import sample_plant
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.report import outline_of
from mbptm.schedule.revising.edits import lock_of, with_locks
from mbptm.schedule.tracking.closing import close_day
from mbptm.store.content import packed, unpacked
from mbptm.words.orders import order_list
from mbptm.words.record import morning_changes
from tests.files.lists import text
from tests.schedule.schedules import first_schedule

PLANT_FILES = {
    "extrusoras": ["Extrusora;Largura máxima (mm);Vazão (kg/h)", "E;500;60"],
    "calendario": ["Extrusora;Data;Minutos", "E;13/01/2027;480"],
}
ORDERS = [
    "Pedido;Cliente;Produto;Entrega;Qtde;UM;Prioridade",
    "7;Padaria;Sacola;13/01/2027;12,5;MIL;Urgente",
    ";;Lixo;;30;kg;",
]


def reading(weight=("Peso unitário (g)", "4"), orders=ORDERS):
    """The plant as read with this header and cell for the weight of one Sacola."""
    header, cell = weight
    products = [
        f"Produto;Filme;Largura (mm);{header}",
        f"Sacola;branco;360;{cell}",
        "Lixo;preto;460;",
    ]
    tables = PLANT_FILES | {"produtos": products, "pedidos": orders}
    return read({f"{name}.csv": text(*lines) for name, lines in tables.items()}, PLANT, Options())


def with_orders(draft, *lines, **columns):
    """The draft with a later export of orders, or None if that raises a question."""
    found = read(
        {"pedidos.csv": text(*lines)}, PLANT, Options(columns={"orders": columns}), draft.kept
    )
    return opened(found, draft, "").draft if found.values else None


@pytest.mark.parametrize(
    "weight",
    [
        ("Peso unitário (g)", "4"),
        ("Peso milheiro (kg)", "4,0"),
        ("Peso unitário (kg)", "0,004"),
        ("Peso unitário", "0,004"),
    ],
)
def test_orders_keep_their_number_customer_and_priority_and_pieces_are_weighed(weight):
    plant = reading(weight).model
    orders = plant.tables["orders"][["order", "customer", "demand", "priority"]]
    assert orders.to_numpy().tolist() == [["7", "Padaria", 50, 10], ["7", "Padaria", 30, 1]]
    listed = order_list(solve_schedule(plant.replace(aim="orders-only")))
    assert listed["pieces"].fillna(0).tolist() == [12_500, 0]


def test_pieces_without_a_weight_name_product_and_column_until_it_is_typed():
    found = reading(("Peso unitário (g)", ""))
    [problem] = map(str, found.problems)
    assert '"Sacola" has no piece weight. Give it in the piece weight column' in problem
    draft = imported(found, sample_plant(), "")
    with pytest.raises(InputError, match=r'row 1, demand: .*"Sacola" has no piece weight'):
        _ = draft.model
    products = draft.tables["products"].assign(piece_weight=["4", ""])
    mended = replace(draft, tables=draft.tables | {"products": products})
    assert mended.model.tables["orders"]["demand"][0] == 50


def test_a_scale_of_priorities_that_is_not_ours_is_left_alone():
    found = reading(orders=["Produto;Entrega;Qtde (kg);Prioridade", "Lixo;13/01/2027;5;Alta"])
    assert "priority" not in found.model.tables["orders"]
    assert "Prioridade" in " ".join(map(str, found.notices))


def test_tomorrows_export_says_what_changed_and_needs_no_answer_twice():
    draft = imported(reading(), sample_plant(), "")
    header = "Pedido;Produto;Previsão;Entrega;Qtde (kg)"
    rows = ["7;Sacola;14/01/2027;13/01/2027;40", "8;Lixo;14/01/2027;13/01/2027;5"]
    assert with_orders(draft, header, *rows) is None
    new = with_orders(draft, header, *rows, date="Entrega")
    changes = morning_changes(ledger_of(new.memory.record), "kg")
    assert changes[["change", "order", "product"]].to_numpy().tolist() == [
        ["Changed", "7", "Sacola"],
        ["Gone", "7", "Lixo"],
        ["New", "8", "Lixo"],
    ]
    assert new.model.tables["orders"]["priority"].tolist() == [10, 1]
    again = with_orders(restored(PLANT, unpacked(packed(new.content))), header, *rows)
    assert again.memory.record.entries == new.memory.record.entries


def test_a_schedule_in_use_is_stored_whole_and_its_workbook_opens_again():
    schedule = close_day(first_schedule("small with priorities"))
    schedule = with_locks(schedule, {lock_of(outline_of(schedule).runs[0])})
    draft = replace(
        with_schedule(sample_plant(), schedule), limits=draft_of(PLANT, schedule.plant).limits
    )
    reopened = schedule_in(restored(PLANT, unpacked(packed(draft.content))))
    assert reopened.runs.equals(schedule.runs)
    assert reopened.flows.equals(schedule.flows)
    assert read_plant(schedule_workbook(schedule)).plant(rate_per="hour") == schedule.plant


def test_the_template_has_three_rows_a_table_with_notes_and_lists_and_can_be_scheduled():
    template = plant_template()
    plant = read_plant(template).plant()
    assert [len(table) for table in plant.tables.values()] == [3] * 6
    assert plant.tolerance == 1
    with zipfile.ZipFile(io.BytesIO(template)) as parts:
        assert b"Products!$A$2" in parts.read("xl/worksheets/sheet2.xml")
        assert b"rush is 10" in parts.read("xl/comments2.xml")


def test_a_title_just_above_the_header_does_not_hide_the_order_numbers():
    found = reading(("Peso unitário (g)", "4E+00"), ["Carteira de janeiro;;;;;;", *ORDERS])
    assert found.model.tables["orders"][["order", "demand"]].iloc[0].tolist() == ["7", 50]
