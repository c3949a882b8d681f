"""`update`, with which a program opens a morning's files into a schedule."""

import os
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mbptm.base import checks
from mbptm.base.problems import InputError, Notice, refusal
from mbptm.files.plants import (
    PLANT,
    columns_by_table,
    files_in,
    refuse_doubts_of_used_columns,
    refuse_if_unsafe,
    with_recipes,
)
from mbptm.files.reading import Reading, read
from mbptm.files.settled import Options
from mbptm.files.sheets.source import Source
from mbptm.planning.draft import Draft, draft_of
from mbptm.planning.opening import opened
from mbptm.planning.plant.morning import are_of_the_next_morning
from mbptm.planning.plant.scheduled import with_schedule
from mbptm.schedule.outline import Outline, iso
from mbptm.schedule.plant.data import Plant, with_notices
from mbptm.schedule.report import Schedule, if_day_is_over
from mbptm.schedule.tracking.morning import mornings
from mbptm.schedule.tracking.projecting import fitted_schedule


def update(
    schedule: Schedule,
    folder_or_workbook: Source,
    *,
    morning: date | str | None = None,
    columns: Mapping[str, str | None] | None = None,
    recipes: Source | None = None,
    **as_for_read_plant: Any,
) -> Schedule:
    r"""Returns the schedule with a morning's files opened, as on the page, without a search.

    The files may be any of orders, stock and products. An export of orders says which lines are
    open, and a stock report what is on the shelf. They may come before or after `close_day`.
    Where the page would ask, this takes the proposal, and gives a notice in `plant.notices`.

    Args:
        schedule: The schedule to bring up to date.
        folder_or_workbook: The files, as for `read_plant`. One CSV file will do too.
        morning: The day on whose morning they were exported. The plan is assumed for the days
            before it, until `close_day` says better. Without it, the record and the stock decide,
            and where they cannot, files just before `close_day` count as from after that day.
        columns: As for `read_plant`.
        recipes: As for `read_plant`.
        **as_for_read_plant: The other options of `read_plant`, such as `skip_unknown`.

    Returns:
        The same runs, as far as they fit, in the plant as it stands with the files.

    Raises:
        InputError: With every problem of the files, if they are another plant's, or if the
            `morning` is that of a day which is over.

    Example:
        Monday is closed as planned, but Tuesday's export still lists its order.

        >>> days = ["2027-01-04", "2027-01-05"]
        >>> plant = mbptm.Plant(
        ...     pd.DataFrame({"product": ["Bag"], "outlet_limit": 0, "stock_limit": 100}),
        ...     pd.DataFrame({"batch": ["A"], "extruder": "E1", "product": "Bag", "rate": 2}),
        ...     pd.DataFrame({"product": ["Bag"], "date": days[0], "demand": 100}),
        ...     pd.DataFrame({"extruder": "E1", "date": days, "minutes": 480}),
        ...     aim="on-time",
        ... )
        >>> tuesday = mbptm.close_day(mbptm.solve_schedule(plant))
        >>> tuesday = mbptm.update(tuesday, b"product,date,demand\nBag,2027-01-04,100")
        >>> tuesday.plant.tables["products"]["opening_stock"].tolist()
        [100.0]
    """
    options = Options(columns=columns_by_table(columns or {}), **as_for_read_plant)
    draft = _draft_with(schedule)
    kept = with_recipes(replace(draft.kept, is_running=True), recipes)
    reading = read(_files(folder_or_workbook), PLANT, options, kept)
    refuse_if_unsafe(reading, options)
    if reading.is_new:
        raise refusal("another_plant")
    refuse_doubts_of_used_columns(reading.doubts, schedule.plant)
    if morning is not None:
        return _updated(reading, draft, _checked_day(morning)).schedule

    today, tomorrow = mornings(schedule)
    as_todays = _updated(reading, draft)
    are_tomorrows = are_of_the_next_morning(reading, draft, as_todays.draft)
    day_over = if_day_is_over(schedule)
    if are_tomorrows is False and not day_over:
        return as_todays.schedule
    as_tomorrows = _updated(
        reading, _draft_with(day_over) if day_over else draft, tomorrow
    ).schedule
    if are_tomorrows:
        return as_tomorrows
    plant = with_notices(as_todays.schedule.plant, [Notice("this_morning", {"day": iso(today)})])
    return replace(as_todays.schedule, plant=plant, _if_day_is_over=as_tomorrows)


class _Updated(NamedTuple):
    draft: Draft[Plant]
    schedule: Schedule


def _updated(reading: Reading[Plant], draft: Draft[Plant], morning: date | None = None) -> _Updated:
    draft, notices = opened(reading, draft, title="", morning=morning)
    outline = Outline.stored(draft.schedule or {})
    return _Updated(draft, fitted_schedule(draft.model, outline, notices))


def _draft_with(schedule: Schedule) -> Draft[Plant]:
    plant = schedule.plant
    return with_schedule(
        draft_of(PLANT, plant, aim=plant.aim, carry_over=plant.carry_over), schedule
    )


def _files(source: Source) -> dict[str, Source]:
    """Returns the files by name. A lone file's name may say which table it is."""
    if isinstance(source, str | os.PathLike) and Path(source).is_file():
        return {Path(source).name: source}
    return files_in(source)


def _checked_day(morning: date | str) -> date:
    days, problems = checks.dates(pd.Series([morning]), "morning")
    if problems:
        raise InputError(replace(problem, row=None) for problem in problems)
    day: date = days[0].date()
    return day
