"""Plants that tests and the benchmark share, and a plain reference to hold schedules against."""

import json
from collections import Counter
from random import Random

import pandas as pd
import pytest

from mbptm import Plant, read_plant
from mbptm.files.exports.schedule import with_plant
from mbptm.files.exports.workbook import Workbook
from mbptm.schedule.plant.tables import FORMS
from tests.batches import CASES, exact

PLANTS = CASES / "schedules"
EXPECTED = json.loads((PLANTS / "expected.json").read_text())
PERIODS = {"minute": 1, "hour": 60}
FIRST_FORMS = dict(list(FORMS.items())[:4])
MONDAY, TUESDAY, WEDNESDAY = "2027-01-04", "2027-01-05", "2027-01-06"


def plant_case(name):
    tables = [pd.read_csv(PLANTS / name / f"{table}.csv") for table in FIRST_FORMS]
    return Plant(
        *tables, *(EXPECTED[name][key] for key in ("outlet_total", "stock_total", "rate_per"))
    )


def plant(products, batches, orders, calendar, *settings, **more):
    """From rows that have every column, of the first four tables."""
    given = zip((products, batches, orders, calendar), FIRST_FORMS.values(), strict=True)
    return Plant(
        *(pd.DataFrame(rows, columns=form.within([]).names) for rows, form in given),
        *settings,
        **more,
    )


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


def book(name):
    """A plant with extruders and no batches, from `order-books` or `published`."""
    folder = next(
        path for path in (CASES / "order-books", CASES / "published") if (path / name).exists()
    )
    stated = json.loads((folder / "expected.json").read_text(encoding="utf-8"))[name]
    settings = {key: stated.get(key) for key in ("outlet_total", "stock_total", "rate_per")}
    return read_plant(folder / name).plant(**settings), stated


def three_shifts(name):
    """A plant from `plants` with the aim "on-time", and what is expected of it."""
    expected = json.loads((CASES / "plants" / "expected.json").read_text())[name]
    return read_plant(CASES / "plants" / name).plant(rate_per="hour", aim="on-time"), expected


def one_product(orders, minutes, **settings):
    """It is made at 1 a minute, with room for 100. Orders are a date, a demand and a priority."""
    days = zip((MONDAY, TUESDAY, WEDNESDAY), minutes, strict=False)
    calendar = [("E", day, each) for day, each in days]
    given = plant([("P", 0, 100, 0, 0)], [("A", "E", 0, 0, "P", 1)], [], calendar, **settings)
    table = pd.DataFrame(orders, columns=["date", "demand", "priority"])
    return given.replace(orders=table.assign(product="P"))


def whole_days(changeover, min_run, demand, **settings):
    """One product at 1 a minute, due on the second of two days that run from 06:00 to 06:00."""
    rows = [("P", 0, demand, 0, 0)], [("A", "E", changeover, min_run, "P", 1)]
    given = plant(
        *rows, [("P", TUESDAY, demand, 0)], [("E", day, 1440) for day in (MONDAY, TUESDAY)]
    )
    calendar = given.tables["calendar"].assign(start="06:00")
    return given.replace(calendar=calendar, carry_over=True, **settings)


def plant_workbook(plant):
    return with_plant(Workbook(), plant)


def film_change(plant, before, after):
    rows = plant.tables.get("film_changes", pd.DataFrame()).to_numpy().tolist()
    minutes = {(one, other): length for one, other, length in rows}
    pairs = (before, after), (before, "*"), ("*", after), ("*", "*")
    return next((minutes[pair] for pair in pairs if pair in minutes), 0) * (
        "" != before != after != ""
    )


def assert_fits(lanes, products, machine, rate_per):
    own = products.set_index("product").loc[lanes["product"]]
    web = sum(map(exact, own["width"])) + exact(machine.trim)
    assert own["film"].nunique() == 1
    assert not machine.films or own["film"].iloc[0] in machine.films.split("|")
    assert exact(machine.min_width) <= web <= exact(machine.max_width)
    assert len(lanes) <= exact(machine.lanes)
    flow = min(
        exact(machine.throughput),
        web * exact(own["grammage"].iloc[0]) * exact(machine.speed) * 60 / 10**6,
    )
    rates = [
        int(exact(width) / web * flow * 1000) / 1000 / 60 * PERIODS[rate_per]
        for width in own["width"]
    ]
    assert lanes["rate"].tolist() == pytest.approx(rates, rel=1e-12)


