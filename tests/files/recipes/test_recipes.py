"""What is asked, what the user can set, and what is remembered for the next morning."""

import json

import pytest

from mbptm import InputError, read_plant
from mbptm.files.plants import PLANT
from mbptm.files.reading import read
from mbptm.files.recipes.recipe import Filter, Recipe, RecipeFile
from mbptm.files.recipes.tally import Sum
from mbptm.files.settled import Options
from mbptm.planning.opening import opened
from mbptm.ui.opening.upload import needs_review
from tests.files.exported import (
    BIN,
    EXPORTS,
    LARGE,
    ORDERS_HEADER,
    SMALL,
    files_of,
    orders_in,
    plant_draft,
    plant_of,
    reading_with,
    refusal,
    stock_in,
    told,
    with_files,
)

FIRST = f"1,{SMALL},2027-01-12,100"
SECOND = f"2,{LARGE},2027-01-13,150"
THIRD = f"3,{BIN},2027-01-14,200"
HEADER = "Order,Product,Due,Qty (kg)"
STATUS = 4


def said(title="orders", **fields):
    return Options(recipes={title: Recipe(title, partial=True, **fields)})


def morning(draft, options=None, **tables):
    return read(files_of(tables), PLANT, options or Options(), draft.kept)


def with_statuses(*statuses, header="Status"):
    lines = zip((FIRST, SECOND, THIRD), statuses, strict=False)
    return [f"{HEADER},{header}", *map(",".join, lines)]


def test_the_tally_has_lines_and_kilograms_read_and_left_out():
    found = reading_with(orders=[*with_statuses("Open", "Cancelled", "Open"), "Total,,,450,"])
    tally = found.tallies["orders"]
    assert tally.read == Sum(2, 300)
    assert tally.left_out == {"totals_left_out": Sum(1, 450), "by_value": Sum(1, 150)}
    assert tally.by_value == {STATUS: {"Open": Sum(2, 300), "Cancelled": Sum(1, 150)}}


def test_the_tally_is_in_the_plants_unit_whatever_the_file_counts():
    products = ["product,film,width,piece weight (g),stock limit (kg)", f"{SMALL},white,300,4,900"]
    orders = ["product,date,qty,unit,status", f"{SMALL},2027-01-12,2,t,Open"]
    orders.append(f"{SMALL},2027-01-13,5,thousand,Closed")
    tally = reading_with(products=products, orders=orders).tallies["orders"]
    assert (tally.read, tally.left_out) == (Sum(1, 2000), {"by_value": Sum(1, 20)})


def test_a_status_is_asked_about_once_and_so_is_a_new_one():
    first = morning(plant_draft(), orders=with_statuses("Open", "Zork"))
    assert first.unanswered("orders") == {STATUS: ["Zork"]}
    answer = said(filters=(Filter("Status", left_out=("Zork",)),))
    answered = morning(plant_draft(), answer, orders=with_statuses("Open", "Zork"))
    draft = opened(answered, plant_draft(), "").draft

    second = morning(draft, orders=["Open orders of Tuesday", *with_statuses("Zork", "Open")])
    assert not needs_review(second)
    assert orders_in(opened(second, draft, "").draft) == [(LARGE, 13, 150)]
    third = morning(draft, orders=with_statuses("Zork", "Open", "Blip"))
    assert needs_review(third)
    assert third.unanswered("orders") == {STATUS: ["Blip"]}


def test_a_column_that_gets_its_second_value_on_a_later_morning_is_asked_about():
    draft = plant_draft(orders=with_statuses("Aa", "Aa", "Aa", header="Zustand"))
    later = morning(draft, orders=with_statuses("Aa", "Bb", "Aa", header="Zustand"))
    assert "Bb" in later.unanswered("orders")[STATUS]


def test_another_status_than_the_lines_own_leaves_nothing_out_unasked():
    found = reading_with(orders=with_statuses("Completed", "Pending", header="Payment status"))
    assert len(orders_in(found)) == 2
    assert '"Completed" (1 line, 100 kg)' in " ".join(told(found).split())


def test_any_column_can_say_which_lines_count():
    lines = with_statuses("01", "02", "01", header="Branch")
    assert not reading_with(orders=lines).guesses["orders"].new_values
    only_ours = said(filters=(Filter("Branch", counted=("01",), others="leave out"),))
    assert orders_in(reading_with(only_ours, orders=lines)) == [(SMALL, 12, 100), (BIN, 14, 200)]


def test_a_warehouse_that_the_guess_leaves_out_can_be_counted():
    stock = ["Code,Warehouse,On hand (kg)", "1001,Main,5", "1001,Virtual shop,7"]
    assert stock_in(reading_with(stock=stock)) == [5, 0, 0]
    counted = said("stock", filters=(Filter("Warehouse", counted=("Virtual shop",)),))
    assert stock_in(reading_with(counted, stock=stock)) == [12, 0, 0]


