"""Small plants and ready schedules for the tests that start from a schedule."""

from functools import cache
from random import Random

import pandas as pd

from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.outline import Outline
from mbptm.schedule.plant.scaled import ScaledPlant
from mbptm.schedule.report import outline_of, schedule_of
from mbptm.schedule.search.first.batch_by_batch import baseline
from tests.plants import MONDAY, TUESDAY, WEDNESDAY, book, plant, plant_case, three_shifts
from tests.schedule.search.test_annealing import cooled


@cache
def first_schedule(name):
    """The baseline with its best flows, which needs no clock."""
    case = plant_case("small") if name == "listed" else book(name.split()[0])[0]
    if "with priorities" in name:
        orders = case.tables["orders"]
        priorities = Random(0).choices([1, 2, 10], k=len(orders))
        case = case.replace(orders=orders.assign(priority=priorities), tolerance=1)
    if "on time" in name:
        case = case.replace(aim="on-time")
    scaled = ScaledPlant.of(case)
    plain = schedule_of(case, scaled, baseline(scaled), Outline())
    return replay_outline(case, outline_of(plain))


@cache
def round_the_clock():
    """The overloaded plant after a few seeded moves, with runs and changeovers across midnight."""
    overloaded, _ = three_shifts("overloaded")
    scaled = ScaledPlant.of(overloaded)
    result, _ = cooled(scaled, 100_000)
    return schedule_of(overloaded, scaled, result, Outline())


def week(orders, aim="orders-only", **settings):
    """Three days of 10 minutes, with room for 10 of P and of Q.

    Batch A makes P and batch B makes Q, at 1 a minute. Each takes 2 minutes of changeover, and
    runs for at least 3. Orders are a product, a date and a demand.
    """
    return plant(
        products=[("P", 0, 10, 0, 0), ("Q", 0, 10, 0, 0)],
        batches=[("A", "E", 2, 3, "P", 1), ("B", "E", 2, 3, "Q", 1)],
        orders=[(*order, 0) for order in orders],
        calendar=[("E", day, 10) for day in (MONDAY, TUESDAY, WEDNESDAY)],
        aim=aim,
        **settings,
    )


def runs_of(schedule):
    return [(run.date, run.batch, run.minutes) for run in outline_of(schedule).runs]


def fixed(*rows):
    """A table of fixed runs, from each one's date, batch and minutes."""
    return pd.DataFrame(rows, columns=["date", "batch", "minutes"]).assign(extruder="E")
