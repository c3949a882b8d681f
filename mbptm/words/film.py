"""The film that a schedule needs, for whoever brings and buys the resin."""

import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.report import Schedule, numbers_of
from mbptm.words.amounts import amount
from mbptm.words.catalogue import N_, _


def film_needed(schedule: Schedule) -> pd.DataFrame:
    """Returns `production`, `trim`, `scrap` and their sum `needed`, by date, extruder and film.

    All are in the plant's unit. Trim weighs what a lane of its width would. The scrap of a
    changeover counts as the film that it leads to; a plant that has none has no such column.
    """
    scaled = numbers_of(schedule).scaled
    webs = schedule.batches.groupby("batch").agg(
        film=("film", "first"), rate=("rate", "sum"), width=("width", "sum"), trim=("trim", "first")
    )
    runs = schedule.runs.join(webs.fillna({"film": ""}), on="batch")
    production = runs["rate"] * runs["minutes"] / MINUTES_IN[schedule.plant.rate_per]
    lanes_width = runs["width"].where(runs["width"] > 0)
    parts = {"production": production, "trim": (production * runs["trim"] / lanes_width).fillna(0)}
    scrap_a_minute = [float(changing.scrap / scaled.per_unit) for changing in scaled.changing]
    if any(scrap_a_minute):
        by_extruder = dict(zip(scaled.extruders, scrap_a_minute, strict=True))
        parts["scrap"] = runs["changeover"] * runs["extruder"].map(by_extruder).astype(float)
    keys = ["date", "extruder", "film"]
    by_run = runs[keys].assign(**parts, needed=sum(parts.values()))
    return by_run.groupby(keys, sort=False).sum().reset_index()


def film_by_day(schedule: Schedule) -> pd.DataFrame:
    """Returns the amounts of `film_needed` by date and film, over all extruders."""
    needed = film_needed(schedule).drop(columns="extruder")
    return needed.groupby(["date", "film"]).sum().reset_index()


def film_by_week(schedule: Schedule) -> pd.DataFrame:
    """Returns the amounts of `film_needed` by film, and by the Monday on which a `week` begins."""
    needed = film_by_day(schedule)
    weeks = needed.assign(week=monday_of(needed["date"])).drop(columns="date")
    return weeks.groupby(["week", "film"]).sum().reset_index()


def monday_of(dates: "pd.Series[pd.Timestamp]") -> "pd.Series[pd.Timestamp]":
    """Returns the first day of each date's week."""
    return dates - pd.to_timedelta(dates.dt.day_of_week, unit="D")


def film_line(needed: pd.DataFrame, unit: str) -> str:
    """Returns rows of `film_needed` as one sentence, or nothing if no film has a name."""
    films = [
        f"{film}: {amount(weight, unit)}"
        for film, weight in zip(needed["film"], needed["needed"], strict=True)
        if film
    ]
    sentence = N_("Film needed, trim included. {films}.")
    if "scrap" in needed:
        sentence = N_("Film needed, with trim and changeover scrap. {films}.")
    return _(sentence, films="; ".join(films)) if films else ""