def test_the_status_of_an_orders_first_line_holds_for_its_other_lines_unless_they_have_their_own():
    lines = [*with_statuses("Cancelled"), f",{BIN},,9,", f"{SECOND},Open"]
    assert orders_in(reading_with(orders=lines)) == [(LARGE, 13, 150)]
    lines = [*with_statuses("Cancelled"), f",{BIN},,9,", f",{LARGE},,7,Cancelled"]
    assert orders_in(reading_with(orders=lines)) == [(BIN, 12, 9)]


@pytest.mark.parametrize(
    "cells", [("20", "0"), ("20.000", "35.500"), ("-20", ""), ("20 kg", "1 kg")]
)
def test_a_column_that_could_be_delivered_is_asked_about(cells):
    [part] = reading_with(orders=with_statuses(*cells, header="Geliefert")).guesses["orders"].parts
    assert part.is_likely


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Branch", ("20", "30")),
        ("Unit price", ("20", "30")),
        ("Reserved qty", ("20", "30")),
        ("Werk", ("01", "02")),
        ("Kunde", ("70001", "70002")),
        ("Geliefert", ("0", "0")),
        ("Preis,Wert", ("20,2000", "30,4500")),
    ],
)
def test_a_column_that_is_plainly_something_else_is_not(header, cells):
    assert not reading_with(orders=with_statuses(*cells, header=header)).guesses["orders"].parts


def test_a_column_that_was_empty_at_first_is_asked_about_when_it_fills():
    draft = plant_draft(orders=with_statuses("", "", header="Delivered"))
    later = morning(draft, orders=with_statuses("30", "", header="Delivered"))
    assert later.guesses["orders"].parts


def test_the_user_can_overrule_the_header_the_unit_and_a_guess_about_rows():
    lines = ["product,date,demand,x", "Nr,Ware,Tag,Menge", FIRST, SECOND, FIRST, SECOND]
    columns = {"product": "Ware", "date": "Tag", "demand": "Menge", "order": "Nr"}
    options = said(header_row=2, columns=columns, unit="t", also_read=("pasted_twice",))
    assert [kg for *_, kg in orders_in(reading_with(options, orders=lines))] == [1e5, 1.5e5] * 2


def test_each_file_can_have_its_own_order_of_day_and_month():
    calendar = ["extruder,date,minutes", "E1,13/01/2027,480"]
    orders = [ORDERS_HEADER, f"1,{SMALL},01/12/2027,100"]
    found = reading_with(said(date_order="month-first"), calendar=calendar, orders=orders)
    assert orders_in(found) == [(SMALL, 12, 100)]


def test_another_column_of_dates_settles_day_and_month():
    calendar = ["extruder,date,minutes", "E1,2027-03-03,480"]
    orders = ["Order date,Product,Due date,Qty", f"25/01/2027,{SMALL},04/02/2027,100"]
    assert orders_in(reading_with(calendar=calendar, orders=orders)) == [(SMALL, 4, 100)]


def test_times_in_utc_are_put_on_the_plants_clock():
    orders = [ORDERS_HEADER, f"1,{SMALL},2027-01-13T01:30:00Z,100"]
    found = reading_with(said(time_zone="America/Sao_Paulo"), orders=orders)
    assert orders_in(found) == [(SMALL, 12, 100)]
    assert "America/Sao_Paulo" in told(found)


@pytest.mark.parametrize(
    ("start", "end", "zone", "shift"),
    [
        ("13/01/2027 22:00", "14/01/2027 06:00", None, [13, 480, "22:00"]),
        ("2027-01-11 16:00", "2027-01-12 00:00", None, [11, 480, "16:00"]),
        ("2027-01-12T01:00:00Z", "2027-01-12T09:00:00Z", "America/Sao_Paulo", [11, 480, "22:00"]),
    ],
)
def test_a_shift_may_be_two_timestamps(start, end, zone, shift):
    calendar = ["Machine,Start,End", f"E1,{start},{end}"]
    found = reading_with(said("calendar", time_zone=zone), calendar=calendar)
    [row] = plant_of(found).tables["calendar"].itertuples()
    assert [row.date.day, row.minutes, row.start] == shift


def test_a_file_that_is_named_for_a_table_is_asked_about():
    found = reading_with(arrivals=["Ware,Tag,Menge", f"{SMALL},2027-01-12,30"])
    assert "Arrivals table, product: no header was recognised" in refusal(found)


def test_films_without_widths_are_kept_for_their_changes():
    products = ["product,film,stock limit", f"{SMALL},white,9", f"{LARGE},black,9"]
    found = reading_with(products=products, orders=[ORDERS_HEADER])
    assert found.values["products"].columns["film"].tolist() == ["white", "black"]


@pytest.mark.parametrize(("kg", "is_far"), [(100, True), (400, False), (5600, True)])
def test_a_total_far_from_the_plants_is_pointed_out(kg, is_far):
    draft = plant_draft()
    found = morning(draft, orders=[ORDERS_HEADER, f"1,{SMALL},2027-01-12,{kg}"])
    assert ("about 510" in opened(found, draft, "").draft.note) == is_far


