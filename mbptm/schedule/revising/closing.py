"""Closes a schedule's first day, and rolls its plant on to the next."""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mbptm.base import checks
from mbptm.base.exact import DECIMALS, Decimals, Ints
from mbptm.base.problems import InputError, Problem
from mbptm.schedule.evaluation import Wishes, flows_of, rests_of
from mbptm.schedule.fitting.replay import replay_outline
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.plant.data import all_tables
from mbptm.schedule.plant.scaled import Run, ScaledPlant
from mbptm.schedule.plant.setups import NO_FILM
from mbptm.schedule.plant.ticks import in_units
from mbptm.schedule.report import Schedule, numbers_of, outline_of
from mbptm.schedule.result import Flows, finished_goods, mounted_after, supply_of, with_needs
from mbptm.schedule.revising.calendar import days_after, with_another_day
from mbptm.schedule.revising.listing import as_listed_batches


class Closing(NamedTuple):
    """What follows from closing a day."""

    schedule: Schedule
    """The rest of the schedule, as `close_day` returns it."""
    deliveries: pd.DataFrame
    """The orders that the day has served: product, date, order, amount and written_off.

    The `amount` was taken off the order. Its part `written_off` was tolerated, and not delivered.
    """


def planned_output(schedule: Schedule) -> dict[tuple[str, str], float]:
    """Returns what the first day's runs are planned to make, by batch and product."""
    per_unit = numbers_of(schedule).scaled.per_unit
    return {key: ticks / per_unit for key, ticks in _planned_ticks(schedule).items()}


def _first_runs(schedule: Schedule) -> dict[str, Run]:
    """Returns the first day's runs, by the names of their batches."""
    runs = zip(schedule.runs["batch"], numbers_of(schedule).result.runs, strict=True)
    return {batch: run for batch, run in runs if run.day == 0}


def _planned_ticks(schedule: Schedule) -> dict[tuple[str, str], int]:
    names = numbers_of(schedule).scaled.products
    return {
        (batch, names[product]): run.setup.rate_of(product) * run.minutes
        for batch, run in _first_runs(schedule).items()
        for product in sorted(set(run.setup.products))
        if run.minutes
    }


