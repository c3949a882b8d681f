"""A schedule in words."""

import math

import pandas as pd

from mbptm.base.settings import MINUTES_IN
from mbptm.schedule.explain.load import busiest_first
from mbptm.schedule.explain.orders import lacking
from mbptm.schedule.plant.data import Plant
from mbptm.schedule.report import Schedule, numbers_of, search_findings_of
from mbptm.schedule.result import orders_on_time
from mbptm.schedule.rules.goals import ON_TIME
from mbptm.words.amounts import Figure, amount, duration, number, percent
from mbptm.words.catalogue import N_, _, ngettext
from mbptm.words.film import film_needed

_USELESS_GAP = 90
"""A bound that is more than this percentage below the lateness tells a planner nothing."""
_WHOLE_HOURS_FROM = 6000
"""From this many minutes on, free capacity is shown in whole hours."""
_NOTABLE_EXCESS = 0.05
"""The share beyond what is needed from which the page names the aim that makes no more."""
AIMS = {
    ON_TIME: N_("Get orders out on time"),
    "orders-only": N_("Only what is ordered, as late as it can be"),
    "few-changeovers": N_("Keep the machines running, with few changeovers"),
    "running-time": N_("Keep the machines running, whatever the changeovers"),
}
"""The planner's words for each aim."""


def orders_and_hours(plant: Plant) -> str:
    """Returns a sentence on all that is ordered, and on the extruders' time."""
    tables = plant.tables
    return _(
        "{ordered} are ordered, and the extruders have {time}.",
        ordered=amount(tables["orders"]["demand"].sum(), plant.unit),
        time=duration(int(tables["calendar"]["minutes"].sum())),
    )


def on_time(schedule: Schedule) -> int:
    """Returns how many orders are complete by their due day."""
    return orders_on_time(*numbers_of(schedule))


def figures(schedule: Schedule, *, with_baseline: bool = True) -> list[Figure]:
    """Returns the schedule's headline numbers, the orders on time first."""
    shown = [
        _orders_figure(schedule, with_baseline),
        _capacity_figure(schedule),
        _unordered_figure(schedule),
        _lacking_figure(schedule, with_baseline),
        _changeover_figure(schedule),
    ]
    if "extruders" in schedule.plant.tables:
        shown.append(_trim_figure(schedule))
    return shown


def _orders_figure(schedule: Schedule, with_baseline: bool) -> Figure:
    count = _("{on_time:,} of {count:,}", on_time=on_time(schedule), count=len(schedule.orders))
    hopeless = _hopeless_orders(schedule)
    baseline = _on_time_in_the_baseline(schedule)
    if hopeless:
        against = ngettext(
            "{count} is late in any schedule", "{count:,} are late in any schedule", hopeless
        )
    elif with_baseline and baseline is not None:
        against = _("by a simple rule: {amount}", amount=number(baseline))
    else:
        against = ""
    return Figure(_("Orders on time"), count, against)


def against_a_simple_rule(schedule: Schedule) -> str:
    """Returns what a simple rule would reach, if the last search has shown that."""
    if not was_searched(schedule):
        return ""
    orders = _on_time_in_the_baseline(schedule)
    if orders is not None:
        return _("Orders on time by a simple rule: {count:,}.", count=orders)
    lateness = _lateness(schedule.baseline_lateness, schedule.plant.unit)
    return _("Lateness by a simple rule: {amount}.", amount=lateness)


def _on_time_in_the_baseline(schedule: Schedule) -> int | None:
    """Returns how many orders a simple rule would have on time, if that is known."""
    match search_findings_of(schedule).baseline:
        case [_lateness, _run_minutes, orders]:
            return orders
    return None


def _capacity_figure(schedule: Schedule) -> Figure:
    """Returns the extruders' free time or, where that would mislead, what is busiest.

    Free hours are no help to late orders that only other machines can make.
    """
    scaled, result = numbers_of(schedule)
    lacks_time = schedule.late_orders["cause"].eq("extruders_full").any()
    shares = busiest_first(scaled, result).dropna()
    if len(shares) > 1 and (scaled.routes or lacks_time):
        _is_centre, name = shares.index[0]
        return Figure(_("Highest load"), percent(shares.iloc[0]), name)
    available = int(schedule.plant.tables["calendar"]["minutes"].sum())
    free = available - schedule.run_minutes - schedule.changeover_minutes
    if free >= _WHOLE_HOURS_FROM:
        free -= free % MINUTES_IN["hour"]
    against = _("of {limit} available", limit=duration(available))
    return Figure(_("Free capacity"), duration(free), against)


def _unordered_figure(schedule: Schedule) -> Figure:
    made = schedule.flows["production"].sum()
    share = schedule.unordered / made if made else 0
    against = _("{share} of the output", share=percent(share))
    return Figure(_("Made, not ordered"), amount(schedule.unordered, schedule.plant.unit), against)


