"""Plants that tests and the benchmark share, and a plain reference to hold schedules against."""

import json
import math
from collections import Counter, defaultdict
from random import Random
from typing import NamedTuple

import pandas as pd
import pytest

from mbptm import Plant, read_plant
from mbptm.files.exports.schedule import finished_with_plant
from mbptm.files.exports.workbook import Workbook
from mbptm.schedule.plant.tables import FORMS
from tests.batches import CASES, exact

PLANTS = CASES / "schedules"
EXPECTED = json.loads((PLANTS / "expected.json").read_text())
MINUTES_IN = {"minute": 1, "hour": 60}
FIRST_TABLES = "products", "batches", "orders", "calendar"
SETTINGS = "outlet_total", "stock_total", "rate_per"
MONDAY, TUESDAY, WEDNESDAY = "2027-01-04", "2027-01-05", "2027-01-06"
SLACK = 1e-6


def plant_case(name):
    """A plant with listed batches, from `schedules`."""
    tables = [pd.read_csv(PLANTS / name / f"{table}.csv") for table in FIRST_TABLES]
    return Plant(*tables, **{key: EXPECTED[name][key] for key in SETTINGS})


def plant(products, batches, orders, calendar, *settings, **more):
    """A plant from rows with these columns, and any other arguments of `Plant`.

    products: product, outlet_limit, stock_limit, opening_outlet, opening_stock
    batches:  batch, extruder, changeover, min_run, product, rate
    orders:   product, date, demand, outlet_sales
    calendar: extruder, date, minutes
    """
    tables = [
        pd.DataFrame(rows, columns=FORMS[name].within([]).names)
        for name, rows in zip(FIRST_TABLES, (products, batches, orders, calendar), strict=True)
    ]
    return Plant(*tables, *settings, **more)


