"""Brings several tables to one unit, one spelling of names and one order of dates."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from mbptm.base.checks import cell_problems, loosely
from mbptm.base.problems import InputError, Notice, Problem, listed, quoted
from mbptm.base.settings import MINUTES_IN
from mbptm.files.notation import dates
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.files.sheets.sheet import Held
from mbptm.files.sheets.text import replaced, text_array
from mbptm.files.tables.columns.preferences import holds_dates
from mbptm.files.tables.table import SAMPLED
from mbptm.files.tables.values.cells import Values

Tables = dict[str, Values]
"""The values of each table, by the table's name."""
_DEFINING_TABLES = {"extruder": "calendar", "batch": "batches", "centre": "centres"}
"""For each column of names, the table whose spelling counts."""
_RESPELT_SHOWN = 3
_MONTHS = 12
_ISO = "%Y-%m-%d"


def first_measure(tables: Mapping[str, Values]) -> str | None:
    """Returns the unit of quantity of the first table that states one, or None."""
    return next((values.unit.measure for values in tables.values() if values.unit.measure), None)


def in_one_unit(tables: Tables, measure: str | None) -> Tables:
    """Returns the tables with their amounts in `measure`, or else in the first that one states."""
    measure = measure or first_measure(tables)
    return {name: _in_unit(name, values, measure) for name, values in tables.items()}


def in_one_period(tables: Tables) -> Tables:
    """Returns the tables with all rates per hour, if some say per hour and others per minute."""
    if not {"hour", "minute"} <= {values.unit.period for values in tables.values()}:
        return tables
    return {name: _per_hour(name, values) for name, values in tables.items()}


def _per_hour(table: str, values: Values) -> Values:
    if values.unit.period != "minute":
        return values
    unit = values.unit._replace(period="hour")
    rates = multiplied(values.columns["rate"], MINUTES_IN["hour"])
    converted = replace(values.with_column("rate", rates), unit=unit)
    return converted.noting(Notice("table_converted", {"table": table, "unit": str(unit)}))


def _in_unit(table: str, values: Values, measure: str | None) -> Values:
    stated = values.unit.measure
    amounts = [
        column.name
        for column in values.table.layout.form.numbers
        if column.is_amount and column.name in values.columns
    ]
    if stated == measure or not amounts:
        return values
    values = replace(values, unit=values.unit._replace(measure=measure))
    size = factor(Unit(stated or measure), Unit(measure))
    if not size:
        clash = Problem("unit_clash", value=stated, details={"unit": measure})
        return replace(_as_unread(values, amounts, stated), problems=[*values.problems, clash])
    if size != 1:
        for name in amounts:
            values = values.with_column(name, multiplied(values.columns[name], size))
    kind = "table_converted" if stated else "table_unit_assumed"
    return values.noting(Notice(kind, {"table": table, "unit": measure}))


def _as_unread(values: Values, amounts: list[str], measure: str | None) -> Values:
    """Returns the values with these columns as text with its unit, which stays a problem."""
    text = values.as_text()
    columns = dict(values.columns)
    readings = dict(values.readings)
    for name in amounts:
        columns[name] = np.full(len(text), np.nan)
        readings[name] = replace(readings[name], cells=text_array(text[name] + f" {measure}"))
    return replace(values, columns=columns, readings=readings)


def in_one_spelling(tables: Tables, kept: Mapping[str, Collection[str]]) -> Tables:
    """Returns the tables with extruders, batches and centres spelt as in their own tables.

    Only case and spacing may differ. Without that table, the `kept` names of each column serve.
    """
    for column, table in _DEFINING_TABLES.items():
        defined = tables[table].columns[column] if table in tables else kept.get(column, ())
        tables = {
            name: _respelt(values, column, defined) if column in values.columns else values
            for name, values in tables.items()
        }
    return tables


def respelling_notice(spellings: Mapping[str, str]) -> Notice:
    """Returns the notice that some names, the keys, were taken for the same in other spellings."""
    pairs = [f"{quoted(written)} = {quoted(meant)}" for written, meant in spellings.items()]
    return Notice("respelt", {"names": listed(pairs, _RESPELT_SHOWN)})


def _respelt(values: Values, column: str, defined: Iterable[str]) -> Values:
    first_spellings: dict[str, str] = {}
    for name in defined:
        first_spellings.setdefault(loosely(name), name)
    cells = values.columns[column]
    changes = {}
    for written in cells.unique():
        meant = first_spellings.get(loosely(written), written)
        if meant != written:
            changes[written] = meant
    if not changes:
        return values
    respelt = replaced(cells, changes)
    if column == "batch":
        extruder_counts = values.columns["extruder"].map(loosely).groupby(respelt).nunique()
        # On two extruders, "a" and "A" can only be two batches.
        if extruder_counts.max() > 1:
            return values
    return values.with_column(column, respelt).noting(respelling_notice(changes))


