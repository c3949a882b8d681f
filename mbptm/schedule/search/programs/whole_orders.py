"""The goals of the aim "on-time" in a program."""

import numpy as np

from mbptm.base.exact import Ints
from mbptm.schedule.plant.book import COUNTED, TOLERATED
from mbptm.schedule.search.programs.formulation import (
    Formulation,
    rise,
    shipped,
    shipped_without_output,
)
from mbptm.schedule.search.programs.linear import Goal, Sum


def add_whole_orders(model: Formulation, changeovers: list[Sum]) -> Ints:
    """Adds the goals. Returns the columns that say, by order and day, that an order is still open.

    `changeovers` are each extruder's minutes of them, with the day as the last axis.
    """
    _add_shortfall(model)
    _add_machine_time(model)
    _add_finish(model, changeovers)
    return _add_delay(model)


def _add_delay(model: Formulation) -> Ints:
    linear, book = model.linear, model.plant.book
    days = np.arange(len(model.plant.days))
    is_due = book.due[:, None] <= days
    counted, tolerated = (model.amount(book.parts[part])[:, None] for part in (COUNTED, TOLERATED))
    rest = linear.columns(is_due.shape, (counted + tolerated) * is_due)
    is_open = linear.choices(is_due.shape, is_due)
    rests_add_up = linear.equal(np.zeros(model.stock.shape))
    linear.add((rests_add_up[book.product], rest, 1), (rests_add_up, model.backlog, -1))
    never_grows = linear.at_most((counted + tolerated) * (book.day[:, None] == days))
    linear.add(*rise(never_grows, rest, 1))
    is_complete = linear.at_most(np.broadcast_to(tolerated, rest.shape))
    linear.add((is_complete, rest, 1), (is_complete, is_open, -counted))

    size = float(book.daily.max(initial=1)) or 1.0
    once, daily = book.once.astype(float)[:, None], book.daily.astype(float)[:, None]
    weights = (daily + once * (book.due[:, None] == days)) / size
    overdue = int((book.once + book.daily)[book.due < 0].sum())
    linear.goals["delay"] = Goal([(is_open, weights)], size, overdue)
    return is_open


def _add_shortfall(model: Formulation) -> None:
    """What the outlets do not sell is their sales, less what they get and do not keep."""
    linear, plant = model.linear, model.plant
    unsold = linear.columns(model.stock.shape[:1])
    sales = model.amount(plant.sales.sum(axis=1) - plant.stores.opening_outlet)
    rows = linear.equal(sales - shipped_without_output(model).sum(axis=1))
    by_day = np.broadcast_to(rows[:, None], model.stock.shape)
    linear.add((rows, unsold, 1), (rows, model.outlet[:, -1], -1), *shipped(model, by_day, 1))
    linear.goals["shortfall"] = Goal([*linear.goals["shortfall"].terms, (unsold, 1)], model.scale)


def _add_machine_time(model: Formulation) -> None:
    linear, plant = model.linear, model.plant
    unordered = linear.columns(model.stock.shape[:1])
    rows = linear.at_most(model.amount(plant.wanted))
    products, setups = np.nonzero(model.menu.rate)
    rates = model.amount(model.menu.rate[products, setups, None])
    minutes, in_time = model.minutes[setups], plant.is_ready_in_time[products]
    linear.add((rows[products, None], minutes, np.where(in_time, rates, 0)), (rows, unordered, -1))
    to_minutes = model.scale / float(plant.mean_top_rate)
    a_second_time = [(unordered, to_minutes), (minutes, np.where(in_time, 0, rates) * to_minutes)]
    linear.goals["machine_time"] = Goal(
        [*linear.goals["running"].terms, *linear.goals["changeovers"].terms, *a_second_time]
    )


def _add_finish(model: Formulation, changeovers: list[Sum]) -> None:
    linear = model.linear
    ends = linear.columns((len(changeovers),))
    for extruder, changing in enumerate(changeovers):
        own = model.menu.extruder == extruder
        works = linear.columns(model.runs.shape[1:], 1)
        rows = linear.at_most(np.zeros(model.runs[own].shape))
        linear.add((rows, model.runs[own], 1), (rows, works, -1))
        rows = linear.at_most(np.zeros(works.shape))
        linear.add(
            (rows, works, model.plant.clocks[extruder].starts[:-1]),
            (rows, model.minutes[own], 1),
            *((rows, *term) for term in changing),
            (rows, ends[extruder], -1),
        )
    linear.goals["finish"] = Goal([(ends, 1)], is_whole=True)