def random_plant(products, extruders, days, seed, load=0.8):
    """Orders ask for the share `load` of what the extruders can make."""
    random = Random(seed)
    names = [f"P{number}" for number in range(products)]
    dates = pd.bdate_range(MONDAY, periods=days)
    lanes = _random_lanes(random, names, extruders)
    hours_a_day = 8
    usual_output_an_hour = 97
    mean_daily_demand = extruders * hours_a_day * usual_output_an_hour / products * load
    daily_demands = {name: mean_daily_demand * random.uniform(0.3, 1.7) for name in names}

    orders = []
    for name, daily in daily_demands.items():
        for date in dates:
            demand = round(daily * random.uniform(1, 4))
            is_ordered = random.random() < 0.4
            outlet_sales = round(daily * random.uniform(0, 0.4))
            orders.append((name, date, demand if is_ordered else 0, outlet_sales))

    rows = []
    outlet_room = stock_room = 0
    for name, daily in daily_demands.items():
        outlet_limit = round(daily * random.uniform(1, 2))
        stock_limit = round(daily * random.uniform(2, 4))
        rows.append((name, outlet_limit, stock_limit, outlet_limit // 10, stock_limit // 10))
        outlet_room += outlet_limit
        stock_room += stock_limit

    minutes = hours_a_day * 60
    calendar = [(f"E{number}", date, minutes) for number in range(extruders) for date in dates]
    return plant(rows, lanes, orders, calendar, outlet_room // 2, stock_room // 2, "hour")


def _random_lanes(random, products, extruders):
    """Batches of 2 to 4 lanes, in which every product has its turn before any has a second."""
    lanes = []
    waiting = []
    min_run = 30
    for number in range(max(len(products) * 3 // 5, extruders)):
        changeover = random.randint(15, 45)
        batch = f"B{number}", f"E{number % extruders}", changeover, min_run
        for _ in range(random.randint(2, 4)):
            waiting = waiting or random.sample(products, len(products))
            lanes.append((*batch, waiting.pop(), random.randint(15, 50)))
    return lanes


def book(name):
    """A plant with extruders and no batches, from `order-books` or `published`.

    What is expected of it comes second.
    """
    folder = next(
        path for path in (CASES / "order-books", CASES / "published") if (path / name).exists()
    )
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))[name]
    settings = {key: expected.get(key) for key in SETTINGS}
    return read_plant(folder / name).plant(**settings), expected


def three_shifts(name):
    """A plant from `plants` with the aim "on-time", and what is expected of it."""
    expected = json.loads((CASES / "plants" / "expected.json").read_text())[name]
    return read_plant(CASES / "plants" / name).plant(rate_per="hour", aim="on-time"), expected


def factory(name):
    """A plant from `factories`, which has centres or width changes, and what is expected of it."""
    expected = json.loads((CASES / "factories" / "expected.json").read_text())[name]
    return read_plant(CASES / "factories" / name).plant(rate_per="hour", aim="on-time"), expected


def one_product(orders, minutes, **settings):
    """It is made at 1 a minute, with room for 100. Orders are a date, a demand and a priority.

    `minutes` are those of each day from Monday on.
    """
    days = zip((MONDAY, TUESDAY, WEDNESDAY), minutes, strict=False)
    without_orders = plant(
        products=[("P", 0, 100, 0, 0)],
        batches=[("A", "E", 0, 0, "P", 1)],
        orders=[],
        calendar=[("E", day, length) for day, length in days],
        **settings,
    )
    table = pd.DataFrame(orders, columns=["date", "demand", "priority"])
    return without_orders.replace(orders=table.assign(product="P"))


def whole_days(changeover, min_run, demand, **settings):
    """One product at 1 a minute, due on the second of two days that run from 06:00 to 06:00."""
    untimed = plant(
        products=[("P", 0, demand, 0, 0)],
        batches=[("A", "E", changeover, min_run, "P", 1)],
        orders=[("P", TUESDAY, demand, 0)],
        calendar=[("E", MONDAY, 1440), ("E", TUESDAY, 1440)],
    )
    calendar = untimed.tables["calendar"].assign(start="06:00")
    return untimed.replace(calendar=calendar, carry_over=True, **settings)


def plant_workbook(plant):
    return finished_with_plant(Workbook(), plant)


def film_change(plant, before, after):
    """The minutes from one film to another, by the row that names them most closely."""
    if "" in (before, after) or before == after:
        return 0
    rows = plant.tables.get("film_changes", pd.DataFrame()).to_numpy().tolist()
    minutes = {(from_film, to_film): length for from_film, to_film, length in rows}
    closest_first = (before, after), (before, "*"), ("*", after), ("*", "*")
    return next((minutes[pair] for pair in closest_first if pair in minutes), 0)


def assert_valid(schedule):
    """Replays the published tables against the plant's own, sharing nothing with the solver."""
    plant = schedule.plant
    tables = plant.tables
    batches = {name: _lanes_of(schedule, name) for name in schedule.runs["batch"].unique()}
    _assert_runs_are_valid(schedule, batches)
    _assert_fixed_runs_come_first(schedule)
    _assert_lots_are_made(schedule, batches)

    flows = schedule.flows
    assert (flows.drop(columns=["date", "product"]) >= 0).all(axis=None)
    made = _output(schedule, batches)
    days = _rows_by_product(flows)
    orders = _rows_by_product(tables["orders"])
    arrivals = _rows_by_product(tables.get("arrivals", pd.DataFrame()))
    steps = _rows_by_product(tables.get("steps", pd.DataFrame()))
    jobs = _rows_by_product(schedule.finishing)
    for product in tables["products"].itertuples():
        name = product.product
        film = {day.date: made[day.date, name] for day in days[name]}
        finished = _finished_film(product, film, steps[name], jobs[name], arrivals[name])
        goods = [arrival for arrival in arrivals[name] if not getattr(arrival, "centre", "")]
        _assert_flows_add_up(product, days[name], orders[name], goods, finished)
    if len(schedule.finishing):
        _assert_jobs_fit_their_days(schedule)
    most_held = flows.groupby("date")[["outlet", "stock"]].sum().max()
    assert most_held["outlet"] <= exact(plant.outlet_total) + SLACK
    assert most_held["stock"] <= exact(plant.stock_total) + SLACK

    if "priority" not in plant.tables["orders"] and not plant.tolerance:
        assert schedule.lateness == pytest.approx(flows["backlog"].sum())
    assert schedule.lateness_bound <= schedule.lateness
    # Without a search, the baseline's lateness is NaN.
    assert plant.aim == "on-time" or not schedule.lateness > schedule.baseline_lateness


class _Mounted(NamedTuple):
    """What an extruder ran last and on which date, and the minutes that this run still owes."""

    batch: str = ""
    film: str = ""
    changeover_left: int = 0
    min_run_left: int = 0
    date: pd.Timestamp | None = None


def _lanes_of(schedule, batch):
    """The batch's lanes, and whether the plant lists it."""
    listed = schedule.plant.tables["batches"]
    is_listed = (listed["batch"] == batch).any()
    lanes = listed if is_listed else schedule.batches
    return lanes[lanes["batch"] == batch], is_listed


def _assert_runs_are_valid(schedule, batches):
    """`batches` has what `_lanes_of` gives for each batch that runs."""
    plant = schedule.plant
    tables = plant.tables
    films = tables["products"].set_index("product").get("film", {})
    machines = {row.extruder: row for row in tables.get("extruders", pd.DataFrame()).itertuples()}
    mounted = {
        name: _Mounted(
            row.opening_batch,
            row.opening_film,
            getattr(row, "opening_changeover", 0),
            getattr(row, "opening_min_run", 0),
        )
        for name, row in machines.items()
    }
    available = Counter(tables["calendar"].groupby(["extruder", "date"])["minutes"].sum().to_dict())
    for run in schedule.runs.drop_duplicates(["batch", "extruder"]).itertuples():
        lanes, is_listed = batches[run.batch]
        if not is_listed:
            _assert_fits(lanes, tables["products"], machines[run.extruder], plant.rate_per)

    busy = Counter()
    for run in schedule.runs.itertuples():
        lanes, is_listed = batches[run.batch]
        last_lane = lanes.iloc[-1]
        figures = lanes.iloc[0] if is_listed else machines[run.extruder]
        film = films.get(last_lane["product"], "")
        before = mounted.get(run.extruder, _Mounted())
        goes_on = (plant.carry_over or before.min_run_left) and before.batch == run.batch
        if before.min_run_left and before.date:
            assert goes_on
            assert run.date - before.date == pd.Timedelta(days=1)
            assert busy[run.extruder, before.date] == available[run.extruder, before.date]
        if goes_on:
            changeover = before.changeover_left
            min_run = before.min_run_left
        else:
            changeover = figures.changeover + film_change(plant, before.film, film)
            changeover += _width_change(
                schedule, machines.get(run.extruder), before.batch, run.batch
            )
            min_run = figures.min_run
        assert run.extruder == last_lane["extruder"]
        assert isinstance(run.minutes, int)
        assert run.changeover == changeover or (run.changeover < changeover and not run.minutes)
        mounted[run.extruder] = _Mounted(
            run.batch,
            film,
            changeover_left=changeover - run.changeover,
            min_run_left=max(max(min_run, 1) - run.minutes, 0),
            date=run.date,
        )
        busy[run.extruder, run.date] += run.minutes + run.changeover
    assert not schedule.runs.duplicated(["date", "batch"]).any()
    assert busy <= available
    assert not any(last.min_run_left and last.date for last in mounted.values())


def _width_change(schedule, machine, before, after):
    """The minutes between two batches' webs."""
    figures = [exact(getattr(machine, name, 0)) for name in ("widening", "narrowing")]
    if not before or not any(figures):
        return 0
    widths = schedule.plant.tables["products"].set_index("product")["width"]
    old, new = (sum(map(exact, widths[_products_of(schedule, each)])) for each in (before, after))
    return math.ceil(abs(new - old) / 100 * figures[new < old])


def _products_of(schedule, batch):
    """The product on each lane. A layout that no longer runs is known from its name alone."""
    lanes, _ = _lanes_of(schedule, batch)
    if len(lanes):
        return lanes["product"].tolist()
    parts = [part.rpartition(" × ") for part in batch.partition(": ")[2].split(" + ")]
    return [name for count, _, name in parts for _ in range(int(count or 1))]


def _assert_lots_are_made(schedule, batches):
    plant = schedule.plant
    lots = plant.tables["products"].set_index("product").get("min_lot", pd.Series()).fillna(0)
    extruders = plant.tables.get("extruders", pd.DataFrame())
    opening = {row.extruder: row for row in extruders.itertuples()}
    for extruder, rows in schedule.runs.groupby("extruder") if lots.any() else ():
        is_new = rows["batch"].ne(rows["batch"].shift()) | (not plant.carry_over)
        for number, run in rows.groupby(is_new.cumsum()):
            batch, minutes = run["batch"].iloc[0], run["minutes"].sum()
            if number == 1 and extruder in opening and opening[extruder].opening_batch == batch:
                assert minutes >= getattr(opening[extruder], "opening_lot", 0)
                continue
            rates = batches[batch][0].groupby("product")["rate"].sum()
            assert (rates * minutes / MINUTES_IN[plant.rate_per] + SLACK >= lots[rates.index]).all()


def _finished_film(product, film, steps, jobs, arrivals):
    """The film that becomes goods, by date. No step may work film that has not reached it."""
    lead_days = int(getattr(product, "lead_days", 0))
    wait = max(1, lead_days - len(steps) + 1)
    for step in steps:
        worked = {job.date: job.amount for job in jobs if job.centre == step.centre}
        coming = [each for each in arrivals if getattr(each, "centre", "") == step.centre]
        through = 0
        for date, amount in _later(film, wait).items():
            through += amount - worked.get(date, 0)
            assert through + sum(each.amount for each in coming if each.date <= date) >= -SLACK
        film = {date: worked.get(date, 0) for date in film}
        wait = 1
    return film if steps else _later(film, lead_days)


def _later(amounts, days):
    return dict(zip(amounts, [*[0] * days, *amounts.values()], strict=False))


def _assert_jobs_fit_their_days(schedule):
    plant = schedule.plant
    jobs = schedule.finishing.merge(plant.tables["steps"], on=["product", "centre"])
    assert len(jobs) == len(schedule.finishing)
    minutes = jobs["amount"] / jobs["rate"] * MINUTES_IN[plant.rate_per] + jobs["setup"]
    assert jobs["minutes"].tolist() == pytest.approx(minutes.tolist(), abs=0.05)
    rows = plant.tables["centres"].reindex(columns=["centre", "date", "minutes"])
    has = {
        (centre, None if pd.isna(date) else date): most for centre, date, most in rows.to_numpy()
    }
    for (centre, date), busy in minutes.groupby([jobs["centre"], jobs["date"]]).sum().items():
        assert busy <= has.get((centre, date), has.get((centre, None), 0)) + SLACK


def _assert_fits(lanes, products, machine, rate_per):
    """The lanes are a layout that the extruder can run, at the rates that its figures give."""
    sizes = products.set_index("product").loc[lanes["product"]]
    web = sum(map(exact, sizes["width"])) + exact(machine.trim)
    assert sizes["film"].nunique() == 1
    assert not machine.films or sizes["film"].iloc[0] in machine.films.split("|")
    assert exact(machine.min_width) <= web <= exact(machine.max_width)
    assert len(lanes) <= exact(machine.lanes)
    hauled_off = web * exact(sizes["grammage"].iloc[0]) * exact(machine.speed) * 60 / 10**6
    kg_an_hour = min(exact(machine.throughput), hauled_off)
    grams_an_hour = [int(exact(width) / web * kg_an_hour * 1000) for width in sizes["width"]]
    rates = [grams / 1000 / 60 * MINUTES_IN[rate_per] for grams in grams_an_hour]
    assert lanes["rate"].tolist() == pytest.approx(rates, rel=1e-12)


def _assert_fixed_runs_come_first(schedule):
    fixed_runs = schedule.plant.tables.get("fixed_runs", schedule.runs[:0])
    for day, fixed in fixed_runs.groupby(["extruder", "date"]):
        first = schedule.runs.groupby(["extruder", "date"]).get_group(day)[: len(fixed)]
        columns = ["batch", "minutes"]
        assert first[columns].to_numpy().tolist() == fixed[columns].to_numpy().tolist()


def _output(schedule, batches):
    """What the runs extrude, by date and product."""
    made = Counter()
    period = MINUTES_IN[schedule.plant.rate_per]
    for run in schedule.runs.itertuples():
        lanes, _ = batches[run.batch]
        for product, rate in zip(lanes["product"], lanes["rate"], strict=True):
            made[run.date, product] += rate * run.minutes / period
    return made


def _rows_by_product(table):
    """Plain rows, since filtering a table for each product and day takes seconds."""
    rows = defaultdict(list)
    for row in table.itertuples():
        rows[row.product].append(row)
    return rows


def _assert_flows_add_up(product, days, orders, coming, finished):
    """`product` is a row of the products table. Its rows of flows, orders and arrivals follow."""
    good_share = 1 - getattr(product, "waste", 0) / 100
    stock = product.opening_stock
    outlet = product.opening_outlet
    delivered = 0
    for day in days:
        arrived = sum(arrival.amount for arrival in coming if arrival.date <= day.date)
        coming = [arrival for arrival in coming if arrival.date > day.date]
        stock += finished[day.date] * good_share + arrived
        stock -= day.delivered + day.shipped
        outlet += day.shipped - day.sold
        delivered += day.delivered
        backlog = sum(order.demand for order in orders if order.date <= day.date) - delivered
        outlet_sales = sum(order.outlet_sales for order in orders if order.date == day.date)
        levels = day.stock, day.outlet, day.backlog
        assert levels == pytest.approx((stock, outlet, backlog), abs=SLACK)
        assert min(day.backlog, day.shipped) == 0
        assert day.sold <= outlet_sales + SLACK
        assert stock <= exact(product.stock_limit) + SLACK
        assert outlet <= exact(product.outlet_limit) + SLACK
