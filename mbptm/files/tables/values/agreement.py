"""Brings several tables to one unit, one spelling of names and one order of dates."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from mbptm.base.checks import cell_problems, loosely
from mbptm.base.problems import InputError, Notice, Problem, listed, quoted
from mbptm.files.notation import dates
from mbptm.files.notation.units import Unit, factor, multiplied
from mbptm.files.sheets.sheet import Held
from mbptm.files.sheets.text import replaced, text_array
from mbptm.files.tables.values.cells import Values

Tables = dict[str, Values]
_HOMES = {"extruder": "calendar", "batch": "batches"}
_MONTHS = 12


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


def in_one_spelling(tables: Tables, kept: Mapping[str, Collection[str]]) -> Tables:
    """Names that differ only in case or spacing get the spelling of the table that defines them."""
    for column, home in _HOMES.items():
        defined = tables[home].columns[column] if home in tables else kept.get(column, ())
        tables = {
            name: _respelt(values, column, defined) if column in values.columns else values
            for name, values in tables.items()
        }
    return tables


def _respelt(values: Values, column: str, defined: Iterable[str]) -> Values:
    spellings: dict[str, str] = {}
    for name in defined:
        spellings.setdefault(loosely(name), name)
    cells = values.columns[column]
    found = ((name, spellings.get(loosely(name), name)) for name in cells.unique())
    changed = {name: like for name, like in found if like != name}
    respelt = replaced(cells, changed)
    # On two extruders, "a" and "A" can only be two batches.
    if not changed or (
        column == "batch"
        and values.columns["extruder"].map(loosely).groupby(respelt).nunique().max() > 1
    ):
        return values
    pairs = listed([f"{quoted(name)} = {quoted(like)}" for name, like in changed.items()], 3)
    notices = [*values.notices, Notice("respelt", {"names": pairs})]
    return replace(values, columns=values.columns | {column: respelt}, notices=notices)


def with_iso_dates(tables: Tables, order: str | None, kept_days: Collection[str]) -> Tables:
    """`kept_days` serve where the files have no calendar.

    Raises `InputError` if nothing says whether the day or the month comes first.
    """
    dated = {name: values for name, values in tables.items() if "date" in values.columns}
    texts = {name: {*values.columns["date"].unique()} for name, values in dated.items()}
    calendar = texts.pop("calendar", kept_days)
    days, found = dates.read_dates(calendar, set().union(*texts.values()), order)
    working = [days[text] for text in calendar if text in days]
    return tables | {
        name: _unswapped(
            _with_iso_dates(values, days, found, told=bool(order)),
            [] if name == "calendar" else working,
        )
        for name, values in dated.items()
    }


def _with_iso_dates(
    values: Values, days: Mapping[str, str], order: str | None, *, told: bool
) -> Values:
    cells, problems = values.columns["date"], list(values.problems)
    months = dates.months_among({*cells, *days})
    problems += cell_problems("month_only", "date", cells.isin(months - {*days}).to_numpy(), cells)
    for index, text in cells.drop_duplicates().items():
        if text in days or text in months or not dates.is_date(text):
            continue
        kind = "other_date_order" if order else "date_order_unknown"
        problems.append(Problem(kind, "date", index + 1, text, {"order": order}))
        if not order:
            raise InputError(values.table.layout.form.placed([values.table.located(problems[-1])]))
    iso = replaced(cells, days)
    doubtful = [text for text in cells.unique() if text in days and dates.is_doubtful(text)]
    details = [{"value": quoted(text), "day": days[text]} for text in doubtful[:1] if not told]
    notices = [*values.notices, *(Notice("date_order", each) for each in details)]
    columns = values.columns | {"date": iso}
    return replace(values, columns=columns, problems=problems, notices=notices)


def _unswapped(values: Values, working: list[str]) -> Values:
    """Excel in another locale turns 05/01 into 1 May, and leaves 13/01 as text."""
    days = pd.to_datetime(values.columns["date"], format="%Y-%m-%d", errors="coerce")
    real = values.table.held("date") == Held.DATE
    text, turned = days[~real].dropna(), days[real].dropna()
    if (
        text.empty
        or turned.empty
        or (text.dt.day <= _MONTHS).any()
        or (turned.dt.day > _MONTHS).any()
    ):
        return values
    back = pd.to_datetime(turned.dt.strftime("%Y-%d-%m"), format="%Y-%m-%d")
    middle = pd.concat([text, pd.Series(pd.to_datetime(working))]).median()
    swapped = (back - middle).abs().sum() < (turned - middle).abs().sum()
    if back.equals(turned):
        return values
    row = (back != turned).idxmax()
    example = {"held": f"{turned[row]:%Y-%m-%d}", "meant": f"{back[row]:%Y-%m-%d}"}
    notice = Notice("dates_swapped" if swapped else "dates_perhaps_swapped", example)
    iso = values.columns["date"].copy()
    if swapped:
        iso[back.index] = back.dt.strftime("%Y-%m-%d")
    return replace(
        values, columns=values.columns | {"date": iso}, notices=[*values.notices, notice]
    )
