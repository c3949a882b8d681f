"""Tables of a plant's draft that follow from a few figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import permutations

import pandas as pd

from mbptm.base.forms import Column
from mbptm.base.problems import InputError
from mbptm.files.exports.web import film_colour
from mbptm.files.notation.local import number_meant
from mbptm.files.notation.times import typed_clocks
from mbptm.files.notation.typed import number_text, typed_numbers
from mbptm.files.notation.units import Unit
from mbptm.planning.draft import Draft, numbered
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.plant.relations import MOST_IN_A_PLANT
from mbptm.schedule.plant.tables import CALENDAR, FILM_CHANGES, FORMS, OWED_MINUTES, PRODUCTS
from mbptm.schedule.plant.week import Shift, Week
from mbptm.schedule.record.ledger import ledger_of
from mbptm.schedule.tracking.files import FromFiles
from mbptm.schedule.tracking.hours import week_of

_USUAL_DAYS = 5
"""The working days of a week, and of a calendar, where nothing tells of others."""
_MIDDLE_GREY = "#808080"
"""The colour that is assumed for a film whose name tells none."""
_SET_BY_CLOSING = ("tolerance_base", *OWED_MINUTES)
"""The columns that closing a day fills in, and a planner does not."""


def usual_week(draft: Draft[Plant]) -> Week:
    """Returns the week that the plant remembers, or that its calendar shows."""
    return draft.memory.week if draft.problems else week_of(draft.model)


def first_day_for(draft: Draft[Plant], today: date) -> date:
    """Returns the day on which a new calendar should start: the first that is not over."""
    ledger = ledger_of(draft.memory.record)
    dates = _dates_in(draft, "calendar")
    if ledger.now.is_start:
        return max(min(dates, default=today), today)
    # A day that is not closed yet must stay, even if it is past.
    earliest = ledger.now.day + timedelta(days=ledger.now.is_day_end)
    return min((day for day in dates if day >= earliest), default=max(earliest, today))


def last_day_for(draft: Draft[Plant], first: date) -> date:
    """Returns the day on which a new calendar should end: the last due date.

    It has at least as many days as the present one, and no more than a plant may have.
    """
    present_days = len(_dates_in(draft, "calendar")) or _USUAL_DAYS
    week = usual_week(draft)
    if not week.working_weekdays:
        week = week._replace(hours={"": dict.fromkeys(range(_USUAL_DAYS), ())})
    as_long_as_now = week.days_from(first, present_days)[-1]
    last_due = max(_dates_in(draft, "orders"), default=first)
    return week.days_reaching(first, max(last_due, as_long_as_now), MOST_IN_A_PLANT["days"])[-1]


def _dates_in(draft: Draft[Plant], table: str) -> set[date]:
    """Returns the dates of a table, as far as they can be read."""
    texts = draft.tables[table]["date"].unique()
    return {date.fromisoformat(draft.days[text]) for text in texts if text in draft.days}


def week_for(
    draft: Draft[Plant], minutes: Mapping[int, int], start: str, holidays: Sequence[date]
) -> Week:
    """Returns a week with these minutes by weekday, for every extruder that the draft names."""
    extruders = _distinct_names(
        draft.tables["extruders"]["extruder"], draft.tables["batches"]["extruder"]
    )
    [clock] = typed_clocks(pd.Series([start], dtype="str"))
    days = {weekday: (Shift(length, clock),) for weekday, length in minutes.items()}
    return Week(dict.fromkeys(extruders, days), tuple(holidays))


def with_calendar(draft: Draft[Plant], week: Week, first: date, last: date) -> Draft[Plant]:
    """Returns the draft with the week's working days that reach `last`, and remembering the week.

    The calendar ends sooner if it would have more days than a plant may.
    """
    table = week.calendar(week.days_reaching(first, last, MOST_IN_A_PLANT["days"]))
    calendar = numbered(table.assign(date=table["date"].dt.strftime("%Y-%m-%d")).astype("str"))
    # The record takes out again what is over, and any stops.
    waiting = draft.waiting or (FromFiles()._asdict() if draft.memory.record else None)
    memory = draft.memory._replace(week=week)
    return replace(draft.with_tables(calendar=calendar), memory=memory, waiting=waiting)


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