def _lacking_figure(schedule: Schedule, with_baseline: bool) -> Figure:
    """Returns what is not made or, for an aim that goes by it, the lateness."""
    unit = schedule.plant.unit
    if schedule.plant.aim == ON_TIME:
        return Figure(_("Ordered, not made"), amount(schedule.unmade, unit), _("by the last day"))
    against = ""
    if with_baseline and was_searched(schedule):
        baseline = _lateness(schedule.baseline_lateness, unit)
        against = _("by a simple rule: {amount}", amount=baseline)
    return Figure(_("Lateness"), _lateness(schedule.lateness, unit), against)


def _changeover_figure(schedule: Schedule) -> Figure:
    against = _("and {time} of running", time=duration(schedule.run_minutes))
    return Figure(_("Changeovers"), duration(schedule.changeover_minutes), against)


def _trim_figure(schedule: Schedule) -> Figure:
    made = schedule.flows["production"].sum()
    trim = film_needed(schedule)["trim"].sum()
    share = trim / (trim + made) if made else 0
    against = _("{share} of the film", share=percent(share))
    return Figure(_("Trim"), amount(trim, schedule.plant.unit), against)


def _lateness(value: float, unit: str) -> str:
    """Returns a lateness with its unit, like "120 kg-days"."""
    unit_days = _("unit-days") if unit == "units" else _("{unit}-days", unit=unit)
    return amount(value, unit_days)


def _hopeless_orders(schedule: Schedule) -> int:
    """Returns how many orders no schedule could have on time."""
    is_hopeless = lacking(*numbers_of(schedule))["is_hopeless"]
    return int(is_hopeless[schedule.orders.index].sum())


def was_searched(schedule: Schedule) -> bool:
    """Says whether the last search was of this very plant, so that its figures still hold."""
    return not math.isnan(schedule.baseline_lateness)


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


def runs(schedule: Schedule) -> pd.DataFrame:
    """Returns the runs. In a plant with films, each has its place in its day, film and widths."""
    table = schedule.runs
    has_films = "extruders" in schedule.plant.tables or "film_changes" in schedule.plant.tables
    if not has_films:
        return table
    films = schedule.batches.groupby("batch")["film"].first()
    widths = _widths_side_by_side(schedule.batches)
    return table.assign(
        place=table.groupby(["date", "extruder"]).cumcount() + 1,
        film=table["batch"].map(films).astype("str").fillna(""),
        widths=table["batch"].map(widths).astype("str"),
    )


def _widths_side_by_side(lanes: pd.DataFrame) -> dict[str, str]:
    """Returns the known widths of each batch, like "300 + 450"."""
    known = lanes.dropna(subset="width")
    in_words = {width: number(width, decimals=1) for width in known["width"].unique()}
    widths: dict[str, list[str]] = {batch: [] for batch in lanes["batch"].tolist()}
    for batch, width in zip(known["batch"].tolist(), known["width"], strict=True):
        widths[batch].append(in_words[width])
    return {batch: " + ".join(its_own) for batch, its_own in widths.items()}


def cut_short(schedule: Schedule) -> str:
    """Returns a warning if the schedule's search could not do its work, and else nothing."""
    if not schedule.cut_short:
        return ""
    if on_time(schedule) == len(schedule.orders):
        return _("The search was cut short. A full one may find a better schedule.")
    return _(
        "The search was cut short. Orders that are late here may be on time after a full search, "
        "so call no customer yet."
    )


def proof(schedule: Schedule) -> str:
    """Returns a sentence on how sure it is that no schedule is better."""
    if schedule.status == "optimal":
        return _("Proven best for this aim.")
    if schedule.cut_short:
        return cut_short(schedule)
    if not was_searched(schedule):
        return _(
            "Changed since the last search. Plan again to see whether the runs can be improved."
        )
    if schedule.plant.aim == ON_TIME:
        return _proof_of_orders_on_time(schedule)
    return _proof_of_lateness(schedule)


def _proof_of_lateness(schedule: Schedule) -> str:
    if schedule.lateness_bound == schedule.lateness:
        return _("No schedule has less lateness. A longer search might still improve other things.")
    gap = 1 - schedule.lateness_bound / schedule.lateness
    gap_percent = math.ceil(gap * 1000) / 10
    if gap_percent > _USELESS_GAP:
        return _("Not proven best, and the search cannot say how far off it is.")
    # Rounded down, so that what is shown is still a bound.
    bound = math.floor(schedule.lateness_bound * 10) / 10
    return _(
        "Not proven best. No schedule gets below {bound}, "
        "so a longer search could save at most {share:g}%.",
        bound=_lateness(bound, schedule.plant.unit),
        share=gap_percent,
    )


def _proof_of_orders_on_time(schedule: Schedule) -> str:
    late = len(schedule.orders) - on_time(schedule)
    if not late:
        return _("Every order is on time. A longer search might save some machine time.")
    if late == _hopeless_orders(schedule):
        return _(
            "No schedule has more orders on time. A longer search might still improve other things."
        )
    if search_findings_of(schedule).proven:
        return _(
            "No schedule delays the orders less. A longer search might still improve other things."
        )
    return _("Not proven best. A longer search may get more orders out on time.")
