"""Where the tables promise more than the plant has been reported to do for some time."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

import pandas as pd

from mbptm.schedule.plant.data import Plant, all_tables, memory_of
from mbptm.schedule.record.entries import Made, Worked
from mbptm.schedule.record.ledger import Ledger, ledger_of
from mbptm.schedule.tracking.output import StatedRates

LOOKED_BACK = timedelta(days=28)
LEAST_DAYS = 4
"""Fewer days with reports may only show bad luck."""
_LEAST_REPORTED = 0.5
"""The share of the plan that must have reports. Planners tend to report only what went wrong."""
_SLOW = 0.95
_MORE_SCRAP = 1
"""The percentage points by which scrap must exceed the stated waste."""


class SlowExtruder(NamedTuple):
    """An extruder whose runs have made less than their rates say."""

    extruder: str
    share: float
    """What its runs have made, as a share of what was planned for their minutes."""
    days: int


class WastefulFilm(NamedTuple):
    """A film of which more was scrapped than its products' waste allows for."""

    film: str
    percent: float
    stated: float
    days: int


def slow_extruders(plant: Plant) -> Iterator[SlowExtruder]:
    """Yields each slow extruder. Runs planned at another rate than today's are left out."""
    ledger = ledger_of(memory_of(plant).record)
    rates = StatedRates(plant)
    runs: dict[str, list[Made]] = defaultdict(list)
    for entry in _recent(ledger):
        if isinstance(entry, Made) and entry.planned:
            rate = rates.of(entry.extruder, entry.batch, ledger.name_of(entry.product))
            if rate and rate == entry.stated_rate:
                runs[entry.extruder].append(entry)
    for extruder, all_runs in sorted(runs.items()):
        # A run that made nothing did not run, which says nothing of its rate.
        reported = [run for run in all_runs if run.source != "assumed" and run.amount]
        planned = float(sum(run.planned for run in reported))
        days = len({run.day for run in reported})
        is_known = planned >= _LEAST_REPORTED * float(sum(run.planned for run in all_runs))
        if days >= LEAST_DAYS and is_known:
            share = float(sum(run.amount for run in reported)) / planned
            if share < _SLOW:
                yield SlowExtruder(extruder, round(share, 2), days)


def wasteful_films(plant: Plant) -> Iterator[WastefulFilm]:
    """Yields each film whose reported scrap, at extruders and centres, is above its waste."""
    ledger = ledger_of(memory_of(plant).record)
    products = all_tables(plant)["products"].set_index("product")
    products = products.reindex(columns=["film", "waste"]).fillna({"waste": 0})
    rows = [
        (ledger.name_of(e.product), e.day, isinstance(e, Made), float(e.amount), float(e.scrap))
        for e in _recent(ledger)
        if e.source != "assumed"
    ]
    reports = pd.DataFrame(rows, columns=["product", "day", "is_extruded", "amount", "scrap"])
    for film, its_own in reports.join(products, on="product").groupby("film"):
        extruded = its_own[its_own["is_extruded"]]
        good = extruded["amount"].sum()
        days = its_own["day"][its_own["scrap"] > 0].nunique()
        if film and good and days >= LEAST_DAYS:
            percent = 100 * its_own["scrap"].sum() / (good + extruded["scrap"].sum())
            stated = (extruded["waste"] * extruded["amount"]).sum() / good
            if stated + _MORE_SCRAP < percent < 100:
                yield WastefulFilm(str(film), round(percent, 1), round(stated, 1), days)


def at_measured_rate(plant: Plant, slow: SlowExtruder) -> Plant:
    """Returns the plant with the extruder's throughput, speed and listed rates as measured."""
    tables = all_tables(plant)
    changed = {}
    for name, columns in {"extruders": ["throughput", "speed"], "batches": ["rate"]}.items():
        table = changed[name] = tables[name].astype(dict.fromkeys(columns, float))
        its_own = table["extruder"] == slow.extruder
        measured = table.loc[its_own, columns] * slow.share
        table.loc[its_own, columns] = measured.map(lambda rate: float(f"{rate:.4g}"))
    return plant.replace(**changed)


def with_measured_waste(plant: Plant, wasteful: WastefulFilm) -> Plant:
    """Returns the plant in which the film's products have at least the measured waste."""
    products = all_tables(plant)["products"]
    waste = products.get("waste", pd.Series(0.0, products.index))
    is_too_low = (products["film"] == wasteful.film) & (waste < wasteful.percent)
    return plant.replace(products=products.assign(waste=waste.mask(is_too_low, wasteful.percent)))


def _recent(ledger: Ledger) -> Iterator[Made | Worked]:
    last_over = ledger.morning.day
    for entry in ledger.entries:
        if isinstance(entry, Made | Worked) and timedelta() <= last_over - entry.day < LOOKED_BACK:
            yield entry