def with_iso_dates(tables: Tables, kept_days: Collection[str]) -> Tables:
    """Returns the tables with their dates written like 2027-01-04.

    Those whose recipes do not say whether the day or the month comes first are read in one order.
    If nothing tells which, it raises `InputError`. `kept_days` serve where there is no calendar.
    """
    dated = [name for name, values in tables.items() if "date" in values.columns]
    for order in (*dates.ORDERS, None):
        if names := [name for name in dated if tables[name].table.recipe.date_order == order]:
            tables = _in_one_order(tables, names, order, kept_days)
    return tables


def _in_one_order(
    tables: Tables, names: list[str], order: str | None, kept_days: Collection[str]
) -> Tables:
    calendar = set(tables["calendar"].columns["date"] if "calendar" in tables else kept_days)
    texts = {text for name in names for text in tables[name].columns["date"].unique()}
    days, order_found = dates.read_dates(calendar, texts - calendar, order)
    if not order_found and (proven := _order_of_other_columns([tables[name] for name in names])):
        days, order_found = dates.read_dates(calendar, texts - calendar, proven)
    working_days = [days[text] for text in calendar if text in days]

    tables = dict(tables)
    for name in names:
        values = tables[name]
        values = replace(
            values, problems=values.problems + _date_problems(values, days, order_found)
        )
        if not order:
            values = values.noting(*_order_assumed(values, days))
        values = values.with_column("date", replaced(values.columns["date"], days))
        tables[name] = _unswapped(values, [] if name == "calendar" else working_days)
    return tables


def _order_of_other_columns(tables: list[Values]) -> str | None:
    """Returns the order that the dates in unused columns allow, if they allow only one."""
    texts = [
        text
        for table in (values.table for values in tables)
        for position in table.used()[:SAMPLED]
        if holds_dates(table, position)
        for text in table.distinct(position)
    ]
    allowed = [set(dates.readings(text, date.today())) for text in texts if dates.is_date(text)]
    orders = set(dates.ORDERS).intersection(*allowed)
    return orders.pop() if len(orders) == 1 else None


def _date_problems(values: Values, days: Mapping[str, str], order: str | None) -> list[Problem]:
    """Returns the problems of months without a day, and of dates that are none in this order.

    `days` has the ISO date of each text that could be read.
    """
    cells = values.columns["date"]
    months = dates.months_among({*cells, *days})
    is_month = cells.isin(months - set(days)).to_numpy()
    problems = cell_problems("month_only", "date", is_month, cells)
    for index, text in cells.drop_duplicates().items():
        if text in days or text in months or not dates.is_date(text):
            continue
        kind = "other_date_order" if order else "date_order_unknown"
        problem = Problem(kind, "date", index + 1, text, {"order": order})
        if not order:
            raise InputError(values.table.layout.form.placed([values.table.located(problem)]))
        problems.append(problem)
    return problems


def _order_assumed(values: Values, days: Mapping[str, str]) -> list[Notice]:
    """Returns a notice with the first date that could be read in either order, if there is one."""
    for text in values.columns["date"].unique():
        if text in days and dates.is_doubtful(text):
            return [Notice("date_order", {"value": quoted(text), "day": days[text]})]
    return []


def _unswapped(values: Values, working_days: list[str]) -> Values:
    """Returns the values with day and month changed back, where a spreadsheet has swapped them.

    Excel in another locale turns 05/01 into 1 May, and leaves 13/01 as text. The reading that lies
    nearer to the dates in text and to the working days is taken.
    """
    days = pd.to_datetime(values.columns["date"], format=_ISO, errors="coerce")
    is_held_as_date = values.table.held("date") == Held.DATE
    in_text = days[~is_held_as_date].dropna()
    held = days[is_held_as_date].dropna()
    if in_text.empty or held.empty:
        return values
    if (in_text.dt.day <= _MONTHS).any() or (held.dt.day > _MONTHS).any():
        return values
    swapped = pd.to_datetime(held.dt.strftime("%Y-%d-%m"), format=_ISO)
    if swapped.equals(held):
        return values

    first = (swapped != held).idxmax()
    example = {"held": f"{held[first]:%Y-%m-%d}", "meant": f"{swapped[first]:%Y-%m-%d}"}
    middle = pd.concat([in_text, pd.Series(pd.to_datetime(working_days))]).median()
    if (swapped - middle).abs().sum() >= (held - middle).abs().sum():
        return values.noting(Notice("dates_perhaps_swapped", example))
    mended = values.columns["date"].copy()
    mended[swapped.index] = swapped.dt.strftime(_ISO)
    return values.with_column("date", mended).noting(Notice("dates_swapped", example))
