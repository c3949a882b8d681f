import pandas as pd

from mbptm import solve_schedule
from mbptm.schedule.report import numbers_of
from mbptm.ui.schedule.timeline.bars import timeline_bars
from mbptm.ui.schedule.timeline.chart import film_colours
from mbptm.words.orders import calls_to_make
from tests.planning.mornings import FRIDAY, MONDAY, bags, scheduled


def test_each_white_film_has_a_pale_shade_of_its_own():
    colours = film_colours(["HD white 14", "HD white 18", "LD white 30"]).values()
    assert len(set(colours)) == 3
    for red, green, blue in (bytes.fromhex(colour[1:]) for colour in colours):
        assert red >= green >= blue > 140


def test_a_bar_has_ever_shorter_labels_of_whole_words():
    plant = bags([("1", MONDAY, 100)], width=300)
    products = plant.tables["products"].replace({"Bag": "Boutique carrier bag 40x52"})
    plant = plant.replace(
        products=products,
        batches=None,
        orders=plant.tables["orders"].assign(product=products["product"][0]),
        extruders=pd.DataFrame(
            {"extruder": ["E"], "min_width": 600, "max_width": 700, "throughput": 1}
        ),
    )
    schedule = solve_schedule(plant)
    films = schedule.batches.groupby("batch")["film"].first()
    bars, _span = timeline_bars(schedule, numbers_of(schedule).scaled.days.tolist(), films)
    assert list(dict.fromkeys(bars["labels"][0])) == [
        "2×Boutique carrier bag 40x52",
        "2×Boutique\ncarrier bag\n40x52",
        "2×Boutique\ncarrier\nbag 40x52",
        "2×1001",
    ]


def test_an_order_that_is_never_finished_heads_the_late_list():
    schedule = scheduled([("late", MONDAY, 200), ("never", FRIDAY, 5000)])
    to_call, beyond_saving = calls_to_make(schedule)
    assert [to_call["order"].tolist(), beyond_saving["order"].tolist()] == [["never"], ["late"]]
