"""The filler of centres and steps."""

import pytest

from mbptm import InputError, close_day
from mbptm.files.plants import PLANT
from mbptm.planning.plant.centres import CentreFigures, usual_day, with_centres
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.samples import sample_plant
from mbptm.planning.saving import stored_draft
from mbptm.store.content import packed, unpacked
from mbptm.store.database import Database
from mbptm.store.shelf import Shelf
from tests.files.exported import ORDERS_HEADER, plant_draft
from tests.schedule.tracking.test_simulation import planned

PRODUCTS = [
    "product,film,width,grammage,piece weight (g)",
    "Bag,white,300,24,4",
    "Big bag,white,500,,10",
    "Liner,black,600,40,",
]
PRINTING = CentreFigures("Printing", 2, 480, 100, "length", setup=30, films=["white"])
SEALING = CentreFigures("Sealing", 5, 960, 50, "weight")


@pytest.fixture(scope="module")
def draft():
    return plant_draft(products=PRODUCTS, orders=[ORDERS_HEADER])


def steps_an_hour(draft):
    plant = draft.model
    steps = plant.tables["steps"]
    rates = steps["rate"] * {"hour": 1, "minute": 60}[plant.rate_per]
    return list(zip(steps["product"], steps["centre"], rates.round(1), strict=True))


def test_one_speed_gives_each_product_its_rate_in_the_order_of_the_centres(draft):
    filled = with_centres(draft, [PRINTING, SEALING])
    assert steps_an_hour(filled) == [
        ("Bag", "Printing", 43.2),
        ("Bag", "Sealing", 50),
        ("Big bag", "Printing", 72),
        ("Big bag", "Sealing", 50),
        ("Liner", "Sealing", 50),
    ]
    assert filled.model.tables["centres"]["minutes"].tolist() == [960, 4800]
    assert usual_day(filled, "Sealing") == (5, 960)


def test_bags_a_minute_go_by_the_piece_weight(draft):
    sealing = CentreFigures("Sealing", 1, 480, 150, "pieces", products=["Bag", "Big bag"])
    assert [rate for *_, rate in steps_an_hour(with_centres(draft, [sealing]))] == [36, 90]


def test_a_product_that_lacks_the_figure_is_named(draft):
    with pytest.raises(InputError, match=r"piece weight. It is missing for .Liner."):
        with_centres(draft, [SEALING._replace(speed_unit="pieces")])


def test_a_centre_that_is_added_later_takes_its_place_and_the_other_keeps_its_rates(draft):
    sealed = with_centres(draft, [SEALING])
    both = with_centres(sealed, [PRINTING, SEALING._replace(speed=None)])
    assert steps_an_hour(both) == steps_an_hour(with_centres(draft, [PRINTING, SEALING]))


def test_a_centre_that_is_taken_out_loses_its_steps(draft):
    both = with_centres(draft, [PRINTING, SEALING])
    sealed = with_centres(both, [SEALING._replace(speed=None)])
    assert sealed.model == with_centres(draft, [SEALING]).model


def test_minutes_that_came_in_a_file_stay_unless_the_figures_are_changed():
    steps = ["product,centre,rate", "Bag,Sealing,40"]
    centres = ["centre,minutes", "Sealing,9360"]
    draft = plant_draft(products=PRODUCTS, orders=[ORDERS_HEADER], steps=steps, centres=centres)
    machines, minutes = usual_day(draft, "Sealing")
    as_shown = CentreFigures("Sealing", machines, round(minutes), speed=None)
    assert with_centres(draft, [as_shown]).model.tables["centres"]["minutes"].tolist() == [9360]


def test_a_stored_plan_opens_with_its_jobs_and_its_waiting_film(tmp_path):
    sample = sample_plant()
    schedule = close_day(close_day(planned(sample.model)))
    stored = packed(with_schedule(sample, schedule).content)
    shelf = Shelf(Database(tmp_path / "plans.sqlite", patience=1))
    again = schedule_in(stored_draft(shelf, PLANT, unpacked(stored)))
    assert again.plant.tables["arrivals"]["centre"].ne("").any()
    assert again.finishing.equals(schedule.finishing)
    assert again.record.equals(schedule.record)