def test_a_program_reads_as_the_page_does_with_the_downloaded_recipes(tmp_path):
    lines = [*with_statuses("Open", "Zork"), "4,Freight,2027-01-12,1,Open"]
    answer = said(filters=(Filter("Status", left_out=("Zork",)),))
    draft = opened(morning(plant_draft(), answer, orders=lines), plant_draft(), "").draft
    for path in (EXPORTS / "plant").iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    (tmp_path / "orders.csv").write_text("\n".join(lines))
    recipes = tmp_path / "recipes.json"
    recipes.write_bytes(RecipeFile(draft.kept.recipes, ("Freight",)).as_json())
    orders = read_plant(tmp_path, recipes=recipes).plant().tables["orders"]
    assert orders["demand"].tolist() == [100]


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ({"table": "orders", "colums": {}}, "unknown field `colums` - at `$.recipes[0]`"),
        ({"table": "order"}, "has order, which is no table"),
        ({"table": "orders", "time_zone": "Mars"}, "has Mars"),
        ({"table": "orders", "headers": ORDERS_HEADER.split(","), "columns": {"date": "x"}}, '"x"'),
    ],
)
def test_a_wrong_recipe_is_refused_with_its_place(recipe, words):
    with pytest.raises(InputError) as caught:
        read_plant(EXPORTS / "plant", recipes=json.dumps({"recipes": [recipe]}).encode())
    assert words in str(caught.value)


def test_a_column_a_date_is_recognised_though_its_dates_move_on():
    draft = plant_draft(orders=["Product,12 Jan 2027,13 Jan 2027", f"{SMALL},300,200"])
    later = {"orders": ["Product,13 Jan 2027,14 Jan 2027,15 Jan 2027", f"{SMALL},200,0,250"]}
    assert not needs_review(morning(draft, **later))
    assert orders_in(with_files(draft, **later)) == [(SMALL, 13, 200), (SMALL, 15, 250)]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Pendente", ("Sim", "Não", "Sim")),
        ("Deleted", ("", "X", "")),
        ("Date cancelled", ("", "2027-01-05", "")),
        ("Shipped on", ("", "2027-01-05", "")),
        ("Data faturamento", ("", "2027-01-05", "")),
    ],
)
def test_a_tick_or_a_date_closes_a_line(header, cells):
    found = reading_with(orders=with_statuses(*cells, header=header))
    assert orders_in(found) == [(SMALL, 12, 100), (BIN, 14, 200)]
    assert "(1 line, 150 kg)" in told(found)


def test_beside_an_open_amount_the_date_of_a_delivery_closes_nothing():
    lines = ["Order,Product,Due,Open qty (kg),Shipped on", f"{FIRST},2027-01-05", f"{SECOND},"]
    assert len(orders_in(reading_with(orders=lines))) == 2


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Delivery", ("Not shipped", "Delivered", "Not shipped")),
        ("Descrição (Tipo de Operação)", ("PEDIDO DE VENDA", "ORÇAMENTO", "PEDIDO DE VENDA")),
        ("Open release", ("True", "False", "True")),
        ("Notes", ("", "CANCELLED by customer 5 Jan", "")),
        ("Type", ("Estimate",) * 3),
    ],
)
def test_a_word_for_a_closed_line_is_asked_about_under_any_header(header, cells):
    found = reading_with(orders=with_statuses(*cells, header=header))
    assert found.unanswered("orders") == {STATUS: [cells[1]]}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("% Delivered", ("0", "38")),
        ("Open %", ("100", "25")),
        ("Shipped value", ("0", "750.00")),
        ("Delivered", ("0/100", "30/150")),
        ("Status", ("Open", "Partially shipped")),
    ],
)
def test_a_part_delivery_without_an_amount_gets_a_notice(header, cells):
    assert "They count in full" in told(reading_with(orders=with_statuses(*cells, header=header)))


def test_deliveries_that_are_all_written_with_a_minus_are_taken_off():
    found = reading_with(orders=with_statuses("-20", "-30", header="Qty shipped"))
    assert orders_in(found) == [(SMALL, 12, 80), (LARGE, 13, 120)]


def test_the_status_of_stock_counts():
    stock = [
        "Code,Inventory status,On hand (kg)",
        "1001,Available,5",
        "1001,Blocking,7",
        "1001,Q,1",
    ]
    found = reading_with(stock=stock)
    assert stock_in(found) == [6, 0, 0]
    assert found.unanswered("stock") == {1: ["Q"]}


def test_a_blocked_part_of_the_stock_is_asked_about_and_can_be_taken_off():
    stock = ["Code,On hand (kg),Quality hold (kg)", "1001,650,200"]
    assert "cannot be sold" in told(reading_with(stock=stock))
    answer = said("stock", columns={"blocked": "Quality hold (kg)"})
    assert stock_in(reading_with(answer, stock=stock)) == [450, 0, 0]


def test_a_new_customer_is_no_new_status():
    draft = plant_draft(orders=with_statuses("Aa", "Bb", "Aa", header="Nome do contato"))
    later = morning(draft, orders=with_statuses("Aa", "Cc", "Aa", header="Nome do contato"))
    assert not needs_review(later)
