"""Plants that tests and the benchmark share, and a plain reference to hold schedules against."""

import json
from collections import Counter
from random import Random

import pandas as pd
import pytest

from mbptm import Plant
from mbptm.schedule.tables import FORMS
from tests.batches import CASES, exact

PLANTS = CASES / "schedules"
EXPECTED = json.loads((PLANTS / "expected.json").read_text())
MONDAY, TUESDAY, WEDNESDAY = "2027-01-04", "2027-01-05", "2027-01-06"


def plant_case(name):
    tables = [pd.read_csv(PLANTS / name / f"{table}.csv") for table in FORMS]
    return Plant(
        *tables, *(EXPECTED[name][key] for key in ("outlet_total", "stock_total", "rate_per"))
    )


def plant(products, batches, orders, calendar, *settings):
    """From rows that have every column, in the order of `FORMS`."""
    given = zip((products, batches, orders, calendar), FORMS.values(), strict=True)
    return Plant(*(pd.DataFrame(rows, columns=form.names) for rows, form in given), *settings)


def random_plant(products, extruders, days, seed, load=0.8):
    """Orders ask for the share `load` of what the extruders can make."""
    random = Random(seed)
    names = [f"P{number}" for number in range(products)]
    dates = pd.bdate_range(MONDAY, periods=days)
    lanes, waiting = [], []
    for batch in range(max(products * 3 // 5, extruders)):
        own = f"B{batch}", f"E{batch % extruders}", random.randint(15, 45), 30
        for _ in range(random.randint(2, 4)):
            waiting = waiting or random.sample(names, products)
            lanes.append((*own, waiting.pop(), random.randint(15, 50)))
    daily = extruders * 8 * 97 / products * load
    sizes = {name: daily * random.uniform(0.3, 1.7) for name in names}
    orders = [
        (
            name,
            date,
            round(size * random.uniform(1, 4)) * (random.random() < 0.4),
            round(size * random.uniform(0, 0.4)),
        )
        for name, size in sizes.items()
        for date in dates
    ]
    limits = {
        name: (round(s * random.uniform(1, 2)), round(s * random.uniform(2, 4)))
        for name, s in sizes.items()
    }
    rows = [
        (name, outlet, stock, outlet // 10, stock // 10) for name, (outlet, stock) in limits.items()
    ]
    calendar = [(f"E{number}", date, 480) for number in range(extruders) for date in dates]
    totals = (sum(each) // 2 for each in zip(*limits.values(), strict=True))
    return plant(rows, lanes, orders, calendar, *totals, "hour")


def assert_valid(schedule):
    """Replays the published tables against the plant's own, sharing nothing with the solver."""
    plant = schedule.plant
    products, lanes, orders, calendar = plant.tables.values()
    made, busy, slack = Counter(), Counter(), 1e-6
    for run in schedule.runs.itertuples():
        for lane in lanes[lanes["batch"] == run.batch].itertuples():
            made[run.date, lane.product] += (
                lane.rate * run.minutes / {"minute": 1, "hour": 60}[plant.rate_per]
            )
        assert (run.extruder, run.changeover) == (lane.extruder, lane.changeover)
        assert isinstance(run.minutes, int)
        assert run.minutes >= max(lane.min_run, 1)
        busy[run.extruder, run.date] += run.minutes + run.changeover
    assert busy <= Counter(calendar.set_index(["extruder", "date"])["minutes"].to_dict())

    flows = schedule.flows
    assert (flows.iloc[:, 2:] >= 0).all(axis=None)
    for product in products.itertuples():
        stock, outlet, delivered = product.opening_stock, product.opening_outlet, 0
        own = orders[orders["product"] == product.product]
        for day in flows[flows["product"] == product.product].itertuples():
            stock += made[day.date, day.product] - day.delivered - day.shipped
            outlet, delivered = outlet + day.shipped - day.sold, delivered + day.delivered
            backlog = own["demand"][own["date"] <= day.date].sum() - delivered
            assert (day.stock, day.outlet, day.backlog) == pytest.approx(
                (stock, outlet, backlog), abs=slack
            )
            assert day.sold <= own["outlet_sales"][own["date"] == day.date].sum() + slack
            assert stock <= exact(product.stock_limit) + slack
            assert outlet <= exact(product.outlet_limit) + slack
    held = flows.groupby("date")[["outlet", "stock"]].sum().max()
    assert held["outlet"] <= exact(plant.outlet_total) + slack
    assert held["stock"] <= exact(plant.stock_total) + slack
    assert schedule.lateness == pytest.approx(flows["backlog"].sum())
    assert schedule.lateness_bound <= schedule.lateness <= schedule.baseline_lateness
