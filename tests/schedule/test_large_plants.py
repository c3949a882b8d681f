"""A plant that is too large for a linear program, whose runs are fitted by rule."""

import pandas as pd
import pytest

from mbptm import InputError
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import NamedRun, Outline
from mbptm.schedule.programs import polish
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, plant

DAYS = pd.date_range(MONDAY, periods=92)


@pytest.fixture(autouse=True)
def without_programs(monkeypatch):
    monkeypatch.delattr(polish, "formulate")


def large(orders=(), **settings):
    """200 products with room for 100. A and B make P0 and P1 at 1 a minute, for 20 or more."""
    return plant(
        products=[(f"P{number}", 0, 100, 0, 0) for number in range(200)],
        batches=[("A", "E", 0, 20, "P0", 1), ("B", "E", 0, 20, "P1", 1)],
        orders=[(*order, 0) for order in orders],
        calendar=[("E", day, 480) for day in DAYS],
        **settings,
    )


def fitted_minutes(plant, *runs):
    named = [NamedRun(date, "E", batch, (), minutes) for date, batch, minutes in runs]
    schedule = replay_outline(plant, Outline(named))
    return list(zip(schedule.runs["batch"], schedule.runs["minutes"], strict=True))


@pytest.mark.parametrize("aim", ["on-time", "running-time"])
@pytest.mark.parametrize(
    ("first", "kept"),
    [(30, [("A", 30), ("A", 70)]), (60, [("A", 60), ("A", 40)]), (90, [("A", 90)])],
)
def test_only_what_overfills_a_store_is_cut_and_no_run_below_its_minimum(aim, first, kept):
    runs = (MONDAY, "A", first), (TUESDAY, "A", 70), (WEDNESDAY, "B", 50)
    assert fitted_minutes(large(aim=aim), *runs) == [*kept, ("B", 50)]


def test_under_a_total_the_goods_that_nobody_has_ordered_give_way():
    full = large([("P1", WEDNESDAY, 80)], stock_total=120)
    assert fitted_minutes(full, (MONDAY, "A", 70), (TUESDAY, "B", 80)) == [("A", 40), ("B", 80)]


def test_a_locked_run_is_never_cut():
    def locked(minutes):
        lock = {"date": [TUESDAY], "extruder": "E", "batch": "A", "minutes": minutes}
        return large(fixed_runs=pd.DataFrame(lock))

    assert fitted_minutes(locked(70), (MONDAY, "A", 60)) == [("A", 30), ("A", 70)]
    with pytest.raises(InputError, match="makes more P0 than"):
        fitted_minutes(locked(101))
