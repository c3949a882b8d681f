"""The goals of the aim "on-time" in a program."""

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.programs.formulation import (
    Formulation,
    rise,
    shipped,
    shipped_without_output,
)
from mbptm.schedule.programs.linear import Goal, Sum, in_rows


def add_whole_orders(model: Formulation, changeovers: list[Sum]) -> Ints:
    """Adds the goals. Returns the columns that say, by order and day, that an order is still open.

    `changeovers` are each extruder's minutes of them, with the day as the last axis.
    """
    _add_shortfall(model)
    _add_machine_time(model, changeovers)
    _add_finish(model, changeovers)
    return _add_delay(model)


def _add_delay(model: Formulation) -> Ints:
    """Adds the goal "delay". Returns whether each order is open, as columns by order and day."""
    linear = model.linear
    book = model.plant.book
    days = np.arange(len(model.plant.days))
    is_due = book.is_due
    counted = model.amount(book.parts[COUNTED])[:, None]
    tolerated = model.amount(book.parts[TOLERATED])[:, None]
    ordered = counted + tolerated
    rest = linear.columns(is_due.shape, np.where(is_due, ordered, 0))
    is_open = linear.choices(is_due.shape, is_due)
    rests_add_up = linear.equal(np.zeros(model.stock.shape))
    linear.add((rests_add_up[book.product], rest, 1), (rests_add_up, model.backlog, -1))
    never_grows = linear.at_most(np.where(book.day[:, None] == days, ordered, 0))
    linear.add(*rise(never_grows, rest, 1))
    is_complete = linear.at_most(np.broadcast_to(tolerated, rest.shape))
    linear.add((is_complete, rest, 1), (is_complete, is_open, -counted))

    size = float(book.daily.max(initial=1)) or 1.0
    once = book.once.astype(float)[:, None]
    daily = book.daily.astype(float)[:, None]
    weights = np.where(book.due[:, None] == days, daily + once, daily) / size
    overdue = int((book.once + book.daily)[book.due < 0].sum())
    linear.goals["delay"] = Goal([(is_open, weights)], size, constant=overdue)
    return is_open


def _add_shortfall(model: Formulation) -> None:
    """Adds what the outlets do not sell to the goal "shortfall".

    That is their sales, less what they get and do not keep.
    """
    linear = model.linear
    plant = model.plant
    unsold = linear.columns(model.stock.shape[:1])
    sales = model.amount(plant.sales.sum(axis=1) - plant.stores.opening_outlet)
    rows = linear.equal(sales - shipped_without_output(model).sum(axis=1))
    by_day = np.broadcast_to(rows[:, None], model.stock.shape)
    linear.add((rows, unsold, 1), (rows, model.outlet[:, -1], -1), *shipped(model, by_day, 1))
    linear.goals["shortfall"] = Goal([*linear.goals["shortfall"].terms, (unsold, 1)], model.scale)


def _add_machine_time(model: Formulation, changeovers: list[Sum]) -> None:
    """Adds the goal "machine_time", in which scrap and unneeded output count a second time."""
    linear = model.linear
    plant = model.plant
    unordered = linear.columns(model.stock.shape[:1])
    rows = linear.at_most(model.amount(plant.wanted))
    products, setups = np.nonzero(model.menu.rate)
    rates = model.amount(model.menu.rate[products, setups, None])
    minutes = model.minutes[setups]
    in_time = plant.is_ready_in_time[products]
    rates_in_time = np.where(in_time, rates, 0)
    rates_too_late = np.where(in_time, 0, rates)
    linear.add((rows[products, None], minutes, rates_in_time), (rows, unordered, -1))
    to_minutes = model.scale / float(plant.mean_top_rate)
    a_second_time = [(unordered, to_minutes), (minutes, rates_too_late * to_minutes)]
    for changing, terms in zip(plant.changing, changeovers, strict=True):
        if scrap := float(changing.scrap / plant.mean_top_rate):
            a_second_time += [(columns, np.asarray(weights) * scrap) for columns, weights in terms]
    linear.goals["machine_time"] = Goal(
        [*linear.goals["running"].terms, *linear.goals["changeovers"].terms, *a_second_time]
    )


def _add_finish(model: Formulation, changeovers: list[Sum]) -> None:
    """Adds the goal "finish": no extruder ends before it is done on any day on which it works."""
    linear = model.linear
    ends = linear.columns((len(changeovers),))
    for extruder, changing in enumerate(changeovers):
        is_on_extruder = model.menu.extruder == extruder
        works = linear.columns(model.runs.shape[1:], 1)
        rows = linear.at_most(np.zeros(model.runs[is_on_extruder].shape))
        linear.add((rows, model.runs[is_on_extruder], 1), (rows, works, -1))
        rows = linear.at_most(np.zeros(works.shape))
        linear.add(
            (rows, works, model.plant.clocks[extruder].starts[:-1]),
            (rows, model.minutes[is_on_extruder], 1),
            *in_rows(rows, changing),
            (rows, ends[extruder], -1),
        )
    linear.goals["finish"] = Goal([(ends, 1)], is_whole=True)
