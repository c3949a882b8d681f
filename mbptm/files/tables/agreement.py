"""Brings several tables to one unit and one order of dates."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from mbptm.base.problems import InputError, Notice, Problem
from mbptm.files.notation import dates
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.files.sheets.text import text_array
from mbptm.files.tables.values import Values

Tables = dict[str, Values]


def in_one_unit(tables: Tables, measure: str | None) -> Tables:
    """In `measure`, or else in the first that a table states."""
    measure = measure or next(filter(None, (each.unit.measure for each in tables.values())), None)
    return {name: _in_unit(name, values, measure) for name, values in tables.items()}


def _in_unit(name: str, values: Values, measure: str | None) -> Values:
    own, form = values.unit.measure, values.table.layout.form
    amounts = [each.name for each in form.numbers if each.is_amount and each.name in values.columns]
    if own == measure or not amounts:
        return values
    columns, readings = dict(values.columns), dict(values.readings)
    values = replace(values, unit=values.unit._replace(measure=measure))
    if size := factor(Unit(own or measure), Unit(measure)):
        columns |= {each: multiplied(columns[each], size) for each in amounts if size != 1}
        kind = "table_converted" if own else "table_unit_assumed"
        notice = Notice(kind, {"table": name, "unit": measure})
        return replace(values, columns=columns, notices=[*values.notices, notice])
    # With their unit, the cells stay problems in the grid.
    text = values.as_text()
    for each in amounts:
        columns[each] = np.full(len(text), np.nan)
        readings[each] = replace(readings[each], cells=text_array(text[each] + f" {own}"))
    clash = Problem("unit_clash", value=own, details={"unit": measure})
    return replace(values, columns=columns, readings=readings, problems=[*values.problems, clash])


def with_iso_dates(tables: Tables, order: str | None, kept_days: Collection[str]) -> Tables:
    """`kept_days` serve where the files have no calendar.

    Raises `InputError` if nothing says whether the day or the month comes first.
    """
    dated = {name: values for name, values in tables.items() if "date" in values.columns}
    texts = {name: {*values.columns["date"].unique()} for name, values in dated.items()}
    calendar = texts.pop("calendar", kept_days)
    days, order = dates.read_dates(calendar, set().union(*texts.values()), order)
    return tables | {name: _with_iso_dates(values, days, order) for name, values in dated.items()}


def _with_iso_dates(values: Values, days: Mapping[str, str], order: str | None) -> Values:
    cells, problems = values.columns["date"], list(values.problems)
    for index, text in cells.drop_duplicates().items():
        if text in days or not dates.is_date(text):
            continue
        kind = "other_date_order" if order else "date_order_unknown"
        problems.append(Problem(kind, "date", index + 1, text, {"order": order}))
        if not order:
            raise InputError(values.table.layout.form.placed([values.table.located(problems[-1])]))
    iso = cells.map(days).fillna(cells).astype("str")
    return replace(values, columns=values.columns | {"date": iso}, problems=problems)
