"""A schedule in words."""

import math

import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.orders import lacking
from mbptm.schedule.result import Schedule, found_in
from mbptm.words.amounts import Figure, amount, duration, number, percent
from mbptm.words.catalogue import N_, _, ngettext

_USELESS_GAP = 90
"""Percent. A bound that far below the lateness tells a planner nothing."""
AIMS = {
    "orders-only": N_("Only what is ordered"),
    "few-changeovers": N_("Keep the machines running, with few changeovers"),
    "running-time": N_("Keep the machines running, whatever the changeovers"),
}


def lateness(value: float, unit: str) -> str:
    return amount(value, _("unit-days") if unit == "units" else _("{unit}-days", unit=unit))


def on_time(schedule: Schedule) -> int:
    return int((schedule.orders["complete"] <= schedule.orders["date"]).sum())


def figures(schedule: Schedule) -> list[Figure]:
    unit, orders, runs = schedule.plant.unit, schedule.orders, schedule.runs
    still_open = amount(lacking(schedule.plant, found_in(schedule))["open"].sum(), unit)
    available = duration(int(schedule.plant.tables["calendar"]["minutes"].sum()))
    one_at_a_time = ""
    if not math.isnan(schedule.baseline_lateness):
        one_at_a_time = _(
            "one batch at a time: {amount}", amount=lateness(schedule.baseline_lateness, unit)
        )
    changes = ngettext(
        "before {count} run", "before {count:,} runs", int((runs["changeover"] > 0).sum())
    )
    shown = [
        Figure(
            _("Orders on time"),
            _("{on_time:,} of {count:,}", on_time=on_time(schedule), count=len(orders)),
            _("{amount} open at the end", amount=still_open),
        ),
        Figure(_("Lateness"), lateness(schedule.lateness, unit), one_at_a_time),
        Figure(_("Changeovers"), duration(schedule.changeover_minutes), changes),
        Figure(
            _("Running time"),
            duration(schedule.run_minutes),
            _("of {limit} available", limit=available),
        ),
    ]
    if "extruders" not in schedule.plant.tables:
        return shown
    scrap, made = film_needed(schedule)["trim"].sum(), schedule.flows["production"].sum()
    share = _("{share} of the film", share=percent(scrap / (scrap + made) if made else 0))
    return [*shown, Figure(_("Trim"), amount(scrap, unit), share)]


def film_needed(schedule: Schedule) -> pd.DataFrame:
    """By date, extruder and film: the output, the trim, and both together.

    Trim weighs what a lane of its width would.
    """
    webs = schedule.batches.groupby("batch").agg(
        film=("film", "first"), rate=("rate", "sum"), width=("width", "sum"), trim=("trim", "first")
    )
    made = schedule.runs.join(webs.fillna({"film": ""}), on="batch")
    made["production"] = made["rate"] * made["minutes"] / MINUTES_IN[schedule.plant.rate_per]
    made["trim"] = (
        made["production"] * made["trim"] / made["width"].where(made["width"] > 0)
    ).fillna(0)
    made["needed"] = made["production"] + made["trim"]
    return (
        made.groupby(["date", "extruder", "film"], sort=False)[["production", "trim", "needed"]]
        .sum()
        .reset_index()
    )


def film_by_day(schedule: Schedule) -> pd.DataFrame:
    return (
        film_needed(schedule).drop(columns="extruder").groupby(["date", "film"]).sum().reset_index()
    )


def runs(schedule: Schedule) -> pd.DataFrame:
    """With each run's place in its day, its film and its lanes, for a plant that has films."""
    table, lanes = schedule.runs, schedule.batches
    if not schedule.plant.tables.keys() & {"extruders", "film_changes"}:
        return table
    by_batch = lanes.groupby("batch")
    widths = by_batch["width"].agg(
        lambda each: " + ".join(number(width, 1) for width in each.dropna())
    )
    return table.assign(
        place=table.groupby(["date", "extruder"]).cumcount() + 1,
        film=table["batch"].map(by_batch["film"].first()).astype("str").fillna(""),
        widths=table["batch"].map(widths).astype("str"),
    )


def proof(schedule: Schedule) -> str:
    """How sure it is that no schedule is better."""
    if schedule.status == "optimal":
        return _("Proven best: first in lateness, then in all that the aim asks for.")
    if math.isnan(schedule.baseline_lateness):
        return _("Changed since the last search. The runs are the same, cut to fit if need be.")
    if schedule.lateness_bound == schedule.lateness:
        return _("No schedule has less lateness. The aim's further goals are not proven best.")
    share = math.ceil((1 - schedule.lateness_bound / schedule.lateness) * 1000) / 10
    if share > _USELESS_GAP:
        return _("Not proven best, and the search cannot say how far off it is.")
    # Rounded down, so that what is shown is still a bound.
    return _(
        "Not proven best. No schedule gets below {bound}, "
        "so a longer search could save at most {share:g}%.",
        bound=lateness(math.floor(schedule.lateness_bound * 10) / 10, schedule.plant.unit),
        share=share,
    )