def close_day(
    schedule: Schedule,
    *,
    made: Mapping[tuple[str, str], float] | None = None,
    counted: Mapping[str, float] | None = None,
    add_day: bool = False,
) -> Schedule:
    """Closes the schedule's first day, and returns the rest of it. It does not search again.

    What the day has delivered is taken off the orders, and its stock opens the next day. Output
    that is not ready yet goes into the plant's `arrivals`.

    Args:
        schedule: The schedule whose first day is over.
        made: What runs really made, by batch and product, where that is not what was planned.
        counted: The factory stock that was found at the day's end, by product.
        add_day: Whether to put another working day at the calendar's end. Closing the last day
            always does.

    Returns:
        The runs of the later days, in the plant as it stands after the first day.

    Raises:
        InputError: If an amount is negative or no number, if `made` names a batch and product that
            did not run that day, or if `counted` names a product that the plant does not have.

    Example:
        Monday's run made only 80 of the 100 that were ordered, so 20 stay open.

        >>> days = ["2027-01-04", "2027-01-05"]
        >>> plant = mbptm.Plant(
        ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 0}),
        ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
        ...     pd.DataFrame({"product": ["Bag"], "date": days[0], "demand": 100}),
        ...     pd.DataFrame({"extruder": "E1", "date": days, "minutes": 480}),
        ... )
        >>> rest = mbptm.close_day(mbptm.solve_schedule(plant), made={("A", "Bag"): 80})
        >>> rest.plant.tables["orders"]["demand"].tolist()
        [20.0]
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
    scaled = numbers_of(schedule).scaled
    tables = all_tables(schedule.plant)
    planned = _planned_ticks(schedule)
    really_made = planned | _in_ticks(scaled, "production", made or {}, planned)
    flows, rests = _real_first_day(schedule, really_made)
    left = _left_open(schedule, rests)

    fixed = _after_first_day(scaled, tables["fixed_runs"])
    calendar = tables["calendar"]
    if add_day or len(scaled.days) == 1:
        calendar = with_another_day(calendar)
    plant = schedule.plant.replace(
        products=_products_after(schedule, flows, counted or {}),
        orders=_orders_after(schedule, left),
        calendar=_after_first_day(scaled, calendar),
        arrivals=_arrivals_after(schedule, flows.production),
        extruders=_extruders_after(schedule, really_made),
        fixed_runs=fixed,
        aim=scaled.aim,
        carry_over=scaled.carry_over,
        **as_listed_batches(schedule, set(fixed["batch"])),
    )
    later_days = replay_outline(plant, outline_of(schedule))
    return Closing(later_days, _deliveries(schedule, rests, left))


def _after_first_day(plant: ScaledPlant, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["date"] > plant.days[0]]


def _real_first_day(schedule: Schedule, made: Mapping[tuple[str, str], int]) -> tuple[Flows, Ints]:
    """Returns flows whose first day has this output, and the rests after it by part and order."""
    scaled, result = numbers_of(schedule)
    production = result.flows.production.copy()
    production[:, 0] = 0
    for (_, product), ticks in made.items():
        production[scaled.products.get_loc(product), 0] += ticks
    flows = _flows_like_planned(scaled, result.flows, production)

    planned_rests = result.rests[..., 0]
    is_as_planned = flows.delivered[:, 0] == result.flows.delivered[:, 0]
    if is_as_planned.all():
        return flows, planned_rests
    # Orders get what there is in the turn in which the schedule was to serve them.
    delivered_by = np.maximum((result.rests > 0).sum(axis=2), scaled.book.day)
    real_rests = rests_of(scaled, flows.delivered[:, :1], delivered_by)[..., 0]
    return flows, np.where(is_as_planned[scaled.book.product], planned_rests, real_rests)


def _flows_like_planned(plant: ScaledPlant, planned: Flows, production: Ints) -> Flows:
    """Returns the flows of another output than the planned one.

    Stock that was to be held back still is, and no more is shipped than was planned.
    """
    # What is really there may be more than the stores were said to hold.
    endless = plant.stores.plenty + production.sum()
    stores = plant.stores._replace(
        stock_limit=np.full_like(planned.stock[:, 0], endless),
        stock_total=endless,
        outlet_total=endless,
    )
    surplus = np.maximum(supply_of(plant, production) - planned.to_stock, 0)
    held = np.where(planned.backlog > 0, planned.stock, 0)
    stock = np.maximum(planned.stock + surplus - planned.backlog, held)
    return flows_of(replace(plant, stores=stores), production, Wishes(stock, held))


def _in_ticks(
    plant: ScaledPlant, name: str, amounts: Mapping[Any, float], known: Container[Any]
) -> dict[Any, int]:
    """Returns the amounts that the planner has entered under this name, in ticks.

    Raises `InputError` for a bad amount, and for a key that is not `known`.
    """
    keys = list(amounts)
    cells = pd.Series(list(amounts.values()), dtype=object)
    values, cell_problems = checks.numbers(cells, name, checks.Rule())
    problems = []
    for problem in cell_problems:
        key = keys[(problem.row or 0) - 1]
        problems.append(Problem(problem.kind, _as_text(key), value=problem.value))
    for key in keys:
        if key not in known:
            problems.append(Problem("not_in_day", name, value=_as_text(key)))
    if problems:
        raise InputError(problems)
    billionths = Decimals.of(values, round_up=False).shifted(DECIMALS, object)
    ticks = billionths * plant.per_unit // 10**DECIMALS
    return dict(zip(keys, ticks.tolist(), strict=True))


def _as_text(key: object) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _left_open(schedule: Schedule, rests: Ints) -> Ints:
    """Returns what stays open of each order of the book.

    A rest within the tolerance is written off, unless the schedule delivers it later.
    """
    tolerated_at_the_end = numbers_of(schedule).result.rests[TOLERATED, :, -1]
    is_delivered_later = tolerated_at_the_end < rests[TOLERATED]
    is_written_off = (rests[COUNTED] == 0) & ~is_delivered_later
    return np.where(is_written_off, 0, rests.sum(axis=0))


def _deliveries(schedule: Schedule, rests: Ints, left: Ints) -> pd.DataFrame:
    """Returns the table `Closing.deliveries`."""
    scaled = numbers_of(schedule).scaled
    book = scaled.book
    taken_off = book.parts.sum(axis=0) - left
    written_off = rests.sum(axis=0) - left
    is_served = (book.day == 0) & (taken_off > 0)
    orders = schedule.plant.tables["orders"].loc[book.row[is_served]]
    return orders[["product", "date"]].assign(
        order=orders.get("order", ""),
        amount=in_units(taken_off[is_served], scaled.per_unit),
        written_off=in_units(written_off[is_served], scaled.per_unit),
    )


def _products_after(schedule: Schedule, flows: Flows, counted: Mapping[str, float]) -> pd.DataFrame:
    """Returns the products table, opening with what the day has left or what was counted."""
    scaled = numbers_of(schedule).scaled
    stock = flows.stock[:, 0].copy()
    for product, ticks in _in_ticks(scaled, "stock", counted, scaled.products).items():
        stock[scaled.products.get_loc(product)] = ticks
    # To the gram, and never so that an order which was covered falls short.
    return all_tables(schedule.plant)["products"].assign(
        opening_stock=in_units(stock, scaled.per_unit, up=True),
        opening_outlet=in_units(flows.outlet[:, 0], scaled.per_unit),
    )


def _orders_after(schedule: Schedule, left: Ints) -> pd.DataFrame:
    """Returns the orders table with only what is `left` of the day's orders, and later sales."""
    scaled = numbers_of(schedule).scaled
    book = scaled.book
    orders = schedule.plant.tables["orders"].copy()
    is_due = book.day == 0
    is_partly_served = (left > 0) & (left < book.parts.sum(axis=0))
    begun = book.row[is_due & is_partly_served]
    if schedule.plant.tolerance and begun.size:
        # The tolerance stays that of the whole order.
        base = orders.get("tolerance_base", pd.Series(np.nan, orders.index))
        orders["tolerance_base"] = base.fillna(orders["demand"][begun])
    orders.loc[book.row[is_due], "demand"] = in_units(left[is_due], scaled.per_unit)
    next_day = scaled.days[1] if len(scaled.days) > 1 else scaled.days[0] + pd.Timedelta(days=1)
    is_past = orders["date"] < next_day
    orders.loc[is_past, "outlet_sales"] = 0
    return orders[~is_past | (orders["demand"] > 0)]


