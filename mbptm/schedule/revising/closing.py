"""Closes a schedule's first day, and rolls its plant on to the next."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.exact import DECIMALS, Decimals, Ints
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.flows import deliver
from mbptm.schedule.orders import deliveries
from mbptm.schedule.plant import every_table
from mbptm.schedule.result import Schedule, found_in, outline_of
from mbptm.schedule.revising.listing import listing
from mbptm.schedule.runs import Candidate
from mbptm.schedule.scaled import ScaledPlant, in_units
from mbptm.schedule.search.running import replayed

_WEEKDAYS = 5


def planned_output(schedule: Schedule) -> dict[tuple[str, str], float]:
    """Of the first day, by batch and product."""
    scaled, flows = found_in(schedule)
    batches = schedule.runs["batch"][schedule.runs["date"] == scaled.days[0]]
    return {
        (batch, scaled.products[product]): scaled.rate[product, at]
        * flows.minutes[at, 0]
        / scaled.per_unit
        for batch, at in zip(batches, scaled.batches.get_indexer(pd.Index(batches)), strict=True)
        for product in np.flatnonzero(scaled.rate[:, at]).tolist()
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
    another working day at the calendar's end; closing the last day always does.
    """
    (scaled, flows), tables = found_in(schedule), every_table(schedule.plant)
    planned, day = planned_output(schedule), scaled.days[0]
    production = flows.production[:, 0].copy()
    for (batch, product), ticks in _in_ticks(scaled, "production", made or {}, planned).items():
        at, run = scaled.products.get_loc(product), scaled.batches.get_loc(batch)
        production[at] += ticks - scaled.rate[at, run] * flows.minutes[run, 0]
    kept = flows.stock[:, 0] * (flows.overdue[..., 0] > 0)
    stock, overdue = deliver(scaled.opening_stock + production, scaled.tiers[..., 0], kept)
    shipped = np.minimum(np.maximum(stock - flows.stock[:, 0], 0), flows.shipped[:, 0])
    stock, outlet = (
        stock - shipped,
        np.maximum(scaled.opening_outlet + shipped - scaled.sales[:, 0], 0),
    )
    for product, ticks in _in_ticks(scaled, "stock", counted or {}, scaled.products).items():
        stock[scaled.products.get_loc(product)] = ticks

    ran = [
        batch
        for (batch, product), amount in planned.items()
        if (made or {}).get((batch, product), amount)
    ]
    extruders, fixed = _extruders_after(schedule, ran), tables["fixed_runs"]
    fixed = fixed[fixed["date"] > day]
    plant = schedule.plant.replace(
        # To the gram, and never so that an order which was covered falls short.
        products=tables["products"].assign(
            opening_stock=in_units(scaled, stock, up=True),
            opening_outlet=in_units(scaled, outlet),
        ),
        orders=_orders_after(schedule, overdue),
        calendar=_calendar_after(tables["calendar"], add_day or len(scaled.days) == 1),
        extruders=extruders,
        fixed_runs=fixed,
        aim=scaled.aim,
        carry_over=scaled.carry_over,
        **listing(schedule, {*fixed["batch"], *extruders["opening_batch"]}),
    )
    return replayed(plant, outline_of(schedule))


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


def _orders_after(schedule: Schedule, overdue: Ints) -> pd.DataFrame:
    """A rest within the tolerance is written off, unless the schedule delivers it later."""
    plant, (scaled, flows) = schedule.plant, found_in(schedule)
    really = np.concatenate([overdue[..., None], flows.overdue[..., 1:]], axis=2)
    counted, tolerated = deliveries(plant, Candidate(scaled, flows._replace(overdue=really)))
    book, got = scaled.orders, counted[:, 0] + tolerated[:, 0]
    left = book["amount"].to_numpy(dtype=got.dtype) - got
    left *= (left > book["tolerated"].to_numpy() - tolerated[:, 0]) | (
        tolerated[:, -1] > tolerated[:, 0]
    )
    orders, due = plant.tables["orders"].copy(), (book["day"] == 0).to_numpy()
    if plant.tolerance and (begun := book["row"][due & (left > 0) & (got > 0)]).size:
        base = orders.get("tolerance_base", pd.Series(np.nan, orders.index))
        orders["tolerance_base"] = base.fillna(orders["demand"][begun])
    orders.loc[book["row"][due], "demand"] = in_units(scaled, left[due])
    is_past = (
        orders["date"] < scaled.days[1]
        if len(scaled.days) > 1
        else orders["date"] <= scaled.days[0]
    )
    orders["outlet_sales"] *= ~is_past
    return orders[~is_past | (orders["demand"] > 0)]


def _extruders_after(schedule: Schedule, ran: list[str]) -> pd.DataFrame:
    plant, tables = schedule.plant, every_table(schedule.plant)
    if tables["extruders"].empty and tables["film_changes"].empty and not plant.carry_over:
        return tables["extruders"]
    rows = tables["extruders"].set_index("extruder")
    last = schedule.batches.drop_duplicates("batch").set_index("batch").loc[ran].reset_index()
    for run in last.fillna({"film": ""}).to_dict("records"):
        rows.loc[run["extruder"], "opening_film"] = run["film"]
        rows.loc[run["extruder"], "opening_batch"] = run["batch"] if plant.carry_over else ""
    return rows.reset_index()


def _calendar_after(calendar: pd.DataFrame, add_day: bool) -> pd.DataFrame:
    """A new day falls on a weekday that is in use, and has each extruder's usual hours."""
    days, parts = calendar["date"], [calendar[calendar["date"] > calendar["date"].min()]]
    if not add_day:
        return parts[0]
    weekdays = {*range(_WEEKDAYS), *days.dt.day_of_week}
    new = next(day for day in pd.date_range(days.max(), periods=8)[1:] if day.weekday() in weekdays)
    alike = calendar[days.dt.day_of_week.clip(_WEEKDAYS - 1) == max(new.weekday(), _WEEKDAYS - 1)]
    for _, own in (alike if len(alike) else calendar).groupby("extruder", sort=False):
        # Between equally usual lengths, the shorter is more likely a breakdown.
        lengths = own.groupby("date")["minutes"].sum()
        like = lengths.index[lengths == lengths.mode().max()][-1]
        parts.append(own[own["date"] == like].assign(date=new))
    return pd.concat(parts)
