"""Tables of a plant's draft that follow from a few figures."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, islice, permutations
from typing import NamedTuple

import pandas as pd

from mbptm.base.forms import Column
from mbptm.base.problems import InputError
from mbptm.files.exports.web import film_colour
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.typed import number_text, typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.planning.draft import Draft, numbered
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import CALENDAR, FILM_CHANGES, FORMS, PRODUCTS

_MIDDLE_GREY = "#808080"
"""The colour that is assumed for a film whose name tells none."""
_SET_BY_CLOSING = ("tolerance_base", "opening_changeover")
"""The columns that closing a day fills in, and a planner does not."""


class Week(NamedTuple):
    """When a plant's extruders run."""

    minutes: Mapping[int, int]
    """The minutes of each working weekday, of which Monday is 0. The others are days off."""
    start: str = ""
    """The time of day at which work begins, like 06:00, if it is known."""
    holidays: Collection[date] = ()


def calendar_for(draft: Draft[Plant], first: date, days: int, week: Week) -> pd.DataFrame:
    """Returns a calendar of that many working days, for every extruder that the draft names."""
    extruders = _distinct_names(
        draft.tables["extruders"]["extruder"], draft.tables["batches"]["extruder"]
    )
    working_days = _working_days(first, days, week)
    rows = [
        (extruder, day.isoformat(), str(week.minutes[day.weekday()]))
        for extruder in extruders
        for day in working_days
    ]
    table = numbered(pd.DataFrame(rows, columns=CALENDAR.within([]).names, dtype="str"))
    return table.assign(start=week.start) if week.start else table


def _working_days(first: date, days: int, week: Week) -> list[date]:
    if not week.minutes:
        return []
    dates = (first + timedelta(days=later) for later in count())
    working = (day for day in dates if day.weekday() in week.minutes and day not in week.holidays)
    return list(islice(working, days))


def shifts_in(draft: Draft[Plant], extruder: str, date: str) -> pd.DataFrame:
    """Returns the calendar's rows for one extruder and ISO date, with a column `start`."""
    calendar = with_every_column(draft.tables, "calendar")["calendar"]
    is_extruder = calendar["extruder"].str.strip() == extruder
    is_date = calendar["date"].map(draft.days) == date
    return calendar[is_extruder & is_date]


def with_shifts(
    draft: Draft[Plant], extruder: str, date: str, shifts: Sequence[tuple[str, str]]
) -> pd.DataFrame:
    """Returns the calendar with these shifts for one extruder and day, where its old ones were.

    A shift is the text of its minutes and of its start.
    """
    calendar = draft.tables["calendar"]
    old_rows = shifts_in(draft, extruder, date).index
    place = old_rows.min() if len(old_rows) else len(calendar) + 1
    rows = [(extruder, date, minutes, start) for minutes, start in shifts]
    new_rows = pd.DataFrame(rows, index=[place] * len(rows), columns=CALENDAR.names)
    if not new_rows["start"].ne("").any():
        new_rows = new_rows.drop(columns="start")
    calendar = pd.concat([calendar.drop(old_rows), new_rows]).sort_index(kind="stable")
    return numbered(calendar.fillna("").astype("str"))


def films_of_products(draft: Draft[Plant]) -> list[str]:
    """Returns the films that the products table names."""
    return _distinct_names(draft.tables["products"].get("film", []))


def films_from_light_to_dark(draft: Draft[Plant]) -> list[str]:
    """Returns the films of products and extruders, lightest first as far as their names tell."""
    opening_films = draft.tables["extruders"]["opening_film"]
    films = _distinct_names(films_of_products(draft), opening_films)
    return sorted(films, key=_darkness)


def _darkness(film: str) -> tuple[bool, int]:
    """Returns a key that sorts films by their colour's brightness, and clear before white."""
    colour = film_colour(film) or _MIDDLE_GREY
    is_coloured = colour != film_colour("clear")
    brightness = sum(bytes.fromhex(colour.removeprefix("#")))
    return is_coloured, -brightness


def film_changes_for(films: Sequence[str], to_darker: int, to_lighter: int) -> pd.DataFrame:
    """Returns the minutes of every change between these films, which go from light to dark."""
    rows = []
    for (from_rank, from_film), (to_rank, to_film) in permutations(enumerate(films), 2):
        minutes = to_darker if from_rank < to_rank else to_lighter
        rows.append((from_film, to_film, str(minutes)))
    return numbered(pd.DataFrame(rows, columns=FILM_CHANGES.names, dtype="str"))


def products_with(draft: Draft[Plant], typed: Mapping[str, str], film: str | None) -> pd.DataFrame:
    """Returns the products with each typed figure in its column, for one film or for all.

    Raises `InputError` for a figure that its column cannot hold.
    """
    products = draft.tables["products"].copy()
    is_chosen = products["product"].str.strip().ne("")
    if film is not None:
        is_chosen &= products["film"].str.strip() == film
    for column in PRODUCTS.columns:
        text = typed.get(column.name, "").strip()
        if text:
            figure = _checked_figure(column, text, draft.unit)
            cells = products.get(column.name, pd.Series("", products.index, "str"))
            products[column.name] = cells.mask(is_chosen, number_text(figure))
    return products


def _checked_figure(column: Column, text: str, unit: str) -> float:
    """Returns the number that was typed. Raises `InputError` if the column cannot hold it."""
    cell = pd.Series([number_meant(text)], dtype="str")
    values, problems = typed_numbers(column.name, cell, Unit(unit).of(column))
    if not problems:
        _values, problems = column.checked(pd.Series(values))
    if problems:
        raise InputError(replace(problem, row=None) for problem in problems)
    return values[0]


def with_every_column(tables: Mapping[str, pd.DataFrame], name: str) -> dict[str, pd.DataFrame]:
    """Returns the tables, of which the named one has every column that a planner would fill in."""
    table = tables[name]
    columns = [
        column for column in FORMS[name].names if column in table or column not in _SET_BY_CLOSING
    ]
    return {**tables, name: table.reindex(columns=columns, fill_value="")}


def _distinct_names(*columns: Iterable[str]) -> list[str]:
    """Returns each name in the columns once, in the order in which they first come."""
    names = (cell.strip() for column in columns for cell in column)
    return [name for name in dict.fromkeys(names) if name]
