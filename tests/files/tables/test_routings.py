"""Steps and centres, as an ERP's routing has them, and on their way out and in again."""

import pytest

from mbptm import read_plant
from mbptm.base.language import speaking
from mbptm.planning.samples import sample_plant
from mbptm.words.catalogue import languages
from tests.files.exported import (
    BIN,
    SMALL,
    plant_draft,
    plant_of,
    reading_with,
    refusal,
    told,
    with_files,
)
from tests.plants import plant_workbook

CENTRES = ["centre,minutes", "Printing,480", "Sealing,960"]
ROUTE = [[SMALL, "Printing", 120, 30], [SMALL, "Sealing", 40, 15]]


def steps_in(found):
    plant = plant_of(found)
    assert plant.rate_per == "hour"
    return plant.tables["steps"][["product", "centre", "rate", "setup"]].to_numpy().tolist()


@pytest.mark.parametrize(
    "lines",
    [
        ["product,centre,rate,setup", f"{SMALL},Printing,120,30", f"{SMALL},Sealing,40,15"],
        ["Item,Work Center,Rate (kg/h),Setup (h)", "1001,PRINTING,120,0.5", "1001,sealing,40,0.25"],
        [
            "Item No.,Operation No.,Work Center No.,Setup Time,Run Time (min/kg)",
            "1001,30,Sealing,15,1.5",
            "1001,20,Printing,30,0.5",
        ],
        [
            "Código;Operação;Centro de trabalho;Preparação (min);Tempo padrão (h);Lote padrão (kg)",
            "1001;10;Extrusão;20;1;80",
            "1001;20;Printing;30;2,5;300",
            "1001;30;Sealing;15;2,5;100",
        ],
        # A bag weighs 4 g.
        ["code,centre,rate (pcs/h),setup", "1001,Printing,30000,30", "1001,Sealing,10000,15"],
    ],
)
def test_a_routing_opens_as_steps(lines):
    products = ["code,product,film,width,grammage,piece weight (g)", f"1001,{SMALL},white,300,24,4"]
    orders = ["product,date,demand (kg)"]
    found = reading_with(routing=lines, centres=CENTRES, products=products, orders=orders)
    assert steps_in(found) == ROUTE


def test_extrusion_and_items_that_are_not_in_the_list_are_left_out_with_a_word():
    lines = ["code,centre,rate (kg/h)", "1003,Extruder 2,80", "1003,Sealing,40", "7777,Sealing,9"]
    found = reading_with(steps=lines, centres=CENTRES)
    assert steps_in(found) == [[BIN, "Sealing", 40, 0]]
    assert "extrusion is no step: row 2" in told(found)
    assert "7777" in told(found)


def test_a_time_that_does_not_say_for_how_much_is_refused():
    found = reading_with(steps=["code,centre,run time", "1001,Sealing,1.5"], centres=CENTRES)
    assert "does not say how much film this time is for" in refusal(found)


def test_a_routing_that_is_opened_later_keeps_the_meaning_of_the_batches_rates():
    batches = ["batch,extruder,product,rate (kg/min)", f"A,E1,{SMALL},2"]
    routing = ["code,centre,rate (kg/h)", "1001,Sealing,40"]
    plant = with_files(plant_draft(batches=batches), steps=routing, centres=CENTRES).model
    assert (plant.aim, plant.rate_per) == ("on-time", "hour")
    assert plant.tables["batches"]["rate"].tolist() == [120]


@pytest.mark.parametrize("language", languages())
def test_a_workbook_with_every_new_column_opens_as_the_same_plant(language, tmp_path):
    sample = sample_plant().model
    tables = sample.tables
    first_step = tables["steps"][["product", "centre"]].head(1)
    plant = sample.replace(
        products=tables["products"].assign(min_lot=50, roll_weight=25),
        extruders=tables["extruders"].assign(widening=1.5, narrowing=3, changeover_scrap=20),
        arrivals=first_step.assign(date=tables["calendar"]["date"].min(), amount=70),
    )
    path = tmp_path / "plant.xlsx"
    path.write_bytes(speaking(language)(plant_workbook)(plant))
    assert read_plant(path).plant() == plant
