"""Lead days, waste, minimum stock and arrivals, on their way in and out."""

import pytest

from mbptm import InputError, read_plant
from mbptm.base.language import speaking
from mbptm.files.exports.schedule import finished_with_plant
from mbptm.files.exports.workbook import Workbook
from mbptm.planning.plant.filling import products_with
from mbptm.planning.samples import sample_plant
from mbptm.words.catalogue import languages
from tests.files.exported import (
    ORDERS_HEADER,
    SMALL,
    plant_draft,
    plant_of,
    reading_with,
    told,
)
from tests.files.lists import formatted

PRODUCTS_HEADER = "product,film,width,grammage,opening_stock (kg),piece weight (g)"
BAG_OF_4_GRAMS = f"{SMALL},white,300,24,0,4"


def with_column(header, cell):
    products = [f"{PRODUCTS_HEADER},{header}", f"{BAG_OF_4_GRAMS},{cell}"]
    return reading_with(products=products, orders=[ORDERS_HEADER])


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Lead time (days)", "2", "lead_days", 2),
        ("Prazo de acabamento", "3 dias", "lead_days", 3),
        ("Días de confección", "1", "lead_days", 1),
        ("Waste", "5%", "waste", 5),
        ("Perda (%)", "5", "waste", 5),
        ("% Merma", "2.5 %", "waste", 2.5),
        ("Safety stock", "80", "min_stock", 80),
        ("Estoque mínimo (t)", "0.25", "min_stock", 250),
        ("Stock de seguridad (millar)", "10", "min_stock", 40),
    ],
)
def test_figures_are_read_under_the_trades_headers_and_with_their_units(
    header, cell, column, value
):
    assert plant_of(with_column(header, cell)).tables["products"][column].tolist() == [value]


def test_waste_that_a_workbook_formats_as_a_percentage_is_read_as_shown():
    products = formatted(["product", "film", "width", "waste"], [SMALL, "white", 300, (0.07, "0%")])
    found = reading_with(products=products, orders=[ORDERS_HEADER])
    assert plant_of(found).tables["products"]["waste"].tolist() == [7]


def test_waste_that_may_be_a_share_is_pointed_out():
    assert "write 5 or 5%" in told(with_column("Waste", "0.05"))
    assert "write 5 or 5%" not in told(with_column("Waste (%)", "0.5"))


@pytest.mark.parametrize(
    ("header", "cell"), [("waste", "100%"), ("lead_days", "1.5"), ("lead_days", "-1")]
)
def test_a_figure_that_cannot_be_has_its_row_in_the_file(header, cell):
    [problem] = with_column(header, cell).problems
    assert (problem.row, problem.column, problem.value) == (2, header, cell)


@pytest.mark.parametrize("cell", ["soon", "2 kg"])
def test_a_lead_that_is_no_number_of_days_is_not_taken_for_none(tmp_path, cell):
    files = {
        "products": f"product,stock_limit,lead_days\nP,5,{cell}",
        "batches": "batch,extruder,product,rate\nA,E,P,1",
        "orders": "product,date,demand\nP,2027-01-04,1",
        "calendar": "extruder,date,minutes\nE,2027-01-04,60",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.raises(InputError, match="row 2, lead days"):
        read_plant(tmp_path)


def test_arrivals_are_known_by_the_files_name_alone():
    lines = ["Código;Data;Quantidade (kg)", "1001;12/01/2027;12,5"]
    assert plant_of(reading_with(chegadas=lines)).tables["arrivals"]["amount"].tolist() == [12.5]
    assert "arrivals" not in reading_with(export=lines).found.taken_for.values()


@pytest.mark.parametrize("language", languages())
def test_a_workbook_keeps_lead_days_waste_minimum_stock_and_arrivals(language):
    plant = sample_plant().model.replace(aim=None)
    with speaking(language):
        workbook = finished_with_plant(Workbook(), plant)
    assert read_plant(workbook).plant(rate_per="hour") == plant


def test_one_figure_fills_a_column_for_one_film_or_for_all():
    draft = plant_draft()
    white_only = products_with(draft, {"waste": "4,5%"}, "PEAD branco")
    assert white_only["waste"].tolist() == ["4.5", "4.5", ""]
    all_films = products_with(draft, {"lead_days": "2", "waste": ""}, None)
    assert all_films["lead_days"].tolist() == ["2", "2", "2"]
    assert "waste" not in all_films
    with pytest.raises(InputError, match="must be below 100"):
        products_with(draft, {"waste": "100"}, None)
