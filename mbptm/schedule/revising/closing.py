"""Closes a schedule's first day, and rolls its plant on to the next."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.exact import DECIMALS, Decimals, Ints
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.evaluation import Wishes, flows_of, rests_of
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.plant.data import every_table
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM
from mbptm.schedule.plant.ticks import in_units
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.result import Flows, mounted_after, supply_of, with_needs
from mbptm.schedule.revising.calendar import days_after, with_another_day
from mbptm.schedule.revising.listing import as_listed_batches
from mbptm.schedule.rules.finishing import good_output
from mbptm.schedule.search.running import replayed


class Closing(NamedTuple):
    """What follows from closing a day."""

    schedule: Schedule
    deliveries: pd.DataFrame
    """order, product, date, the amount that was taken off it, and the part `written_off`."""


def planned_output(schedule: Schedule) -> dict[tuple[str, str], float]:
    """Returns what the first day's runs are planned to make, by batch and product."""
    per_unit = numbers_of(schedule).scaled.per_unit
    return {key: ticks / per_unit for key, ticks in _planned_ticks(schedule).items()}


def _first_runs(schedule: Schedule) -> dict[str, Run]:
    runs = zip(schedule.runs["batch"], numbers_of(schedule).result.runs, strict=True)
    return {batch: run for batch, run in runs if run.day == 0}


def _planned_ticks(schedule: Schedule) -> dict[tuple[str, str], int]:
    names = numbers_of(schedule).scaled.products
    return {
        (batch, names[product]): run.setup.rate_of(product) * run.minutes
        for batch, run in _first_runs(schedule).items()
        for product in sorted({*run.setup.products})
        if run.minutes
    }


def close_day(
    schedule: Schedule,
    *,
    made: Mapping[tuple[str, str], float] | None = None,
    counted: Mapping[str, float] | None = None,
    add_day: bool = False,
) -> Schedule:
    """The rest of the schedule, in the plant as it stands after the first day.

    `made` is what runs really made, by batch and product, where that is not what was planned.
    `counted` is the factory stock that was found at the day's end, by product. `add_day` puts
    another working day at the calendar's end; closing the last day always does. Output that
    is not ready yet goes into the plant's `arrivals`.
    """
    return closing_of(schedule, made=made, counted=counted, add_day=add_day).schedule


def closing_of(
    schedule: Schedule,
    *,
    made: Mapping[tuple[str, str], float] | None = None,
    counted: Mapping[str, float] | None = None,
    add_day: bool = False,
) -> Closing:
    """Returns what `close_day` does, together with what the day has delivered."""
    scaled, tables = numbers_of(schedule).scaled, every_table(schedule.plant)
    planned = _planned_ticks(schedule)
    really_made = planned | _in_ticks(scaled, "production", made or {}, planned)
    flows, rests = _real_first_day(schedule, really_made)
    left = _left_open(schedule, rests)
    stock = flows.stock[:, 0].copy()
    for product, ticks in _in_ticks(scaled, "stock", counted or {}, scaled.products).items():
        stock[scaled.products.get_loc(product)] = ticks

    fixed = tables["fixed_runs"]
    fixed = fixed[fixed["date"] > scaled.days[0]]
    calendar = tables["calendar"]
    if add_day or len(scaled.days) == 1:
        calendar = with_another_day(calendar)
    plant = schedule.plant.replace(
        # To the gram, and never so that an order which was covered falls short.
        products=tables["products"].assign(
            opening_stock=in_units(stock, scaled.per_unit, up=True),
            opening_outlet=in_units(flows.outlet[:, 0], scaled.per_unit),
        ),
        orders=_orders_after(schedule, left),
        calendar=calendar[calendar["date"] > scaled.days[0]],
        arrivals=_arrivals_after(schedule, flows.production[:, 0]),
        extruders=_extruders_after(schedule, really_made),
        fixed_runs=fixed,
        aim=scaled.aim,
        carry_over=scaled.carry_over,
        **as_listed_batches(schedule, {*fixed["batch"]}),
    )
    return Closing(replayed(plant, outline_of(schedule)), _deliveries(schedule, rests, left))


def _real_first_day(schedule: Schedule, made: Mapping[tuple[str, str], int]) -> tuple[Flows, Ints]:
    """Returns flows whose first day has this output, and each part of each order left after it.

    Stock that was to be held back still is, and no more is shipped than was planned.
    """
    scaled, result = numbers_of(schedule)
    planned = result.flows
    production = planned.production.copy()
    production[:, 0] = 0
    for (_, product), ticks in made.items():
        production[scaled.products.get_loc(product), 0] += ticks
    # What is really there may be more than the stores were said to hold.
    endless = scaled.stores.plenty + production.sum()
    stores = scaled.stores._replace(
        stock_limit=np.full_like(planned.stock[:, 0], endless),
        stock_total=endless,
        outlet_total=endless,
    )
    surplus = np.maximum(supply_of(scaled, production) - planned.to_stock, 0)
    held = np.where(planned.backlog > 0, planned.stock, 0)
    stock = np.maximum(planned.stock + surplus - planned.backlog, held)
    flows = flows_of(replace(scaled, stores=stores), production, Wishes(stock, held))
    if (flows.delivered[:, 0] == planned.delivered[:, 0]).all():
        return flows, result.rests[..., 0]
    delivered_by = np.maximum((result.rests > 0).sum(axis=2), scaled.book.day)
    rests = rests_of(scaled, flows.delivered[:, :1], delivered_by)[..., 0]
    is_as_planned = (flows.delivered[:, 0] == planned.delivered[:, 0])[scaled.book.product]
    return flows, np.where(is_as_planned, result.rests[..., 0], rests)


