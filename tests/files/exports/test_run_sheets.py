"""What the floor reads on paper."""

import re

import pandas as pd
import pytest

from mbptm import Plant, solve_schedule
from mbptm.files.exports.run_sheets import run_sheets
from mbptm.words.amounts import as_said
from tests.plants import MONDAY, TUESDAY, WEDNESDAY


@pytest.fixture(scope="module")
def schedule():
    """Two lanes of 400 mm make 40 kg/h each, from 06:30 to 16:30 on Monday."""
    bag = {"product": ["Bag <b>"], "film": "white", "width": 400, "grammage": 50}
    figures = {"outlet_limit": 0, "stock_limit": None, "roll_weight": 25, "piece_weight": 7}
    shifts = [(day, start) for day in (MONDAY, TUESDAY, WEDNESDAY) for start in ("06:00", "14:00")]
    extruder = {"extruder": ["E"], "max_width": 900, "min_width": 800, "trim": 20}
    plant = Plant(
        pd.DataFrame(bag | figures),
        None,
        pd.DataFrame({"order": ["A1"], "product": "Bag <b>", "date": TUESDAY, "demand": 800}),
        pd.DataFrame(shifts, columns=["date", "start"]).assign(extruder="E", minutes=480),
        extruders=pd.DataFrame(extruder).assign(throughput=82, changeover=30, changeover_scrap=40),
        steps=pd.DataFrame({"product": ["Bag <b>"], "centre": "Sealing", "rate": 100, "setup": 20}),
        centres=pd.DataFrame({"centre": ["Sealing"], "minutes": 960}),
    )
    return solve_schedule(plant, effort="quick")


def rows_in(html):
    rows = [re.findall(r"<td[^>]*>([^<]*)</td>", row) for row in html.split("<tr>")]
    return [[" ".join(cell.split()) for cell in row if cell] for row in rows if row]


def test_a_run_has_its_tube_its_speed_and_each_shifts_metres_and_rolls(schedule):
    html = run_sheets(schedule, [pd.Timestamp(MONDAY)]).decode()
    assert "Tube: 820 mm · Line speed: 33.3 m/min" in html
    assert rows_in(html) == [
        ["06:30–14:00", "Bag &lt;b&gt;", "2", "600", "15,000", "12", "85,700", "A1"],
        ["14:00–16:30", "Bag &lt;b&gt;", "2", "200", "5,000", "4", "28,600"],
    ]
    assert "changeover scrap. white: 840 kg" in " ".join(html.split())


def test_a_centre_has_a_job_list_for_each_chosen_day(schedule):
    html = run_sheets(schedule, [pd.Timestamp(TUESDAY)]).decode()
    assert re.findall("<h1>(.*?) for", html) == ["Job list"]
    assert rows_in(html) == [["1", "Bag &lt;b&gt;", "800", "114,000", "8 h 20 min", "A1"]]


@pytest.mark.parametrize(("count", "said"), [(7.6, 8), (412.3, 412), (28_571.4, 28_600)])
def test_pieces_are_rounded_as_a_person_would_say_them(count, said):
    assert as_said(count) == said
