"""Tables of a plant's draft that follow from a few figures."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, islice, permutations
from typing import NamedTuple

import pandas as pd

from mbptm.base.problems import InputError
from mbptm.files.drafts.draft import Draft, numbered
from mbptm.files.exports.web import film_colour
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.typed import limit_text, typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.tables import CALENDAR, FILM_CHANGES, FORMS, PRODUCTS

_MIDDLE_GREY = "#808080"
_SET_BY_CLOSING = ("tolerance_base", "opening_changeover")


class Week(NamedTuple):
    """When a plant's extruders run."""

    minutes: Mapping[int, int]
    """By weekday, of which Monday is 0. The others are days off."""
    start: str = ""
    holidays: Collection[date] = ()


def calendar_for(draft: Draft[Plant], first: date, days: int, week: Week) -> pd.DataFrame:
    """Returns that many working days, for every extruder that the other tables name."""
    named = _names(*(draft.tables[name]["extruder"] for name in ("extruders", "batches")))
    dates = (first + timedelta(days=later) for later in count())
    working = (day for day in dates if day.weekday() in week.minutes and day not in week.holidays)
    chosen = list(islice(working, days)) if week.minutes else []
    rows = [
        (name, day.isoformat(), str(week.minutes[day.weekday()]))
        for name in named
        for day in chosen
    ]
    table = numbered(pd.DataFrame(rows, columns=CALENDAR.within([]).names, dtype="str"))
    return table.assign(start=week.start) if week.start else table


def shifts_in(draft: Draft[Plant], extruder: str, date: str) -> pd.DataFrame:
    calendar = with_every_column(draft.tables, "calendar")["calendar"]
    return calendar[
        (calendar["extruder"].str.strip() == extruder) & (calendar["date"].map(draft.days) == date)
    ]


def with_shifts(
    draft: Draft[Plant], extruder: str, date: str, shifts: Sequence[tuple[str, str]]
) -> pd.DataFrame:
    """The calendar with these minutes and starts for one extruder and day."""
    calendar, old = draft.tables["calendar"], shifts_in(draft, extruder, date).index
    first = old.min() if len(old) else len(calendar) + 1
    new = pd.DataFrame(
        [(extruder, date, *shift) for shift in shifts], [first] * len(shifts), CALENDAR.names
    )
    new = new if new["start"].ne("").any() else new.drop(columns="start")
    return numbered(
        pd.concat([calendar.drop(old), new]).sort_index(kind="stable").fillna("").astype("str")
    )


def films_from_light_to_dark(draft: Draft[Plant]) -> list[str]:
    """As far as their names tell. Clear comes before white."""

    def darkness(film: str) -> tuple[bool, int]:
        colour = film_colour(film) or _MIDDLE_GREY
        return colour != film_colour("clear"), -sum(bytes.fromhex(colour[1:]))

    mounted = draft.tables["extruders"]["opening_film"]
    return sorted(_names(films_of_products(draft), mounted), key=darkness)


def film_changes_for(films: Sequence[str], to_darker: int, to_lighter: int) -> pd.DataFrame:
    rows = [
        (before, after, str(to_darker if place < later else to_lighter))
        for (place, before), (later, after) in permutations(enumerate(films), 2)
    ]
    return numbered(pd.DataFrame(rows, columns=FILM_CHANGES.names, dtype="str"))


def films_of_products(draft: Draft[Plant]) -> list[str]:
    """Returns the films that the products table names."""
    return _names(draft.tables["products"].get("film", []))


def products_with(draft: Draft[Plant], typed: Mapping[str, str], film: str | None) -> pd.DataFrame:
    """Returns the products with each typed figure in its column, for one film or for all.

    Raises `InputError` for a figure that its column cannot hold.
    """
    products = draft.tables["products"].copy()
    rows = products["product"].str.strip().ne("")
    if film is not None:
        rows &= products["film"].str.strip() == film
    for column in (each for each in PRODUCTS.columns if typed.get(each.name, "").strip()):
        cells = pd.Series([number_meant(typed[column.name].strip())], dtype="str")
        values, problems = typed_numbers(column.name, cells, Unit(draft.unit).of(column))
        if problems := problems or column.checked(pd.Series(values))[1]:
            raise InputError(replace(each, row=None) for each in problems)
        before = products.get(column.name, pd.Series("", products.index, "str"))
        products[column.name] = before.mask(rows, limit_text(values[0]))
    return products


def with_every_column(tables: Mapping[str, pd.DataFrame], name: str) -> dict[str, pd.DataFrame]:
    """Of the table `name`, all that a planner would fill in."""
    columns = [
        each for each in FORMS[name].names if each not in _SET_BY_CLOSING or each in tables[name]
    ]
    return {**tables, name: tables[name].reindex(columns=columns, fill_value="")}


def _names(*columns: Iterable[str]) -> list[str]:
    return list(
        dict.fromkeys(filter(None, (name.strip() for column in columns for name in column)))
    )
