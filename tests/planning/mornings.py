"""A small plant with listed batches, and short ways to give it a morning's files."""

import tempfile
from pathlib import Path

import pandas as pd

from mbptm import Plant, solve_schedule, update
from mbptm.schedule.plant.data import memory_of
from mbptm.schedule.record.ledger import ledger_of

DAYS = [f"2027-01-{day:02}" for day in (4, 5, 6, 7, 8)]
MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = DAYS
HEADER = "order,code,date,demand"


def bags(orders, stock=0, minutes=160, **columns):
    """A plant whose batch A makes 1 kg of Bag, code 1001, a minute from 06:00 on each day.

    Orders are a number, a date and a demand of Bag. `columns` go to the products table.
    """
    products = {"code": ["1001", "1002"], "product": ["Bag", "Liner"], "film": ["white", "black"]}
    return Plant(
        pd.DataFrame(products).assign(
            outlet_limit=0, stock_limit=None, opening_stock=[stock, 0], **columns
        ),
        pd.DataFrame({"batch": ["A"], "extruder": "E", "product": "Bag", "rate": 1}),
        pd.DataFrame(orders, columns=["order", "date", "demand"]).assign(product="Bag"),
        pd.DataFrame({"extruder": "E", "date": DAYS, "minutes": minutes, "start": "06:00"}),
        unit="kg",
        aim="on-time",
    )


def scheduled(orders, **figures):
    return solve_schedule(bags(orders, **figures))


def export(*orders):
    return [HEADER, *(f"{order},1001,{day},{demand}" for order, day, demand in orders)]


def report(stock):
    return ["code,stock", f"1001,{stock}"]


def updated(schedule, morning=None, **files):
    """Each file is its lines."""
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in files.items():
            Path(folder, f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
        return update(schedule, folder, morning=morning)


def state(plant):
    """The open orders as `bags` takes them, and the stock of the first product."""
    tables = getattr(plant, "plant", plant).tables
    orders = tables["orders"].query("demand > 0")
    lines = zip(orders["order"], orders["date"].astype("str"), orders["demand"], strict=True)
    return sorted(lines), tables["products"]["opening_stock"][0]


def ledger(plant):
    return ledger_of(memory_of(getattr(plant, "plant", plant)).record)


def notices(schedule):
    return [notice.kind for notice in schedule.plant.notices]
