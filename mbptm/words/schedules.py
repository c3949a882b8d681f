"""A schedule in words."""

import math

import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.explain.orders import lacking
from mbptm.schedule.report import Schedule, known_of, numbers_of
from mbptm.schedule.result import orders_on_time
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.words.amounts import Figure, amount, duration, number, percent
from mbptm.words.catalogue import N_, _, ngettext

_USELESS_GAP = 90
"""Percent. A bound that far below the lateness tells a planner nothing."""
_WHOLE_HOURS_FROM = 6000
_NOTABLE_EXCESS = 0.05
"""The share beyond what is needed from which the page names the aim that makes no more."""
AIMS = {
    ON_TIME: N_("Get orders out on time"),
    "orders-only": N_("Only what is ordered, as late as it can be"),
    "few-changeovers": N_("Keep the machines running, with few changeovers"),
    "running-time": N_("Keep the machines running, whatever the changeovers"),
}


def lateness(value: float, unit: str) -> str:
    return amount(value, _("unit-days") if unit == "units" else _("{unit}-days", unit=unit))


def on_time(schedule: Schedule) -> int:
    return orders_on_time(*numbers_of(schedule))


def figures(schedule: Schedule) -> list[Figure]:
    """Returns the schedule's headline numbers, the orders on time first."""
    unit, made = schedule.plant.unit, schedule.flows["production"].sum()
    available = int(schedule.plant.tables["calendar"]["minutes"].sum())
    free = available - schedule.run_minutes - schedule.changeover_minutes
    excess_share = percent(schedule.unordered / made if made else 0)
    shown = [
        _orders_figure(schedule),
        Figure(
            _("Free capacity"),
            duration(free if free < _WHOLE_HOURS_FROM else free - free % MINUTES_IN["hour"]),
            _("of {limit} available", limit=duration(available)),
        ),
        Figure(
            _("Made, not ordered"),
            amount(schedule.unordered, unit),
            _("{share} of the output", share=excess_share),
        ),
        _lacking_figure(schedule),
        Figure(
            _("Changeovers"),
            duration(schedule.changeover_minutes),
            _("and {time} of running", time=duration(schedule.run_minutes)),
        ),
    ]
    if "extruders" not in schedule.plant.tables:
        return shown
    scrap = film_needed(schedule)["trim"].sum()
    share = _("{share} of the film", share=percent(scrap / (scrap + made) if made else 0))
    return [*shown, Figure(_("Trim"), amount(scrap, unit), share)]


def _orders_figure(schedule: Schedule) -> Figure:
    count = _("{on_time:,} of {count:,}", on_time=on_time(schedule), count=len(schedule.orders))
    against = ""
    if lost := _hopeless_orders(schedule):
        against = ngettext("{count} was beyond saving", "{count:,} were beyond saving", lost)
    elif baseline := known_of(schedule).baseline[2:]:
        against = _("one batch at a time: {amount}", amount=number(baseline[0]))
    return Figure(_("Orders on time"), count, against)


def _lacking_figure(schedule: Schedule) -> Figure:
    """Returns what is not made or, for an aim that goes by it, the lateness."""
    unit, against = schedule.plant.unit, ""
    if schedule.plant.aim == ON_TIME:
        return Figure(_("Ordered, not made"), amount(schedule.unmade, unit), _("by the last day"))
    if not math.isnan(schedule.baseline_lateness):
        baseline = lateness(schedule.baseline_lateness, unit)
        against = _("one batch at a time: {amount}", amount=baseline)
    return Figure(_("Lateness"), lateness(schedule.lateness, unit), against)


def _hopeless_orders(schedule: Schedule) -> int:
    return int(lacking(*numbers_of(schedule))["is_hopeless"][schedule.orders.index].sum())


def excess(schedule: Schedule) -> str:
    """Returns a warning if the aim makes notably more than anything needs, and else nothing."""
    needed = schedule.flows["production"].sum() - schedule.unordered
    if schedule.plant.aim == ON_TIME or schedule.unordered <= _NOTABLE_EXCESS * needed:
        return ""
    return _(
        "This aim makes {excess} that nothing needs, beside {needed} that is needed. "
        'The aim "{aim}" makes only what is needed.',
        excess=amount(schedule.unordered, schedule.plant.unit),
        needed=amount(needed, schedule.plant.unit),
        aim=_(AIMS[ON_TIME]),
    )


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
        return _("Proven best for this aim.")
    if math.isnan(schedule.baseline_lateness):
        return _("Changed since the last search. The runs are the same, cut to fit if need be.")
    if schedule.plant.aim == ON_TIME:
        return _proof_of_orders_on_time(schedule)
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


def _proof_of_orders_on_time(schedule: Schedule) -> str:
    if on_time(schedule) == len(schedule.orders):
        return _("Every order is on time. The machine time is not proven least.")
    if on_time(schedule) + _hopeless_orders(schedule) == len(schedule.orders):
        return _("No schedule has more orders on time. The rest is not proven best.")
    if known_of(schedule).proven:
        return _("No schedule delays the orders less. The rest is not proven best.")
    return _("Not proven best. A longer search may get more orders out on time.")