def _in_ticks(
    plant: ScaledPlant, name: str, given: Mapping[Any, float], known: Any
) -> dict[Any, int]:
    values, problems = checks.numbers(
        pd.Series(list(given.values()), dtype=object), name, checks.Rule()
    )
    keys = list(given)
    problems = [
        Problem(each.kind, _named(keys[(each.row or 0) - 1]), value=each.value) for each in problems
    ]
    problems += [Problem("not_in_day", name, value=_named(key)) for key in keys if key not in known]
    if problems:
        raise InputError(problems)
    billionths = Decimals.of(values, round_up=False).shifted(DECIMALS, object)
    return dict(zip(keys, (billionths * plant.per_unit // 10**DECIMALS).tolist(), strict=True))


def _named(key: object) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _left_open(schedule: Schedule, rests: Ints) -> Ints:
    """Returns what stays open of each order of the book.

    A rest within the tolerance is written off, unless the schedule delivers it later.
    """
    is_delivered_later = numbers_of(schedule).result.rests[TOLERATED, :, -1] < rests[TOLERATED]
    is_written_off = (rests[COUNTED] == 0) & ~is_delivered_later
    return np.where(is_written_off, 0, rests.sum(axis=0))


def _deliveries(schedule: Schedule, rests: Ints, left: Ints) -> pd.DataFrame:
    scaled = numbers_of(schedule).scaled
    book = scaled.book
    taken_off = book.parts.sum(axis=0) - left
    is_served = (book.day == 0) & (taken_off > 0)
    orders = schedule.plant.tables["orders"].loc[book.row[is_served]]
    return orders[["product", "date"]].assign(
        order=orders.get("order", ""),
        amount=in_units(taken_off[is_served], scaled.per_unit),
        written_off=in_units((rests.sum(axis=0) - left)[is_served], scaled.per_unit),
    )


def _orders_after(schedule: Schedule, left: Ints) -> pd.DataFrame:
    scaled = numbers_of(schedule).scaled
    book, orders = scaled.book, schedule.plant.tables["orders"].copy()
    is_due = book.day == 0
    begun = book.row[is_due & (left > 0) & (left < book.parts.sum(axis=0))]
    if schedule.plant.tolerance and begun.size:
        base = orders.get("tolerance_base", pd.Series(np.nan, orders.index))
        orders["tolerance_base"] = base.fillna(orders["demand"][begun])
    orders.loc[book.row[is_due], "demand"] = in_units(left[is_due], scaled.per_unit)
    next_day = scaled.days[1] if len(scaled.days) > 1 else scaled.days[0] + pd.Timedelta(days=1)
    is_past = orders["date"] < next_day
    orders.loc[is_past, "outlet_sales"] = 0
    return orders[~is_past | (orders["demand"] > 0)]


def _extruders_after(schedule: Schedule, made: Mapping[tuple[str, str], int]) -> pd.DataFrame:
    """Each extruder opens with its last run of the day, unless that run made nothing after all."""
    scaled, tables = numbers_of(schedule).scaled, every_table(schedule.plant)
    if tables["extruders"].empty and tables["film_changes"].empty and not scaled.carry_over:
        return tables["extruders"]
    rows = tables["extruders"].set_index("extruder")
    first = _first_runs(schedule)
    for batch, (run, needs) in zip(first, with_needs(scaled, first.values()), strict=True):
        if run.minutes and not any(ticks for key, ticks in made.items() if key[0] == batch):
            continue
        extruder, mounted = scaled.extruders[run.setup.extruder], mounted_after(run, needs)
        rows.loc[extruder, "opening_batch"] = batch if scaled.carry_over else ""
        if mounted.changeover_left or "opening_changeover" in rows:
            rows.loc[extruder, "opening_changeover"] = mounted.changeover_left
        if not mounted.changeover_left:
            film = "" if mounted.film == NO_FILM else scaled.films[mounted.film]
            rows.loc[extruder, "opening_film"] = film
    if "opening_changeover" in rows and not rows["opening_changeover"].any():
        rows = rows.drop(columns="opening_changeover")
    return rows.reset_index()


def _arrivals_after(schedule: Schedule, extruded: Ints) -> pd.DataFrame:
    """Returns the arrivals that are still to come, and what is good of the day's output."""
    scaled, tables = numbers_of(schedule).scaled, every_table(schedule.plant)
    products = np.flatnonzero((extruded > 0) & (scaled.ready_days[:, 0] > 0))
    ready = scaled.ready_days[products, 0]
    dates = [*scaled.days, *days_after(tables["calendar"], int(ready.max(initial=0)))]
    good = good_output(extruded, scaled.finishing)[products]
    new = pd.DataFrame(
        {
            "product": scaled.products[products],
            "date": pd.DatetimeIndex(dates)[ready],
            "amount": in_units(good, scaled.per_unit, up=True),
        }
    )
    earlier = tables["arrivals"]
    return pd.concat([earlier[earlier["date"] > scaled.days[0]], new])