def _extruders_after(schedule: Schedule, made: Mapping[tuple[str, str], int]) -> pd.DataFrame:
    """Returns the extruders table, in which each opens with its last run of the day.

    A run that made nothing after all does not count.
    """
    scaled = numbers_of(schedule).scaled
    tables = all_tables(schedule.plant)
    if tables["extruders"].empty and tables["film_changes"].empty and not scaled.carry_over:
        return tables["extruders"]
    rows = tables["extruders"].set_index("extruder")
    runs = _first_runs(schedule)
    batches_with_output = {batch for (batch, _), ticks in made.items() if ticks}
    for batch, (run, needs) in zip(runs, with_needs(scaled, runs.values()), strict=True):
        if run.minutes and batch not in batches_with_output:
            continue
        extruder = scaled.extruders[run.setup.extruder]
        mounted = mounted_after(run, needs)
        rows.loc[extruder, "opening_batch"] = batch if scaled.carry_over else ""
        if mounted.changeover_left or "opening_changeover" in rows:
            rows.loc[extruder, "opening_changeover"] = mounted.changeover_left
        if not mounted.changeover_left:
            film = "" if mounted.film == NO_FILM else scaled.films[mounted.film]
            rows.loc[extruder, "opening_film"] = film
    if "opening_changeover" in rows and not rows["opening_changeover"].any():
        rows = rows.drop(columns="opening_changeover")
    return rows.reset_index()


def _arrivals_after(schedule: Schedule, production: Ints) -> pd.DataFrame:
    """Returns the arrivals that are still to come, and what is good of the first day's output."""
    scaled = numbers_of(schedule).scaled
    tables = all_tables(schedule.plant)
    good = finished_goods(scaled, production)[:, 0]
    is_ready_later = scaled.ready_days[:, 0] > 0
    products = np.flatnonzero((good > 0) & is_ready_later)
    ready = scaled.ready_days[products, 0]
    dates = [*scaled.days, *days_after(tables["calendar"], int(ready.max(initial=0)))]
    new = pd.DataFrame(
        {
            "product": scaled.products[products],
            "date": pd.DatetimeIndex(dates)[ready],
            "amount": in_units(good[products], scaled.per_unit, up=True),
        }
    )
    return pd.concat([_after_first_day(scaled, tables["arrivals"]), new])