def assert_valid(schedule):
    """Replays the published tables against the plant's own, sharing nothing with the solver."""
    plant = schedule.plant
    products, listed, orders, calendar, *_ = plant.tables.values()
    made, busy, slack = Counter(), Counter(), 1e-6
    machines = {row.extruder: row for row in plant.tables.get("extruders", listed[:0]).itertuples()}
    on = {name: (row.opening_batch, row.opening_film) for name, row in machines.items()}
    # What is left of each extruder's changeover and minimum run, and the day that left it.
    left = {
        name: (getattr(row, "opening_changeover", 0), 0, None) for name, row in machines.items()
    }
    minutes = Counter(calendar.groupby(["extruder", "date"])["minutes"].sum().to_dict())
    for run in schedule.runs.itertuples():
        lanes = listed[listed["batch"] == run.batch]
        own = machines[run.extruder] if lanes.empty else lanes.iloc[0]
        if lanes.empty:
            lanes = schedule.batches[schedule.batches["batch"] == run.batch]
            assert_fits(lanes, products, own, plant.rate_per)
        for lane in lanes.itertuples():
            made[run.date, lane.product] += lane.rate * run.minutes / PERIODS[plant.rate_per]
        film = products.set_index("product").get("film", {}).get(lane.product, "")
        batch_before, film_before = on.get(run.extruder, ("", ""))
        goes_on = plant.carry_over and batch_before == run.batch
        change, least, day_before = left.get(run.extruder, (0, 0, None))
        if least:
            assert goes_on
            assert run.date - day_before == pd.Timedelta(days=1)
            assert busy[run.extruder, day_before] == minutes[run.extruder, day_before]
        if not goes_on:
            change = own.changeover + film_change(plant, film_before, film)
            least = own.min_run
        assert run.extruder == lane.extruder
        assert isinstance(run.minutes, int)
        assert run.changeover == change or (run.changeover < change and not run.minutes)
        left[run.extruder] = change - run.changeover, max(max(least, 1) - run.minutes, 0), run.date
        busy[run.extruder, run.date] += run.minutes + run.changeover
        on[run.extruder] = run.batch, film
    assert not schedule.runs.duplicated(["date", "batch"]).any()
    assert busy <= minutes
    assert not any(least for _, least, _ in left.values())
    for day, fixed in plant.tables.get("fixed_runs", schedule.runs[:0]).groupby(
        ["extruder", "date"]
    ):
        first = schedule.runs.groupby(["extruder", "date"]).get_group(day)[: len(fixed)]
        assert (
            first[["batch", "minutes"]].to_numpy().tolist()
            == fixed[["batch", "minutes"]].to_numpy().tolist()
        )

    flows = schedule.flows
    arrivals = plant.tables.get("arrivals", orders[:0].assign(amount=0))
    assert (flows.iloc[:, 2:] >= 0).all(axis=None)
    for product in products.itertuples():
        stock, outlet, delivered = product.opening_stock, product.opening_outlet, 0
        own = orders[orders["product"] == product.product]
        good_share = 1 - getattr(product, "waste", 0) / 100
        waiting = [0] * int(getattr(product, "lead_days", 0))
        coming = arrivals[arrivals["product"] == product.product]
        for day in flows[flows["product"] == product.product].itertuples():
            ready, *waiting = (*waiting, made[day.date, day.product] * good_share)
            stock += ready + coming["amount"][coming["date"] <= day.date].sum()
            coming = coming[coming["date"] > day.date]
            stock -= day.delivered + day.shipped
            outlet, delivered = outlet + day.shipped - day.sold, delivered + day.delivered
            backlog = own["demand"][own["date"] <= day.date].sum() - delivered
            assert (day.stock, day.outlet, day.backlog) == pytest.approx(
                (stock, outlet, backlog), abs=slack
            )
            assert min(day.backlog, day.shipped) == 0
            assert day.sold <= own["outlet_sales"][own["date"] == day.date].sum() + slack
            assert stock <= exact(product.stock_limit) + slack
            assert outlet <= exact(product.outlet_limit) + slack
    held = flows.groupby("date")[["outlet", "stock"]].sum().max()
    assert held["outlet"] <= exact(plant.outlet_total) + slack
    assert held["stock"] <= exact(plant.stock_total) + slack
    if "priority" not in orders and not plant.tolerance:
        assert schedule.lateness == pytest.approx(flows["backlog"].sum())
    assert schedule.lateness_bound <= schedule.lateness
    assert plant.aim == "on-time" or not schedule.lateness > schedule.baseline_lateness
