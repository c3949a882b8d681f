from calendar import FRIDAY, SATURDAY
from datetime import date

import pytest

from mbptm.files.plants import PLANT
from mbptm.files.reading import read
from mbptm.files.recipes.recipe import NOT_USED, Recipe
from mbptm.files.settled import Options
from mbptm.planning.draft import restored
from mbptm.planning.plant.filling import week_for, with_calendar
from mbptm.planning.plant.unknown import unknown_items, with_product, without_items
from mbptm.planning.samples import is_example, sample_plant
from mbptm.store.content import packed, unpacked
from mbptm.ui.opening.upload import Upload, needs_review
from tests.files.exported import (
    EXPORTS,
    ORDERS_HEADER,
    SMALL,
    files_of,
    orders_in,
    plant_draft,
    reading_with,
    with_files,
)

WITH_FREIGHT = [ORDERS_HEADER, "1,1001,2027-01-12,100", "1,FRETE,2027-01-12,1", "2,FRETE,,1"]
SUPPLIERS = ["Fornecedor;Telefone", "Resinas do Sul;555"]


def as_on_the_next_day(draft):
    return restored(PLANT, unpacked(packed(draft.content)))


def test_no_row_of_an_example_stays_beside_the_users_files():
    draft = with_files(sample_plant(), products=(EXPORTS / "plant/products.csv").read_bytes())
    assert {name: len(rows) for name, rows in draft.tables.items() if len(rows)} == {"products": 3}
    assert not is_example(draft)


def test_a_file_that_fits_no_table_is_a_question_until_the_user_says_what_it_is():
    assert reading_with(fornecedores=SUPPLIERS).found.unplaced == ["fornecedores"]
    not_used = Options(recipes={"fornecedores": Recipe(NOT_USED)})
    assert reading_with(not_used, fornecedores=SUPPLIERS).found.unplaced == []


def test_the_user_can_say_that_a_file_is_another_table():
    files = files_of({"pedidos": ["Produto;Data;Qtde (kg)", f"{SMALL};12/01/2027;5"]})
    reading = read(
        files,
        PLANT,
        Options(recipes={"pedidos": Recipe("stock", partial=True)}),
        plant_draft().kept,
    )
    assert [*reading.values] == ["stock"]


def test_an_export_is_shown_the_first_time_only():
    draft = plant_draft()
    header = "Pedido;Código;Entrega;Saldo (kg)"
    monday = Upload.of("", files_of({"rel_0111": [header, "1;1001;2027-01-12;5"]}))
    reading, opened = monday.read(draft)
    assert needs_review(reading)
    draft = as_on_the_next_day(opened)
    tuesday = Upload.of("", files_of({"rel_0112": [header, "2;1002;2027-01-13;8"]}))
    reading, _opened = tuesday.read(draft)
    assert not needs_review(reading)


def test_an_item_that_was_left_out_is_left_out_tomorrow():
    draft = with_files(plant_draft(), orders=WITH_FREIGHT)
    assert unknown_items(draft) == {"FRETE": 2}
    draft = as_on_the_next_day(without_items(draft, ["FRETE"]))
    tomorrow = with_files(draft, orders=WITH_FREIGHT)
    assert orders_in(tomorrow) == [(SMALL, 12, 100)]
    assert "FRETE" in tomorrow.note


def test_a_new_product_gets_its_row_with_its_code():
    orders = ["code,product,date,demand (kg)", "1001,,2027-01-12,5", "1004,Bobina,2027-01-12,5"]
    draft = with_files(plant_draft(), orders=orders)
    [item] = unknown_items(draft)
    draft = with_product(draft, item)
    assert draft.tables["products"].iloc[-1][["code", "product"]].tolist() == ["1004", "Bobina"]
    assert unknown_items(draft) == {}


@pytest.mark.parametrize(
    ("holidays", "days"),
    [
        ([], [("2027-01-15", "480"), ("2027-01-16", "240"), ("2027-01-22", "480")]),
        (
            [date(2027, 1, 16)],
            [("2027-01-15", "480"), ("2027-01-22", "480"), ("2027-01-23", "240")],
        ),
    ],
)
def test_the_calendar_is_filled_with_each_weekdays_hours_and_without_holidays(holidays, days):
    draft = plant_draft()
    week = week_for(draft, {FRIDAY: 480, SATURDAY: 240}, start="", holidays=holidays)
    last = date.fromisoformat(days[-1][0])
    calendar = with_calendar(draft, week, date(2027, 1, 11), last).tables["calendar"]
    assert list(zip(calendar["date"], calendar["minutes"], strict=True)) == days


def test_a_table_of_extruders_without_rows_is_a_problem():
    [problem] = reading_with(extruders=["extruder,max_width,throughput"]).problems
    assert problem.kind == "no_rows"


def test_widths_with_an_exponent_are_numbers():
    products = ["product,film,width,grammage", f"{SMALL},white,3.00E+02,24"]
    reading = reading_with(products=products, orders=[ORDERS_HEADER])
    assert reading.model.tables["products"]["width"].tolist() == [300]
